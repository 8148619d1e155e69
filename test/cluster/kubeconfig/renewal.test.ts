import { rmSync } from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { Cluster } from '../../../src/cluster/cluster.ts';
import { CredentialCache } from '../../../src/cluster/credentials.ts';
import { kinds } from '../../../src/cluster/kinds.ts';
import { podContext } from '../../../src/cluster/kubeconfig/context.ts';
import { liveCluster } from '../../../src/cluster/live-cluster.ts';
import { oidc } from './cases/users.ts';
import { ana, ben, root } from './certificates.ts';
import { jwt, RENEWED_JWT } from './servers.ts';
import { type Setup, setUp } from './setup.ts';

const pairs = { ana, ben };
const ACCOUNT = 'var/run/secrets/kubernetes.io/serviceaccount';

/** Each way to be `ana` or `ben` from now on. */
const sources: Record<string, (s: Setup, who: string) => unknown> = {
  'a token in the kubeconfig': (s, token) => s.use({ token }),
  'a tokenFile': (s, who) => s.use({ tokenFile: s.write('token', who) }),
  "a plugin's token": (s, token) => [
    s.use(s.plugin()),
    s.answer({ token, expirationTimestamp: '2099-01-01T00:00:00Z' }),
  ],
  "a plugin's certificate": (s, who) => [
    s.use(s.plugin()),
    s.answer({ clientCertificateData: pairs[who].cert, clientKeyData: pairs[who].key }),
  ],
  'certificate files': (s, who) =>
    s.use({ 'client-certificate': s.write('crt', pairs[who].cert), 'client-key': s.write('key', pairs[who].key) }),
};

const requests: Record<string, (cluster: Cluster) => Promise<unknown>> = {
  'a read': (cluster) => cluster.version(),
  'a write': (cluster) => cluster.delete(kinds.pods, 'api'),
  'a followed log': (cluster) => cluster.logs('api', { followSeconds: 5 }),
  'a watch': (cluster) => expect.poll(() => cluster.cached(kinds.pods), { timeout: 20_000 }).toEqual([]),
  'an exec': (cluster) => cluster.exec('api', 'api', ['true']),
};

const whoIs = ({ authorization, certificate }) => certificate ?? authorization?.replace('Bearer ', '');
const callers = ({ api }: Setup) => api.requests.map(whoIs);

async function connectedAsAna(source: string) {
  const setup = await setUp();
  sources[source](setup, 'ana');
  const cluster = setup.cluster();
  await cluster.version();
  setup.api.accepts = (seen) => whoIs(seen) !== 'ana';
  return { setup, cluster };
}

function skipAhead(milliseconds: number) {
  vi.setSystemTime(Date.now() + milliseconds);
  onTestFinished(() => void vi.useRealTimers());
}

test.each(Object.keys(sources).flatMap((source) => Object.keys(requests).map((request) => [source, request])))(
  'a 401 renews %s for %s',
  async (source, request) => {
    const { setup, cluster } = await connectedAsAna(source);
    sources[source](setup, 'ben');
    await requests[request](cluster);
    expect(callers(setup)).toEqual(['ana', 'ana', 'ben']);
  },
);

test.each([
  ['a token in the kubeconfig', /put a new token in the kubeconfig/],
  ['a tokenFile', /Put a valid token in .*\/token/],
  ["a plugin's token", /second run of the credential plugin .*\/login/],
  ['certificate files', /Renew the client certificate/],
])('%s that stays refused is tried twice, and works once it is replaced', async (source, advice) => {
  const { setup, cluster } = await connectedAsAna(source);
  await expect(cluster.version()).rejects.toThrow(advice);
  expect(callers(setup)).toEqual(['ana', 'ana', 'ana']);
  sources[source](setup, 'ben');
  await expect(cluster.version()).resolves.toBe('v1.36.0');
});

test("a 401 reads a pod's token again, and the pod's proxy is not used", async () => {
  const setup = await setUp();
  onTestFinished(() => void vi.unstubAllEnvs());
  vi.stubEnv('KUBERNETES_SERVICE_HOST', '127.0.0.1');
  vi.stubEnv('KUBERNETES_SERVICE_PORT', String(setup.api.port));
  setup.write(`${ACCOUNT}/ca.crt`, root.cert);
  setup.write(`${ACCOUNT}/token`, 'ana');
  const credentials = new CredentialCache(() => podContext(setup.path('')), {});
  onTestFinished(() => credentials.close());
  const cluster = liveCluster({ credentials }, 'sandbox');
  await cluster.version();
  setup.api.accepts = (seen) => whoIs(seen) === 'ben';
  setup.write(`${ACCOUNT}/token`, 'ben');
  await cluster.version();
  expect(callers(setup)).toEqual(['ana', 'ana', 'ben']);

  vi.stubEnv('KUBERNETES_SERVICE_HOST', 'api.cluster.invalid');
  vi.stubEnv('HTTPS_PROXY', `http://127.0.0.1:${setup.proxy.http}`);
  expect(podContext(setup.path('')).proxy).toBeUndefined();
});

