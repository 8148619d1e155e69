import { expect, test } from 'vitest';
import { workspace } from '../slack/workspace.ts';
import { rows } from '../support/rows.ts';
import { botAccess } from './access.ts';
import { SANDBOX } from './sandbox.ts';
import { expectReset, kubectlIn } from './state.ts';

const BOB = { user: 'UBOB' };
const kubectl = kubectlIn(SANDBOX);

test('a team plays a whole round through Bolt, on the real cluster, with only the rights of the Role', async () => {
  const { slack, bot, ask, after } = await workspace({ env: { ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOX } });

  const page = after(() => undefined, /^DRILL: /);
  const progress = await ask('/drill start db-down', /started a drill/);
  await ask('/kget pods', /still being prepared/);
  expect((await page).words).toMatch(/Checkout is failing.*Firing: Checkout error rate is \d+%.*live sandbox/s);
  expect([...progress.earlier, progress.words].join()).toMatch(/Step 1.*Step 2.*Step 3/);
  expect(kubectl('logs deploy/traffic --tail=6')).toContain('checkout failed');

  // The page does not wait until the kubelet has removed the stopped pod.
  await expect.poll(() => kubectl('get pods')).not.toContain('db-0');
  const pods = (await ask('/kget pods', /^NAME/)).words;
  expect(pods).not.toContain('db-0');
  const [pod] = /api-\S+/.exec(pods);
  await ask(`/kdescribe pod ${pod}`, /DB_HOST:\s+db/, BOB);
  await ask(`/klogs ${pod} --tail=20`, /connecting to db:5432/, BOB);
  await ask('/kevents | grep db-0', /Killing\s+Pod\/db-0/, BOB);
  await ask('/kendpoints db', /db\s+<none>/, BOB);
  await ask('/kgraph errors api', /^The last \d/, BOB);
  await expect.poll(() => slack.files.map(({ filename }) => filename)).toContain('graph.png');
  await ask('/drill restore sts/db', /unlocks after the diagnosis/);

  await ask('/drill diagnose someone scaled the postgres statefulset to zero', /^Correct!.*Now fix the shop/s, BOB);
  const [{ points }] = rows(bot.database, "SELECT points FROM scores WHERE player = 'UBOB'");
  await ask('/drill leaderboard', new RegExp(`1\\. @UBOB {2}${points} points`));
  await ask('/drill status', /db is scaled to 0/);

  await ask('/kubectl scale sts/db --replicas=1', /Debrief: db-down.*healthy again after/s);
  expect(
    rows(bot.database, 'SELECT outcome, sandbox, recovered_at > diagnosed_at AS timed, points FROM rounds'),
  ).toEqual([
    { outcome: 'solved', sandbox: SANDBOX, timed: 1, points: expect.toSatisfy((withBonus) => withBonus > points) },
  ]);

  await expectReset(SANDBOX);
  await expect.poll(() => slack.files.map(({ filename }) => filename)).toContain('traffic.png');
  expect(kubectl('get pods')).not.toContain(pod);
  // The report's pod may be starting, and has no log then.
  expect(kubectl('logs -l app,app!=report --tail=-1 --max-log-requests=10')).not.toContain('administrator command');
  expect(slack.refusals).toEqual([]);
});
