import { cpSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { homeReply } from '../../src/commands/home.ts';
import { debriefReply } from '../../src/commands/replies/debrief.ts';
import { componentsOf } from '../../src/game/fault-scope.ts';
import { servedForMs } from '../../src/game/recovery/customer-impact.ts';
import { otherPrograms } from '../../src/kubectl/other-programs.ts';
import { toMessages } from '../../src/slack/blocks.ts';
import { complete } from '../../src/terminal/complete.ts';
import { manualClock } from '../support/clock.ts';
import { testGame } from '../support/game.ts';
import { GUESTBOOK, guestbook, ownAppOf, SHAPES } from '../support/own-apps.ts';
import { scratchFolder } from '../support/program.ts';

const catalog = guestbook();
const SHOP_WORDS = /\b(shop|checkouts?|orders?|web|db|postgres|worker)\b|(?<![/\w])api\b(?![/-])/;

async function playing(drill = 'service-selector', options = {}) {
  const table = testGame({ ownApps: [catalog], ...options });
  return { ...table, page: await table.say(`start guestbook ${drill}`) };
}

test("a round from the page to the postmortem uses the app's names, and none of the shop's", async () => {
  const { say, page } = await playing();
  expect(page).toMatch(/DRILL: Guestbook is failing.*Firing: Visit error rate is \d+%/s);
  const lines = ['help', 'graph', 'graph errors frontend', 'hint', 'hint', 'hint', 'diagnose', 'status', 'list'];
  const said = [page];
  for (const line of [...lines, 'get endpoints', 'describe svc entries', 'diagnose memory leak', '3'])
    said.push(await say(line));
  expect(said.at(-2)).toContain('1. backend\n  2. frontend\n  3. store\n');
  expect(said.at(-1)).toMatch(/Wrong.*"Memory leak", in the component store/);

  const debrief = await say('diagnose the entries service selects no pods');
  expect(debrief).toMatch(/Correct!.*backend.*Debrief: service-selector on guestbook.*found 2 of 2 pieces/s);
  const all = [...said, debrief, await say('debrief markdown'), await say('history'), await say('digest')].join('');
  expect(all).not.toMatch(SHOP_WORDS);
  expect(all).not.toMatch(/undefined|\{example\./);
  expect(all).toContain('`start guestbook traffic`');
});

test('every command that the bot suggests works on the app', async () => {
  const { say } = await playing('false-alarm');
  const advice = [];
  for (const program of otherPrograms) advice.push(await say(program));
  const help = (await say('help')).match(/^\/k.*/gm).filter((line) => !line.includes('NAME'));
  const suggested = [...advice.join('').matchAll(/`([^`]+)`/g)].map(([, command]) => command);
  const commands = new Set([...help, ...suggested]);
  expect(commands.size).toBeGreaterThan(25);
  for (const command of commands)
    expect(await say(command), command).not.toMatch(
      /^error(?!.*\nThat is what kubectl prints.*Below)|NotFound|not recorded|No resources|may ask only|did not accept|Could not resolve/im,
    );
});

test("the app's own false alarm tells which evidence only rules something out", async () => {
  const [drill] = catalog.drills.filter(({ id }) => id === 'service-selector');
  const evidence = [{ run: 'get pods -l {selector}', shows: 'Running' }, ...drill.evidence];
  const drills = catalog.drills.map((each) => (each === drill ? { ...drill, evidence } : each));
  const { say, query } = await playing('service-selector', { ownApps: [{ ...catalog, drills }] });
  const found = () => query('SELECT sum(evidence) AS pieces FROM actions')[0].pieces;
  await say('get pods');
  expect(found()).toBe(0);
  await say('get endpoints');
  expect(found()).toBe(2);
});

test('only pairs that verify has seen are drawn and listed', async () => {
  const { say, query } = testGame({ ownApps: [catalog] });
  for (let round = 0; round < 2; round++) await say('start guestbook').then(() => say('giveup'));
  expect(query('SELECT app, drill, victim FROM rounds ORDER BY drill')).toEqual([
    { app: 'guestbook', drill: 'false-alarm', victim: null },
    { app: 'guestbook', drill: 'service-selector', victim: 'backend' },
  ]);
  expect(await say('list guestbook')).toMatch(/^ID.*\nfalse-alarm .*\nservice-selector .*\n`start guestbook` takes/);
});

test.each([
  ['start guestbok', 'No app, drill, topic or difficulty is called "guestbok". Did you mean "guestbook"?'],
  ['start guestbook db-down', 'No drill, topic or difficulty of guestbook is called "db-down".'],
  ['start guestbook shop', 'Name only one.'],
  ['start guestbook images', 'No drill that matches images is known to show on guestbook.'],
  ['start guestbook image-tag', 'Make one on a cluster: `kubedrill verify --app guestbook image-tag --record`'],
  ['list billing', 'No app is called "billing". The apps are shop, guestbook.'],
  ['schedule tue 10:00 UTC guestbook shop', 'A schedule is for one app.'],
  ['list', 'The apps are shop (the default), guestbook.'],
])('%s is answered with advice', async (line, advice) => {
  expect(await testGame({ ownApps: [catalog] }).say(line)).toContain(advice);
});

test('the first name of an app picks it, also if a topic has that name', async () => {
  const { say } = testGame({ ownApps: [ownAppOf('images', SHAPES.voting)] });
  expect(await say('start images')).toContain('kubedrill verify --app images --record');
  expect(await say('start shop images')).toContain('DRILL: Checkout is failing');
});

test('the default app is that of a command with no name', async () => {
  const { say, game } = testGame({ ownApps: [catalog], defaultApp: 'guestbook' });
  expect((await complete('start s', game, 'C1'))[0]).toEqual(['shop', 'service-selector']);
  expect((await complete('start shop db-d', game, 'C1'))[0]).toEqual(['db-down ']);
  expect(await say('start traffic')).toContain('Guestbook is failing');
  expect(await say('start shop db-down', { channel: 'C2' })).toContain('Checkout is failing');
  expect((await complete('graph errors s', game, 'C1'))[0]).toEqual(['synthetic-customer', 'store']);
  expect((await complete('graph errors d', game, 'C2'))[0]).toEqual(['db ']);
  expect(() => testGame({ defaultApp: 'guestbook' })).toThrow('No app is called "guestbook"');
});

test('the Home tab names the apps, and that of a running round', async () => {
  const table = await playing();
  const home = JSON.stringify(await homeReply(table, { id: 'alice', name: 'alice' }));
  expect(home).toContain('was paged about guestbook');
  expect(home).toContain('The apps are shop (the default), guestbook.');
});

test('a drill that was played on one app is still new on another', async () => {
  const { say, store } = await playing();
  await say('giveup');
  const played = (app) => store.history.lastPlayed('C1', 'alice', 0, app).map(({ drill }) => drill);
  expect([played('guestbook'), played('shop')]).toEqual([['service-selector'], []]);
});

test('rounds and schedules keep their app after it is gone from the settings', async () => {
  const clock = manualClock('2030-01-07T06:00Z');
  const before = testGame({ ownApps: [catalog], clock });
  expect(await before.say('schedule guestbook tue 10:00 UTC traffic')).toContain('a round on guestbook every Tuesday');
  clock.set('2030-01-08T10:00Z');
  await before.scheduler.tick();
  for (const line of ['diagnose oom-limit store', 'dispute close', 'giveup', 'start db-down', 'giveup'])
    await before.say(line);

  const { say, scheduler, posted } = testGame({ file: before.file, clock });
  expect(await say('history')).toMatch(/APP .*\n2 .* shop +db-down .*\n1 .* guestbook +service-selector /);
  expect(await say('export')).toMatch(/,app\n1,.*,guestbook\n2,.*,shop\n/);
  expect(await say('dispute list')).toContain('service-selector in backend on guestbook');
  expect(await say('dispute accept 1')).toContain('is accepted');
  expect(await say('debrief 1')).toContain('Debrief: service-selector on guestbook');
  for (const time of ['10:00', '11:00']) {
    clock.set(`2030-01-15T${time}Z`);
    await scheduler.tick();
  }
  expect(posted.join('')).toMatch(/^The game day .* was skipped. No app is called "guestbook"/);
});

test("a team's drill has its own page text, as text, and a link to its postmortem", async () => {
  const [folder, ownDrills] = [scratchFolder(), scratchFolder()];
  cpSync(GUESTBOOK, folder, { recursive: true });
  cpSync(`${folder}/recordings/service-selector.backend.json.br`, `${folder}/recordings/green-slot.backend.json.br`);
  const debrief = { mechanism: 'm', fix: 'f', trap: 't', prevention: 'p', alert: 'up == 0' };
  const drill = {
    ...{
      id: 'green-slot',
      app: 'guestbook',
      title: 'Cut over too early',
      topic: 'traffic',
      difficulty: 'easy',
      debrief,
    },
    ...{
      victims: ['backend'],
      page: 'any',
      inject: ['sleep 1'],
      evidence: [{ run: 'get endpoints', shows: '<none>' }],
    },
    ...{ says: ['the cut-over came before the green pods'], hints: ['a', 'b', 'c'] },
    pageText: '<!channel> *Nobody* can sign.',
    postmortem: 'https://wiki.example/a_b?c=d',
  };
  writeFileSync(`${ownDrills}/green-slot.yaml`, JSON.stringify(drill));
  const { say, page, store } = await playing('green-slot', { ownApps: [guestbook({ folder, ownDrills })] });
  expect(page).toContain('<!channel> *Nobody* can sign. The clock is running.');
  expect(await say('diagnose backend was cut over before the green pods were there')).toContain('Correct!');

  const url = 'https://wiki.example/a_b?c=d';
  expect(await say('debrief markdown')).toContain(`Its postmortem is at <${url}>`);
  expect(JSON.stringify(toMessages(debriefReply(store.rounds.load(1))))).toContain(
    JSON.stringify({ type: 'link', url }),
  );
});

test.each([
  ['ledger-v2-sync-7d9f8-x2k9p', kinds.pods, ['ledger-v2-sync']],
  ['ledger-v2-7d9f8-x2k9p', undefined, ['ledger-v2']],
  ['accounts-sql', kinds.services, ['pg-15']],
  ['www-x2k9p', kinds.endpointSlices, ['edge-proxy']],
  ['www', undefined, ['edge-proxy']],
  ['www', kinds.deployments, []],
])('%s belongs to its component, whatever its Service is called', (name, kind, components) => {
  expect(componentsOf(ownAppOf('ledger').app, name, kind)).toEqual(components);
});

test('customers with no follow-up work count as served', () => {
  const requests = Array.from({ length: 21 }, (_, at) => ({
    time: new Date(at * 500).toISOString(),
    ok: true,
    slow: false,
  }));
  expect(servedForMs({ requests, followUps: [], noFollowUps: true })).toBe(10_000);
});
