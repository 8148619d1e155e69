// A team's way from its manifests to a round. Each test builds on those before it.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { workspace } from '../slack/workspace.ts';
import { kubedrill, launch } from '../support/program.ts';
import { rows } from '../support/rows.ts';
import { botAccess } from './access.ts';
import { outputOf, useGuestbook } from './own-app.ts';
import { SANDBOX } from './sandbox.ts';
import { claimOn, expectReset } from './state.ts';

const SHOP_WORDS = /\bshop\b|checkout|postgres|\bdb-0\b|deploy\/(api|web|traffic)\b/i;
/** One for each workload, and so for each way to update one. */
const SAMPLE = ['image-tag/frontend', 'service-selector/backend', 'scaled-to-zero/store'];

const { sandbox, folder, asBot, kubectl, importIt, setup } = useGuestbook();
const lastVisit = (): string => kubectl('logs deploy/synthetic-customer --tail=1');

test('the imported guestbook starts under Pod Security restricted, and keeps an entry', async () => {
  const changes = await importIt();
  for (const named of [
    'LoadBalancer',
    'ingress/guestbook',
    'horizontalpodautoscaler/frontend',
    'redis-auth',
    'hooks.chat.example',
  ])
    expect(changes).toContain(named);
  const written = readdirSync(folder).map((file) => readFileSync(join(folder, file), 'utf8'));
  expect(written.join()).not.toMatch(/not-a-real-password|\.production\.svc/);

  expect(await outputOf(setup())).toContain(`${sandbox}: guestbook is healthy`);
  expect(kubectl(`get namespace ${sandbox} --show-labels`)).toContain('pod-security.kubernetes.io/enforce=restricted');
  expect(lastVisit()).toContain('visit completed');
  const wget = (flags: string) =>
    kubectl(`exec deploy/synthetic-customer -- wget ${flags} http://guestbook/api/entries`);
  wget('-qO- --post-data=message=Hello');
  expect(wget('-qO-')).toBe('Hello\n');
});

test('verify, with the rights of the bot, learns that each workload can fail the checks', async () => {
  const report = await outputOf(kubedrill(['verify', '--app', 'guestbook', '--record', ...SAMPLE], { env: asBot() }));
  const { pairs } = JSON.parse(readFileSync(join(folder, 'verified.json'), 'utf8'));
  expect(pairs).toEqual(Object.fromEntries(SAMPLE.map((pair) => [pair, { page: 'errors' }])));
  expect(report).toMatch(/backend.*no readiness probe/);
  expect(report).toMatch(/store.*one replica/);
  expect(report).not.toMatch(SHOP_WORDS);
}, 900_000);

test('one bot plays a whole round on the guestbook through Bolt, and then one on the shop', async () => {
  const env = { ...asBot(), KUBEDRILL_SANDBOXES: `${SANDBOX},${sandbox}` };
  const { slack, bot, ask } = await workspace({ env });

  const page = await ask('/drill start guestbook scaled-to-zero', /^DRILL: /);
  expect(page.words).toMatch(/Guestbook is failing.*live sandbox/s);
  expect(lastVisit()).toContain('visit failed');
  expect((await ask('/kget pods', /^NAME/)).words).not.toContain('store-0');
  await ask('/klogs deploy/backend --tail=20', /ERROR redis at redis\.guestbook-/);
  await ask('/kget sts', /store\s+0\/0/);
  await ask('/kgraph errors', /^The last \d/);
  await ask('/drill hint', /Follow a request/);
  await ask('/drill diagnose someone scaled redis down to zero', /^Correct!.*Now fix guestbook/s);
  await ask(
    '/kubectl scale sts/store --replicas=1',
    /Debrief: scaled-to-zero.*healthy again after.*StatefulSet store/s,
  );
  expect(slack.messages.map(({ words }) => words).join('\n')).not.toMatch(SHOP_WORDS);

  await ask('/drill start db-down', /^DRILL: .*Checkout is failing/s);
  await ask('/drill giveup', /Debrief: db-down/);
  expect(rows(bot.database, "SELECT sandbox, outcome = 'solved' AS solved FROM rounds ORDER BY id")).toEqual([
    { sandbox, solved: 1 },
    { sandbox: SANDBOX, solved: 0 },
  ]);
  expect(slack.refusals).toEqual([]);
  await expectReset(SANDBOX);
  await expect.poll(() => claimOn(sandbox), { interval: 1000 }).toBe('reset');
});

test('its recording plays with no cluster', async () => {
  const lines = [
    'get pods',
    'logs deploy/synthetic-customer --tail=3',
    'diagnose the frontend image tag does not exist',
  ];
  const played = await outputOf(
    kubedrill(['play', '--app', 'guestbook', '--drill', 'image-tag'], { env: { KUBEDRILL_APPS: folder }, lines }),
  );
  expect(played).toMatch(
    /Guestbook is failing.*frontend-\S+\s+0\/1\s+(ErrImagePull|ImagePullBackOff).*visit failed.*Correct!/s,
  );
  expect(played).not.toMatch(SHOP_WORDS);
});

test("the reaper, which does not have the app's folder, ends the fault of a bot that died", async () => {
  const game = launch(['play', '--app', 'guestbook', '--drill', 'service-selector'], { env: asBot() });
  await expect.poll(() => game.stdout).toContain('DRILL');
  game.child.kill('SIGKILL');
  await game.exited;
  expect(lastVisit()).toContain('visit failed');

  kubectl('patch lease kubedrill-claim --type=merge -p {"spec":{"leaseDurationSeconds":1}}');
  const env = { ...botAccess(), KUBEDRILL_SANDBOXES: sandbox };
  await expect
    .poll(() => outputOf(kubedrill(['cleanup', '--expired'], { env })))
    .toBe(`${sandbox}: reset, and guestbook is healthy\n`);
  expect(kubectl('get service entries -o yaml')).not.toContain('active-slot');
  expect(lastVisit()).toContain('visit completed');
});
