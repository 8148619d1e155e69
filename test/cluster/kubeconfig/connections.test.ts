import { createServer } from 'node:http';
import net from 'node:net';
import { expect, onTestFinished, test, vi } from 'vitest';
import { kinds } from '../../../src/cluster/kinds.ts';
import { kubectlProxyFor } from '../../../src/cluster/kubeconfig/proxy.ts';
import { listen } from './servers.ts';
import { setUp } from './setup.ts';

test.each(['no', 'http', 'https', 'socks5'])(
  'with %s proxy, requests share a connection, and an exec and a watch get through',
  async (scheme) => {
    const { api, proxy, use, cluster: open } = await setUp();
    use({ token: 's3cret', as: 'zoë' }, { 'proxy-url': proxy[scheme] && `${scheme}://127.0.0.1:${proxy[scheme]}` });
    const cluster = open();
    for (let count = 0; count < 5; count += 1) await cluster.delete(kinds.pods, 'api');
    expect(api.connections).toBe(1);
    expect(await cluster.exec('api', 'api', ['true'])).toEqual({ stdout: 'hello', stderr: '', exitCode: 0 });
    await expect.poll(() => cluster.cached(kinds.pods)).toEqual([]);
    expect(proxy.asked).toHaveLength(scheme === 'no' ? 0 : api.connections);
    expect(api.requests).toMatchObject(Array(7).fill({ authorization: 'Bearer s3cret', 'impersonate-user': ['zoë'] }));
  },
);

test('an exec reaches plain HTTP through a tunnel', async () => {
  const { api, proxy, env, use, cluster } = await setUp();
  env.HTTP_PROXY = `127.0.0.1:${proxy.http}`;
  use({}, { server: `http://api.cluster.invalid:${api.plainPort}` });
  expect((await cluster().exec('api', 'api', ['true'])).stdout).toBe('hello');
  expect(proxy.asked).toEqual(['CONNECT api.cluster.invalid']);
});

test('a proxy that never answers is named when the time is up', async () => {
  const { use, cluster } = await setUp();
  const silent = net.createServer(() => vi.advanceTimersByTime(20_000));
  use(undefined, { 'proxy-url': `http://127.0.0.1:${await listen(silent)}` });
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
  await expect(cluster().version()).rejects.toThrow(/through the proxy .* no answer in 20 s.*Check the proxy/);
});

test.each([
  [200, { 'content-type': 'text/html' }, /answered with a web page/],
  [302, { location: 'https://login.invalid' }, /answered with a web page/],
  [401, {}, /None are sent over plain HTTP/],
])('a %i from something in front of the cluster is explained', async (status, headers, advice) => {
  const { use, cluster } = await setUp();
  const port = await listen(createServer((_, response) => response.writeHead(status, headers).end('<html>')));
  use(undefined, { server: `http://127.0.0.1:${port}` });
  await expect(cluster().version()).rejects.toThrow(advice);
});

// No connection is made here, since a test sends nothing to these addresses.
test.each([
  ['https://192.0.2.7', '192.0.2.0/24', 'direct'],
  ['https://192.0.2.7', '198.51.100.0/24,192.0.2.0/99,2.7', 'proxy'],
  ['https://192.0.2.7', '192.0.2.7:443', 'direct'],
  ['https://192.0.2.7:6443', '192.0.2.7:443', 'proxy'],
  ['https://[2001:db8::7]', '2001:db8::/32', 'direct'],
  ['https://[2001:db8::7]', '2001:DB8:0::7', 'direct'],
  ['https://[2001:db8::7]:6443', '[2001:db8::7]:6443', 'direct'],
  ['https://[2001:db8::7]', '0.0.0.0/0', 'proxy'],
  ['https://api.invalid:6443', 'api.invalid:6443', 'direct'],
  ['https://[::1]', '', 'direct'],
  ['https://localhost', '', 'direct'],
])('%s with no_proxy=%s: %s', (server, no_proxy, route) => {
  const proxy = kubectlProxyFor(new URL(server), '', { HTTPS_PROXY: 'proxy.invalid:3128', no_proxy });
  expect(proxy?.url.host).toBe(route === 'proxy' ? 'proxy.invalid:3128' : undefined);
});
