import { execFileSync } from 'node:child_process';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { limits } from '../../src/kubectl/limits.ts';
import { SEEDED } from '../kubectl/seeded.ts';
import { testGame } from '../support/game.ts';

async function playing(drill = 'false-alarm') {
  const { say, query } = testGame();
  await say(`start ${drill}`);
  const ran = () => query("SELECT text FROM actions WHERE kind = 'command' ORDER BY id").map(({ text }) => text);
  return { say, query, ran };
}

test('the commands that run are those that sh would run', async () => {
  const { say, ran } = await playing();
  const inSh = {
    'get sts': 'true',
    'get pod nope': 'false',
    'get sts | grep nope': 'true | false',
    'get pod nope | wc': 'false | true',
    'get pods --nope': 'false',
  };
  const step = fc.tuple(fc.constantFrom(';', ' && ', '||', ' &&\n', '\n'), fc.constantFrom(...Object.keys(inSh)));
  for (const steps of await fc.sample(fc.array(step, { minLength: 2, maxLength: 5 }), { ...SEEDED, numRuns: 30 })) {
    const join = (spell) => steps.map(([joiner, line], at) => (at > 0 ? joiner : '') + spell(line)).join('');
    const script = `${join((line) => `{ echo '${line}'; ${inSh[line]}; }`)}; true`;
    const before = ran().length;
    await say(join((line) => line));
    expect(ran().slice(before)).toEqual(execFileSync('sh', ['-c', script], { encoding: 'utf8' }).trim().split('\n'));
  }
});

test.each([
  ['kubectl get sts && k get svc; get cm;', ['get sts', 'k get svc', 'get cm']],
  ['/kget sts &amp;&amp; /kget svc', ['get sts', 'get svc']],
  ['events;version', ['events', 'version']],
  ['kevents;version', ['events', 'version']],
  ['`get sts`; `get svc`', ['get sts', 'get svc']],
  [
    "```\n$ kubectl get sts # it's one; two\n\n  $ kubectl get svc\n  -o wide\n```",
    ['get sts', '$ kubectl get svc\n  -o wide'],
  ],
  [
    `get sts | grep -e 'a;b' -e "c && d" -e e\\;f; version`,
    [`get sts | grep -e 'a;b' -e "c && d" -e e\\;f`, 'version'],
  ],
  ['get sts 2>&1 |\n wc && logs $(get pod db-0 -o name)', ['get sts 2>&1 |\n wc', 'logs $(get pod db-0 -o name)']],
  ['get sts; helm list; hint; get svc', ['get sts', 'get svc']],
])('%j is in the timeline as %j', async (line, commands) => {
  const { say, ran } = await playing();
  await say(line);
  expect(ran()).toEqual(commands);
});

test('each output comes below its command, and a skipped command is named', async () => {
  const { say } = await playing();
  expect(await say('get sts -o name; get pod nope && get svc')).toMatch(
    /get sts -o name.*statefulset.apps\/db\n.*get pod nope.*not found\n.*Did not run `?get svc`?, because .* failed/s,
  );
});

test('a joined command earns the evidence that it earns alone', async () => {
  const evidence = async (...lines: string[]) => {
    const { say, query } = await playing('db-down');
    for (const line of lines) await say(line);
    return query("SELECT evidence FROM actions WHERE kind = 'command' ORDER BY id").map((row) => row.evidence);
  };
  const lines = ['version', 'get sts', 'logs deploy/api', 'get endpoints db'];
  const alone = await evidence(...lines);
  expect(Math.max(...alone)).toBeGreaterThan(0);
  expect(await evidence(lines.join('; '))).toEqual(alone);
});

test.each([
  ['get sts &&', '"&&" needs a command on each side'],
  ['get sts;; get svc', '";" needs a command on each side'],
  ["get sts; get svc -l 'a", 'never closed'],
  ['get sts; get svc > out', 'no files here'],
  ['get sts; get svc & get cm', 'background'],
  ['rollout restart deploy\napi', 'There is no command "api"'],
  ['POD=$(get pods -o name); logs $POD', 'There are no variables'],
  ['version;'.repeat(limits.commandsPerLine + 1), `the limit is ${limits.commandsPerLine}`],
])('%j runs nothing', async (line, why) => {
  const { say, ran } = await playing();
  expect(await say(line)).toContain(why);
  expect(ran()).toEqual([]);
});

test('the commands of a line share the limit on output', async () => {
  const { say } = await playing();
  const huge = `get cm${' shop-code'.repeat(limits.targets)} -o json`;
  const answer = await say(`${huge}; ${huge}`);
  expect(answer).toContain('a line prints at most');
  expect(answer.length).toBeLessThan(limits.outputCharacters * 1.01);
});

test.each(['', '-u '])('diff %s<(A) <(B) prints what diff prints', async (flag) => {
  const { say, ran } = await playing('image-tag');
  const commands = [1, 2].map((revision) => `rollout history deploy/api --revision=${revision}`);
  const [A, B] = [await say(commands[0]), await say(commands[1])];
  const script = `diff ${flag}<(echo "$A") <(echo "$B") | grep -v '^[-+]\\{3\\} /'`;
  const expected = execFileSync('bash', ['-c', script], { encoding: 'utf8', env: { ...process.env, A, B } });

  expect((await say(`diff ${flag}<(kubectl ${commands[0]}) <(k ${commands[1]})`)).trim()).toBe(expected.trim());
  expect(ran()).toHaveLength(4);
});

test.each([
  ['diff <(get sts) <(get sts)', 'The two outputs are the same.'],
  ['diff <(get sts) <(get pod nope)', 'pods "nope" not found'],
  ['diff <(get sts)', 'diff compares the output of two commands'],
  ['diff <(get sts) <(get svc) | head', 'Nothing can follow diff'],
  ['diff <(get sts) <(giveup)', 'Only kubectl commands'],
])('%s', async (line, expected) => {
  expect(await (await playing()).say(line)).toContain(expected);
});
