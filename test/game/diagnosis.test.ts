import { expect, test } from 'vitest';
import { suspectsIn } from '../../src/app/app.ts';
import { interpret } from '../../src/game/diagnosis.ts';
import { createJudge } from '../../src/judge/judge.ts';
import { drills, testGame } from '../support/game.ts';
import { shop } from '../support/shop.ts';

async function paged(drill, options = {}) {
  const table = testGame(options);
  await table.say(`start ${drill}`);
  return table;
}

test.each(drills.map((drill) => [drill.id, drill]))(
  '%s is solved by its title and its victim',
  async (id, { title }) => {
    const { say, query } = await paged(id);
    const [{ victim }] = query('SELECT victim FROM rounds');
    expect(await say(`diagnose ${title}${victim ? ` in ${victim}` : ''}`)).toMatch(/^Correct!/);
  },
);

test('a symptom or a list of guesses is free, and is not a diagnosis', async () => {
  const { say } = await paged('db-down');
  for (const text of ["it's crashlooping", 'either dns or memory or a probe'])
    expect(await say(`diagnose ${text}`)).toContain('costs nothing');
  expect(await say('status')).toContain('0 wrong guesses');
});

test('the wrong component is wrong, and the reply does not tell that the cause was right', async () => {
  const replies = [];
  for (const drill of ['readiness-one-pod', 'db-down'])
    replies.push(await (await paged(drill)).say('diagnose readiness-one-pod worker'));
  expect(replies[0]).toMatch(/^Wrong\./);
  expect(replies[0]).toBe(replies[1]);
});

test("every answer to the bot's own questions is read as it was offered", () => {
  const judge = createJudge(shop, drills);
  const offered = drills.flatMap(({ id }) => suspectsIn(shop).map((victim) => ({ causes: [id], victim })));
  expect(offered.map(({ causes, victim }) => judge(`${causes} ${victim}`))).toEqual(offered);
});

test('a component that the fault involves is not the wrong one', async () => {
  const { say } = await paged('db-password');
  expect(await say('diagnose db-password db')).toMatch(/^Correct!/);
});

test.each([
  [30, '10s'],
  [31, '41s'],
])('a component given %i s after the question stops the clock at %s', async (delay, stopped) => {
  const { say, clock } = await paged('finalizer');
  clock.advance(10);
  expect(await say('diagnose stuck finalizer')).toContain('In which component?');
  clock.advance(delay);
  expect(await say('diagnose db')).toContain(`The clock stopped at ${stopped}.`);
});

test('a question does not hold the clock for a different answer', async () => {
  const { say, clock } = await paged('finalizer');
  await say('diagnose image-tag');
  clock.advance(20);
  expect(await say('diagnose finalizer db')).toContain('The clock stopped at 20s.');
});

test('a number answers the open question, and keeps its component and time', () => {
  const causes = drills.slice(0, 3);
  const open = { kind: 'which-cause', causes, victim: 'api', at: 1000 };
  const judge = () => ({ causes: [], victim: null });
  expect(interpret('2', { judge, drills, open, now: 9000 })).toEqual({
    kind: 'diagnosis',
    cause: causes[1],
    victim: 'api',
    at: 1000,
  });
  expect(interpret('4', { judge, drills, open, now: 9000 })).toEqual({ kind: 'none-of-these' });
  expect(interpret('5', { judge, drills, open, now: 9000 })).toEqual({ kind: 'no-cause' });
});

test('the same wrong guess costs the team once', async () => {
  const { say } = await paged('db-down');
  await say('diagnose oom-limit api');
  expect(await say('diagnose oom-limit api', { as: 'bob' })).toContain('costs no more');
  expect(await say('status')).toContain('1 wrong guess.');
});

