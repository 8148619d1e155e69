import { expect, onTestFinished, test } from 'vitest';
import { workspace } from '../slack/workspace.ts';
import { kubedrill, launch } from '../support/program.ts';
import { adminKubectl, botAccess } from './access.ts';
import { SANDBOX, setUpAgain } from './sandbox.ts';
import { claimOn, expectReset, kubectlIn } from './state.ts';

const kubectl = kubectlIn(SANDBOX);
const asBot = () => ({ ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOX });
const cleanup = (env, ...flags) =>
  kubedrill(['cleanup', ...flags], { env: { ...env, KUBEDRILL_DB: '/dev/null/none' } });

test('the reaper leaves a live round alone, and ends its fault once the claim has lapsed', async () => {
  const env = asBot();
  const game = launch(['play', '--drill', 'sigterm-ignored'], { env });
  await expect.poll(() => game.stdout).toContain('DRILL');
  game.child.kill('SIGKILL');
  expect(await cleanup(env, '--expired')).toMatchObject({
    code: 0,
    stdout: `${SANDBOX}: a round is on, and was left alone\n`,
  });
  expect(kubectl('get pod db-0')).toContain('Terminating');

  kubectl('patch lease kubedrill-claim --type=merge -p {"spec":{"leaseDurationSeconds":1}}');
  await expect.poll(async () => (await cleanup(env, '--expired')).stdout).toContain('reset, and the shop is healthy');
  await expectReset(SANDBOX);
  const pods = kubectl('get pods -l app!=report -o name');
  expect(await cleanup(env, '--expired')).toMatchObject({ code: 0, stdout: `${SANDBOX}: it holds no fault\n` });
  expect(kubectl('get pods -l app!=report -o name')).toBe(pods);
});

test('of two bots only one gets the sandbox, and cleanup takes it from that one, which voids its round', async () => {
  const env = asBot();
  const [one, other] = await Promise.all([workspace({ mode: 'http', env }), workspace({ mode: 'http', env })]);
  await one.ask('/drill start finalizer', /^DRILL/);
  await other.ask('/drill start db-down', /Every sandbox is in use/);
  const doctor = (await other.ask('/drill doctor', /its shop was not looked at/)).words;
  expect(doctor).not.toMatch(/not healthy|db-0/);

  await one.after(
    async () => expect((await cleanup(env)).code).toBe(0),
    /This round is void.*taken over by another process/s,
  );
  await expectReset(SANDBOX);
});

test('the doctor passes a healthy sandbox, and names a missing right, guard and label with what they rule out', async () => {
  const env = asBot();
  const healthy = await kubedrill(['doctor'], { env });
  expect(healthy.code).toBe(0);
  for (const finding of [
    'every right of its Role',
    'guards are in place',
    'volume is bound',
    'NetworkPolicy is enforced',
    'metrics-server answers',
  ]) {
    expect(healthy.stdout).toMatch(new RegExp(`ok ${SANDBOX}: .*${finding}`));
  }
  expect(healthy.stdout).toMatch(
    /WARNING .*node drills are not switched on.*rules out node-drain, pdb-blocks-drain, taint\./,
  );

  const saved = ['role/kubedrill', 'resourcequota/sandbox'].map((name) => [
    name,
    JSON.parse(kubectl(`get ${name} -o json`)),
  ]);
  onTestFinished(() => {
    for (const [name, { rules, spec }] of saved)
      adminKubectl('-n', SANDBOX, 'patch', name, '--type=merge', '-p', JSON.stringify({ rules, spec }));
    kubectl(`label namespace ${SANDBOX} kubedrill.io/sandbox=true --overwrite`);
  });
  const logRule = saved[0][1].rules.findIndex(({ resources }) => resources.includes('pods/log'));
  kubectl(`patch role kubedrill --type=json -p [{"op":"remove","path":"/rules/${logRule}"}]`);
  kubectl('patch resourcequota sandbox -p {"spec":{"hard":{"services.loadbalancers":"1"}}}');
  const broken = await kubedrill(['doctor'], { env });
  expect(broken.code).toBe(1);
  expect(broken.stdout).toContain(
    'the bot may not get pods/log. This rules out every live drill there. Run `kubedrill setup',
  );
  expect(broken.stdout).toContain('missing or changed: ResourceQuota sandbox');

  kubectl(`label namespace ${SANDBOX} kubedrill.io/sandbox-`);
  expect((await kubedrill(['doctor'], { env })).stdout).toContain('lacks the label');
  expect(await cleanup(env)).toMatchObject({ code: 1, stderr: expect.stringContaining('lacks the label') });
  expect(claimOn(SANDBOX)).toBe('reset');
});

test('a namespace that is deleted in mid-round voids the round, cleanup still succeeds, and setup brings it back', async () => {
  const env = asBot();
  const { slack, ask, after } = await workspace({ mode: 'http', env });
  await ask('/drill start db-down', /^DRILL/);
  await after(() => adminKubectl('delete', 'namespace', SANDBOX, '--wait=false'), /This round is void.*was deleted/s);
  await ask('/drill start db-down', /is missing|being deleted|does not exist/);
  await expect.poll(() => adminKubectl('get', 'namespace', SANDBOX, '--ignore-not-found'), { interval: 1000 }).toBe('');
  expect(await cleanup(env)).toMatchObject({ code: 0, stdout: expect.stringContaining('nothing to reset') });

  // The bot looks from time to time, and would not miss a sandbox that came back before that.
  await expect.poll(() => slack.messages.map(({ words }) => words)).toContainEqual(expect.stringMatching(/out of use/));
  await after(() => setUpAgain(SANDBOX), /back in use/);
  await expectReset(SANDBOX);
});