test('requests that arrive together share one run of the plugin, at the start and after a 401', async () => {
  const setup = await setUp();
  setup.use(setup.plugin());
  const cluster = setup.cluster();
  const many = () => Promise.all(Array.from({ length: 20 }, () => cluster.version()));
  await many();
  expect(setup.runs()).toHaveLength(1);
  setup.answer({ token: 'ben' });
  setup.api.accepts = (seen) => whoIs(seen) === 'ben';
  await many();
  expect(setup.runs()).toHaveLength(2);
});

test.each([
  ['runs again once its token expires', new Date(Date.now() + 3_600_000).toISOString(), 2],
  ['with no expiry runs once', undefined, 1],
])('a plugin %s', async (_, expirationTimestamp, runs) => {
  const setup = await setUp();
  setup.use(setup.plugin());
  setup.answer({ token: 'ana', expirationTimestamp });
  const cluster = setup.cluster();
  await cluster.version();
  skipAhead(600_000);
  await cluster.version();
  expect(setup.runs()).toHaveLength(1);
  skipAhead(3_600_000);
  await cluster.version();
  expect(setup.runs()).toHaveLength(runs);
});

test('a plugin that failed is run again for the next request', async () => {
  const setup = await setUp();
  setup.use(setup.plugin({}, { first: 'exit 1' }));
  const cluster = setup.cluster();
  await expect(cluster.version()).rejects.toThrow(/exit code 1/);
  setup.plugin();
  await expect(cluster.version()).resolves.toBe('v1.36.0');
});

test('a rotated token is noticed with no 401, over the same connection', async () => {
  const { setup, cluster } = await connectedAsAna('a tokenFile');
  setup.write('token', 'ben');
  skipAhead(31_000);
  await cluster.version();
  expect(callers(setup)).toEqual(['ana', 'ben']);
  expect(setup.api.connections).toBe(1);
});

test.each(['config', 'token'])('the last credentials stay in use while the file "%s" is gone', async (file) => {
  const { setup, cluster } = await connectedAsAna('a tokenFile');
  rmSync(setup.path(file));
  await expect(cluster.version()).rejects.toThrow(setup.path(file));
  setup.api.accepts = () => true;
  skipAhead(31_000);
  await cluster.version();
  expect(callers(setup).at(-1)).toBe('ana');
});

test("a context that is moved to another cluster is not followed, and that cluster's token is not sent", async () => {
  const { setup, cluster } = await connectedAsAna('a token in the kubeconfig');
  const other = await setUp();
  setup.write('config', other.config({ token: 'ben' }));
  await expect(cluster.version()).rejects.toThrow(/now points to .* Restart/);
  expect(callers(setup)).not.toContain('ben');
  expect(other.api.connections).toBe(0);
});

test('a refused OIDC token is renewed, and the new tokens are saved for kubectl', async () => {
  const setup = await setUp();
  await oidc({ 'id-token': jwt(4e9), 'refresh-token': 'first' })(setup);
  const before = `# Ana's clusters\n${setup.read('config')}`;
  setup.write('config', before);
  setup.api.accepts = (seen) => whoIs(seen) === RENEWED_JWT;
  await setup.cluster().version();
  expect(setup.read('config')).toBe(before.replace(jwt(4e9), RENEWED_JWT).replace('token: first', 'token: second'));
});

test('a kubeconfig from a pipe is read once, and OIDC tokens that cannot be saved are still used', async () => {
  const setup = await setUp();
  await oidc({ 'refresh-token': 'first' })(setup);
  setup.usePipe();
  const shown = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => shown.mockRestore());
  const cluster = setup.cluster();
  await cluster.version();
  skipAhead(31_000);
  await cluster.version();
  expect(callers(setup)).toEqual([RENEWED_JWT, RENEWED_JWT]);
  expect(shown.mock.calls.join()).toContain('cannot save the renewed OIDC tokens');
});
