import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { proxyFor } from '../../src/network/http-proxy.ts';
import { root } from '../cluster/kubeconfig/certificates.ts';
import { proxies } from '../cluster/kubeconfig/servers.ts';
import { pagerDutyStandIn, TOKEN } from '../schedule/pagerduty-stand-in.ts';
import { kubedrill, launch, scratchFolder } from '../support/program.ts';
import { companyProxy, PASSWORD } from './proxy.ts';
import { tokens } from './stand-in.ts';
import { standIn, workspace } from './workspace.ts';

const PAGE = /^DRILL: /;

test('the API, the socket, response URLs and uploads all go through the proxy', async () => {
  const { slack, proxy, env, bot, ask } = await workspace({ proxied: true });
  await ask('/drill start db-down', PAGE);
  await ask('/kget pods', /^NAME/);
  await ask('/drill diagnose db-down db', /Debrief/);
  await expect.poll(() => slack.files).toHaveLength(2);
  expect([...new Set(proxy.tunnels)].sort()).toEqual([...proxy.routes.keys()].sort());
  expect([...slack.refusals, ...proxy.refused]).toEqual([]);
  expect(bot.stdout).not.toMatch(/"level":"(warn|error)"/);

  const { code, stdout } = await kubedrill(['doctor'], { env });
  expect(stdout).toContain(`through the proxy ${proxy.address}.`);
  expect(stdout).toContain('its socket opens');
  expect(code).toBe(0);
});

test('PagerDuty goes through a proxy named in lower case, and NO_PROXY keeps Slack off it', async () => {
  const pagerDuty = await pagerDutyStandIn({});
  const proxy = await companyProxy([['pagerduty.invalid:80', Number(new URL(pagerDuty.url).port)]]);
  const { env, ask } = await workspace({
    env: {
      http_proxy: proxy.url.replace('http://', ''),
      no_proxy: 'intranet.invalid, 127.0.0.0/8',
      PAGERDUTY_TOKEN: TOKEN,
      PAGERDUTY_API_URL: 'http://pagerduty.invalid',
    },
  });
  await ask('/drill doctor', /PagerDuty accepts/);
  expect((await kubedrill(['doctor'], { env })).stdout).toContain('PagerDuty accepts');
  expect(proxy.refused).toEqual([]);
});

test.each(['https', 'socks5'])('a proxy of the kind %s carries the API and the socket', async (kind) => {
  const [{ slack, env }, proxy] = [await standIn(), await proxies()];
  proxy.login = `bot:${PASSWORD}`;
  const authority = `${scratchFolder()}/ca.pem`;
  writeFileSync(authority, root.cert);
  const network = {
    SLACK_API_URL: `http://slack.invalid:${slack.port}/api/`,
    HTTP_PROXY: `${kind}://bot:${encodeURIComponent(PASSWORD)}@127.0.0.1:${proxy[kind]}`,
    NODE_EXTRA_CA_CERTS: authority,
  };
  const doctor = await kubedrill(['doctor'], { env: { ...env, ...network, SLACK_APP_TOKEN: tokens.app } });
  expect(doctor).toMatchObject({ code: 0, stdout: expect.stringContaining('its socket opens') });
  expect(proxy.asked).toContainEqual(expect.stringContaining('slack.invalid'));
});

test.each([
  ['slack.invalid', true],
  ['.slack.invalid', true],
  ['*.slack.invalid', true],
  ['Files.Slack.invalid:443', true],
  ['*', true],
  ['files.slack.invalid:80', false],
  ['lack.invalid', false],
  ['10.0.0.0/8', false],
])('NO_PROXY=%s makes files.slack.invalid direct: %s', (exception, isDirect) => {
  const proxies = { http: { setting: 'HTTP_PROXY' }, exceptions: [exception] };
  expect(proxyFor(new URL('https://files.slack.invalid'), proxies)).toBe(isDirect ? undefined : proxies.http);
});

test.each([
  [
    'no password',
    ({ proxy }) => ({ HTTPS_PROXY: `http://${proxy.address}` }),
    /asks for a user name and password \(407\)/,
  ],
  [
    'a wrong password',
    ({ proxy }) => ({ HTTPS_PROXY: '', https_proxy: `http://bot:guessed@${proxy.address}` }),
    /refused the user name and password \(407\)\. Check them in https_proxy/,
  ],
  ['a blocked API', ({ proxy }) => proxy.routes.clear(), /refused a connection to slack\.invalid \(403\)/],
  [
    'a blocked socket host',
    ({ proxy }) => void proxy.routes.delete('wss-primary.slack.invalid:443'),
    /Cannot open Slack's socket: the proxy \S+ refused a connection to wss-primary\.slack\.invalid \(403\)/,
  ],
  [
    'a refused upgrade',
    ({ slack }) => void Object.assign(slack, { upgradeStatus: 403 }),
    /answered the WebSocket upgrade with HTTP 403.*allow WebSockets/,
  ],
  ['TLS inspection', () => ({ NODE_EXTRA_CA_CERTS: '' }), /not trusted \(self.signed.*NODE_EXTRA_CA_CERTS/],
  [
    'a proxy that does not speak TLS',
    ({ proxy }) => ({ HTTPS_PROXY: proxy.url.replace('http:', 'https:') }),
    /through the proxy \S+ failed \(.+\)\. Check HTTPS_PROXY/s,
  ],
  [
    'a malformed address',
    ({ proxy }) => ({ HTTPS_PROXY: `http://bot:guessed#1@${proxy.address}` }),
    /HTTPS_PROXY is not a proxy's address/,
  ],
])('serve and the doctor both name %s', async (_, harm, cause) => {
  const network = await standIn({ proxied: true });
  const env = { ...network.env, SLACK_APP_TOKEN: tokens.app, ...harm(network) };
  const bot = launch(['serve'], { env });
  const doctor = await kubedrill(['doctor'], { env });
  expect(doctor).toMatchObject({ code: 1, stdout: expect.stringMatching(cause) });
  await expect.poll(() => bot.stdout + bot.stderr).toMatch(cause);
  const printed = doctor.stdout + doctor.stderr + bot.stdout + bot.stderr;
  for (const secret of [PASSWORD, encodeURIComponent(PASSWORD), 'guessed']) expect(printed).not.toContain(secret);
});

test('the doctor warns of a proxy that allows the API but not the other hosts', async () => {
  const { proxy, env } = await standIn({ proxied: true });
  for (const host of ['files', 'hooks']) proxy.routes.delete(`${host}.slack.invalid:443`);
  const { stdout } = await kubedrill(['doctor'], { env: { ...env, SLACK_APP_TOKEN: tokens.app } });
  expect(stdout).toMatch(/WARNING charts.* cannot be uploaded: .* files\.slack\.invalid \(403\)/);
  expect(stdout).toMatch(/WARNING commands get no reply .* hooks\.slack\.invalid \(403\)/);
});
