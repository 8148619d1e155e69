import { stageRecording } from '../../src/sandbox/drill-recordings.ts';
import { readHistory } from '../../src/sandbox/traffic.ts';
import { manualClock } from './clock.ts';
import { drills, testGame } from './game.ts';
import { shop } from './shop.ts';

const LINES = {
  fine: ['INFO checkout completed duration_ms=20', 'INFO delivery confirmed waited_ms=1500'],
  errors: ['ERROR checkout failed duration_ms=20'],
  slow: ['INFO checkout completed duration_ms=900', 'INFO delivery confirmed waited_ms=1500'],
  backlog: ['INFO checkout completed duration_ms=20', 'WARN delivery overdue waited_ms=9000'],
};

const nextTurn = () => new Promise((resolve) => setImmediate(resolve));

/**
 * A paged round in which the test decides what customers see and whether the app is fixed. Reads come from the
 * drill's recording, and a write succeeds without changing it. The live tests show that real writes have these effects.
 */
export async function scriptedRound(id, customers = 'errors') {
  const drill = drills.find((each) => each.id === id);
  const recorded = await stageRecording(drill, drill.victims[0], 'kubedrill-1');
  const clock = manualClock();
  const app = { customers, problems: ['the cause is still there'], isDiagnosed: false };
  const log = [];
  const writeLog = (time) => log.push(...LINES[app.customers].map((line) => `${new Date(time).toISOString()} ${line}`));
  for (let ago = 10; ago >= 0; ago--) writeLog(clock.now() - ago * 1000);

  let writes = 0;
  const cluster = {
    ...recorded.cluster,
    source: 'live',
    logs: async (pod, options) => (pod.startsWith('traffic') ? log.join('\n') : recorded.cluster.logs(pod, options)),
    patch: async (kind, name) => ({ ...(await recorded.cluster.get(kind, name)), spec: { writes: ++writes } }),
  };
  const repair = {
    noteDiagnosis: () => (app.isDiagnosed = true),
    problems: async () => app.problems,
    restore: async () => ({ kind: undefined, name: drill.victims[0] }),
    async recovered(signal) {
      for (let steadyForMs = 0; steadyForMs < 10_000; steadyForMs = app.problems.length > 0 ? 0 : steadyForMs + 1000)
        await clock.sleep(1000, signal);
      return { steadyForMs: 10_000 };
    },
  };
  const sandbox = {
    namespace: 'kubedrill-1',
    lost: new AbortController().signal,
    failedDrills: { among: async () => new Map(), track: (_, staging) => staging },
    reserve: async () => undefined,
    release: async () => undefined,
    stage: async () => ({
      ...recorded,
      cluster,
      repair: drill.fix.length > 0 ? repair : undefined,
      history: () => readHistory(cluster, shop, undefined),
    }),
  };
  const catalog = drills.map((each) => (each === drill ? { ...drill, victims: drill.victims.slice(0, 1) } : each));
  const table = testGame({ clock, drills: catalog, sandboxes: { acquire: async () => sandbox } });
  await table.say(`start ${id}`);

  /** Lets time pass, and returns what the channel is told meanwhile. */
  async function pass(seconds, changes = {}) {
    Object.assign(app, changes);
    const seen = table.posted.length;
    for (let second = 0; second < seconds; second++) {
      writeLog(clock.now() + 1000);
      clock.advance(1);
      await nextTurn();
    }
    return table.posted.slice(seen).join('');
  }
  return { ...table, app, pass };
}
