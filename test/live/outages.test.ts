import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { workspace } from '../slack/workspace.ts';
import { adminKubectl } from './access.ts';
import { apiProxy } from './api-proxy.ts';
import { SANDBOX } from './sandbox.ts';
import { expectReset, kubectlIn } from './state.ts';

const PAGE = /^DRILL: /;

async function behindDoor(env = {}) {
  const door = await apiProxy();
  return { door, ...(await workspace({ mode: 'http', env: { ...door.env, KUBEDRILL_SANDBOXES: SANDBOX, ...env } })) };
}

test('a whole round gets through an API server that answers 429 and 500', async () => {
  const { door, ask } = await behindDoor();
  const refused = new Set();
  // Each different request fails the first time. A write that fails with 500 may have been done, so it is not repeated.
  door.fault = (request) =>
    !refused.has(request) && refused.add(request) && (request.startsWith('GET') && refused.size % 2 ? 500 : 429);
  await ask('/drill start db-down', PAGE);
  await ask('/kget endpoints db', /db\s+<none>/);
  await ask('/drill diagnose db-down db', /^Correct!/);
  await ask('/kubectl scale sts/db --replicas=1', /healthy again/);
  await expectReset(SANDBOX);
});

test('a round outlasts an API server that hangs, and a token that is replaced', async () => {
  const { door, bot, ask, get } = await behindDoor();
  await ask('/drill start db-down', PAGE);
  door.fault = () => 'hang';
  expect(await get('/readyz')).toMatch(/^503 .*cluster: no answer/s);
  const stuck = ask('/kget pods', /Cannot reach the cluster.*no answer/);
  await ask('/drill hint', /Hint 1/);
  await stuck;
  door.fault = () => undefined;
  await ask('/kget sts', /db\s+0\/0/);

  const anchor = `token-anchor-${SANDBOX}`;
  adminKubectl('-n', 'kubedrill', 'create', 'secret', 'generic', anchor);
  onTestFinished(() => void adminKubectl('-n', 'kubedrill', 'delete', 'secret', anchor, '--ignore-not-found'));
  const newToken = (...flags) => adminKubectl('-n', 'kubedrill', 'create', 'token', 'kubedrill', ...flags).trim();
  const revocable = newToken('--bound-object-kind=Secret', `--bound-object-name=${anchor}`);
  writeFileSync(door.tokenFile, revocable);
  adminKubectl('-n', 'kubedrill', 'delete', 'secret', anchor);
  await expect.poll(() => get('/readyz')).toMatch(/^503 .*refused its credentials/s);
  writeFileSync(door.tokenFile, newToken());
  await expect.poll(() => get('/readyz')).toMatch(/^200/);
  await ask('/drill diagnose db-down db', /^Correct!/);
  await ask('/drill giveup', /Debrief/);
  await expectReset(SANDBOX);
  expect(bot.stdout).not.toContain(revocable);
});

test('a reset that fails takes the sandbox out of use, tells the admins, and is tried again', async () => {
  const { door, ask, after, get } = await behindDoor({ KUBEDRILL_ADMINS: 'ULEAD' });
  await ask('/drill start db-down', PAGE);
  door.fault = (request) => request.startsWith('DELETE') && 403;
  expect(await ask('/drill giveup', /is out of use, and may still have a fault/)).toMatchObject({ channel: 'ULEAD' });
  await ask('/drill start db-down', /is out of use, and is tried again/);
  expect(await get('/metrics')).toMatch(/^kubedrill_reset_failures_total 1$.*^kubedrill_sandboxes_out_of_use 1$/ms);
  expect(await get('/readyz')).toMatch(/^503 .*every sandbox is out of use/s);
  expect(kubectlIn(SANDBOX)('get sts db')).toContain('0/0');

  expect(await after(() => (door.fault = () => undefined), /back in use/)).toMatchObject({ channel: 'ULEAD' });
  await expectReset(SANDBOX);
  expect(await get('/readyz')).toMatch(/^200/);
});