test('an admin overturns a disputed verdict, and the score moves with it', async () => {
  const { say, clock, query } = await paged('db-down', { admins: ['lead'] });
  await say('get sts');
  clock.advance(60);
  await say('diagnose pod-killed db');
  expect(await say('dispute the pod is gone, as I said')).toContain('Dispute 1 is open');
  expect(await say('dispute accept 1', { as: 'lead' })).toContain('Wait until the round ends');
  clock.advance(120);
  await say('diagnose db-down db', { as: 'bob' });

  expect(await say('dispute list')).toMatch(/alice said .*The answer was db-down in db.*the pod is gone/);
  expect(await say('dispute accept 1')).toContain('Only someone in KUBEDRILL_ADMINS');
  expect(await say('dispute accept 1', { as: 'lead', channel: 'C2' })).toContain('no dispute 1');
  expect(await say('dispute accept 1', { as: 'lead' })).toContain('solved by alice, for 75 points');
  expect(query('SELECT player, points FROM scores')).toEqual([{ player: 'alice', points: 75 }]);
  expect(await say('dispute reject 1', { as: 'lead' })).toContain('already been accepted');
});

test('a rejected dispute changes nothing, and there must be a guess to dispute', async () => {
  const { say, query } = await paged('db-down');
  expect(await say('dispute')).toContain('nothing to dispute');
  await say('diagnose oom-limit api');
  await say('giveup');
  await say('dispute');
  expect(await say('dispute reject 1')).toContain('The verdict does not change');
  expect(query('SELECT outcome, (SELECT count(*) FROM scores) AS scores FROM rounds')).toEqual([
    { outcome: 'gave-up', scores: 0 },
  ]);
});

test("a component's name alone answers the question, and a sentence with no command is pointed to diagnose", async () => {
  const { say } = await paged('image-tag');
  expect(await say('db is scaled to zero')).toMatch(/no command "db"\. `[^`]*help` lists them\. To give a diagnosis/);
  expect(await say('diagnose image-tag')).toContain('In which component?');
  expect(await say('db')).toMatch(/^Wrong\. I read your answer as the cause ".*", in the component db\./);
});

test('every question and the picker have "none of these", which is free and closes the question', async () => {
  const { say } = await paged('db-down');
  expect(await say('diagnose')).toMatch(/diagnose none of these +None of these/);
  for (const text of ['OOMKilled', 'image-tag']) {
    const [, number] = /(\d)\. None of these/.exec(await say(`diagnose ${text}`));
    expect(await say(number)).toContain('say it in other words');
    expect(await say('api')).toContain('could not find one clear cause');
  }
  expect(await say('diagnose none of these')).toContain('costs nothing');
  expect(await say('status')).toContain('0 wrong guesses');
});

test('a line that the round printed gets a free question, and a sentence that quotes it is judged', async () => {
  const { say } = await paged('pvc-pending');
  const [message] = /storageclass\S+ "\S+" not found/.exec(await say('events'));
  for (const text of [message, `db ${message}`, `"${message}"`, `I think it's this: ${message}`])
    expect(await say(`diagnose ${text}`)).toMatch(/^That is a line of output\..*StorageClass does not exist.*nothing/s);
  expect(await say(`diagnose db asks for a class that we do not have: ${message}`)).toMatch(/^Correct!/);
});

test.each([
  ['api INFO listening port=8080', 'That is a line of output.'],
  ['the TLS certificate of api has expired', 'does not sound like any cause'],
  ['apiの調子が悪い', 'English'],
])('"%s" does not answer the question about a component', async (text, remark) => {
  const { say } = await paged('db-down');
  await say('diagnose image-tag');
  expect(await say(`diagnose ${text}`)).toContain(remark);
  expect(await say('status')).toContain('0 wrong guesses');
});

test('a guess that cost nothing cannot be disputed', async () => {
  const { say } = await paged('db-down');
  await say('diagnose oom-limit api', { as: 'bob' });
  for (const text of ['it is crashlooping', 'none of these']) await say(`diagnose ${text}`);
  expect(await say('diagnose oom-limit api')).not.toContain('dispute');
  expect(await say('dispute')).toContain('nothing to dispute');
  expect(await say('dispute', { as: 'bob' })).toContain('Dispute 1 is open');
});
