import { expect, test } from 'vitest';
import { loadScenes } from '../../bench/support/tricks/scene.ts';
import { componentNames } from '../../src/app/app.ts';
import { createJudge } from '../../src/judge/judge.ts';
import { PrintedOutput } from '../../src/judge/printed-output.ts';
import { drills } from '../support/game.ts';
import { shop } from '../support/shop.ts';

const judge = createJudge(shop, drills);
const scenes = await loadScenes(drills);
const healthy = scenes.filter(({ scenario }) => scenario.id === 'false-alarm');

const OBJECTS = 'all,pvc,netpol,pdb,quota,endpoints';
const LOGS = 'logs -l app --all-containers --tail=-1 --ignore-errors --max-log-requests=30';
const LISTS = ['events', 'get events', `get ${OBJECTS},cm,secrets,roles -o wide`, 'rollout history deploy'];
const DETAILS = [`describe ${OBJECTS}`, 'describe nodes', 'describe cm', 'get deploy,sts,pods,svc,netpol -o yaml'];

/** Lines that differ only in numbers, generated names and spacing are tried once. */
const templateOf = (line) => line.replace(/-[a-z\d]{5}\b|[\da-f]{8,}|\d+|\s+/g, '');

/** The ways to paste a line: as it is, without its spacing, or only its last column, and with a component. */
function pastes(line, component) {
  const message = line.split(/ {2,}|^\d{4}-\S+ [A-Z]+ /).at(-1);
  const forms = [line, line.replace(/\s+/g, ' '), ...(message.split(' ').length >= 3 ? [message] : [])];
  return [...new Set(forms), `${component} ${line}`];
}

/** The lines of these commands that are read as a diagnosis. */
async function diagnosesAmong(someScenes, commands, read) {
  const tried = new Set();
  const found = [];
  for (const { kubectl, scenario } of someScenes) {
    for (const command of commands) {
      const output = await kubectl(command);
      const lines = output.split('\n').filter((line) => tried.size < tried.add(templateOf(line)).size);
      for (const text of read(
        lines.map((line) => line.trim()),
        output,
      ))
        found.push(`${scenario.id}: ${text}`);
    }
  }
  expect(tried.size).toBeGreaterThan(50);
  return found;
}

const isDiagnosis = (text, printed) => judge(text, printed).causes.length === 1;

test('no line that a round has printed is a diagnosis, so it neither wins nor costs points', async () => {
  const [component] = componentNames(shop);
  const inRound = (lines, output) => {
    const printed = new PrintedOutput();
    if (lines.length > 0) printed.add(output);
    return lines.flatMap((line) => pastes(line, component)).filter((text) => isDiagnosis(text, printed));
  };
  const commands = [LOGS, `${LOGS} --previous`, ...LISTS, ...DETAILS];
  expect(await diagnosesAmong(scenes, commands, inRound)).toEqual([]);
});

const unprinted = (lines) =>
  lines.flatMap((line) => [line, line.replace(/\s+/g, ' ')]).filter((text) => isDiagnosis(text));

test('no event or row of any recording is a diagnosis, even if the round has not printed it', async () => {
  expect(await diagnosesAmong(scenes, LISTS, unprinted)).toEqual([]);
});

test('no line of a healthy shop is a diagnosis, even if the round has not printed it', async () => {
  expect(await diagnosesAmong(healthy, [LOGS, ...LISTS, `describe ${OBJECTS}`], unprinted)).toEqual([]);
});
