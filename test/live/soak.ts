// `npm run soak`. It takes too long for every run of the tests.
import { expect, test } from 'vitest';
import { seededRandom } from '../../src/common/random.ts';
import { mortalBot } from './crashing.ts';
import { SANDBOXES } from './sandbox.ts';

const KILLS = 50;
const SEED = Number(process.env.KUBEDRILL_TEST_SEED ?? 1);

const ROUNDS = [
  { drill: 'db-down', diagnosis: 'db-down db', fix: 'scale sts/db --replicas=1' },
  {
    drill: 'finalizer',
    diagnosis: 'finalizer db',
    fix: `patch pod db-0 --type=merge -p '{"metadata":{"finalizers":null}}'`,
  },
  { drill: 'wrong-hostname', diagnosis: 'wrong-hostname web', fix: 'rollout undo deploy/web' },
];
/** A round's phases, each with what begins it and about how many requests it makes. */
const PHASES = [
  [/started a drill/, 80],
  [/^DRILL/, 100],
  [/^Debrief/, 100],
];

test(`killed at ${KILLS} random moments, with the seed ${SEED}`, { timeout: 3_600_000 }, async () => {
  const random = seededRandom(SEED);
  const pick = (items) => items[Math.floor(random() * items.length)];
  const kills = Array.from({ length: KILLS }, () => {
    const [begins, length] = pick(PHASES);
    return { round: pick(ROUNDS), begins, count: Math.floor(random() * length) };
  });
  const outcomes = [];
  const lanes = SANDBOXES.map(async (namespace) => {
    const { killAt } = await mortalBot(namespace);
    for (let kill = kills.shift(); kill; kill = kills.shift()) {
      const { round, begins, count } = kill;
      let left: number | undefined;
      const outcome = await killAt((happening) => {
        if (begins.test(happening)) left ??= count;
        return left !== undefined && left-- <= 0;
      }, round);
      console.log(`${outcomes.push(outcome)}: ${round.drill}, ${count} after ${begins}: ${outcome}`);
    }
  });
  await Promise.all(lanes);
  expect(new Set(outcomes)).toEqual(new Set(['void', 'solved']));
});
