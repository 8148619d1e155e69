import { expect, test } from 'vitest';
import { ApiError } from '../../src/cluster/cluster.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { graphReply } from '../../src/commands/replies/graph.ts';
import { graphOf } from '../../src/game/graphs/graph.ts';
import { Collector } from '../../src/sandbox/measure/collector.ts';
import { eventsOf } from '../../src/sandbox/measure/measurements.ts';
import { readHistory } from '../../src/sandbox/traffic.ts';
import { render } from '../../src/terminal/render.ts';
import { memoryCluster } from '../support/memory-cluster.ts';
import { shop } from '../support/shop.ts';

const START = Date.parse('2030-01-01T00:00Z');
const time = (second) => new Date(START + second * 1000).toISOString();
const secondsOf = (events) => events.map(({ at }) => (at - START) / 1000);
const ORDER = 'INFO  POST /orders status=201 duration_ms=30';

/** A sandbox whose pods and logs the test writes. The bot's clock is `botAheadMs` ahead of the cluster's. */
function sandbox({ app = shop, botAheadMs = 0 } = {}) {
  const state = { second: 0, logs: {}, metrics: [] };
  const cluster = memoryCluster([], {
    now: () => START + state.second * 1000 + botAheadMs,
    async logs(pod, { previous, sinceSeconds }) {
      const lines = state.logs[previous ? `${pod} previous` : pod] ?? [];
      if (lines instanceof Error) throw lines;
      const recent = lines.filter(([second]) => second >= state.second - sinceSeconds);
      return recent.map(([second, text]) => `${time(second)} ${time(second)} ${text}\n`).join('');
    },
  });
  const { list } = cluster;
  cluster.list = async (kind) => {
    if (kind !== kinds.podMetrics) return list(kind);
    if (state.metrics instanceof Error) throw state.metrics;
    return state.metrics;
  };
  const pod = (name, { restartCount = 0, startedAt = -100 } = {}) => {
    const [component] = name.split('-');
    cluster.put({
      kind: 'Pod',
      metadata: { name, uid: name, labels: { app: component }, creationTimestamp: time(-100) },
      spec: { containers: [{ name: component, resources: { limits: { memory: '128Mi' } } }] },
      status: {
        containerStatuses: [{ name: component, restartCount, state: { running: { startedAt: time(startedAt) } } }],
      },
    });
  };
  const collector = new Collector(cluster, app, 60_000);
  const readAt = (second) => {
    state.second = second;
    return collector.read();
  };
  return { state, cluster, collector, pod, readAt };
}

test('each line counts once, and stays when its pod is replaced', async () => {
  const { state, cluster, pod, readAt } = sandbox();
  pod('api-old');
  state.logs['api-old'] = [
    [-1, ORDER],
    [0, 'ERROR POST /orders status=500 duration_ms=7'],
    [0.5, 'WARN  not ready status=503'],
  ];
  await readAt(1);
  await readAt(2);
  await cluster.delete(kinds.pods, 'api-old');
  pod('api-new');
  state.logs['api-new'] = [[3, ORDER]];
  expect(eventsOf(await readAt(3), 'api', 'requests')).toEqual([
    { at: START - 1000, failed: false, milliseconds: 30 },
    { at: START, failed: true, milliseconds: 7 },
    { at: START + 3000, failed: false, milliseconds: 30 },
  ]);
});

test('a restart keeps the last figures of the killed container, and starts a new line', async () => {
  const { state, pod, readAt } = sandbox();
  pod('api-1');
  state.logs['api-1'] = [[0, 'INFO  usage mem_mb=90']];
  await readAt(0);
  pod('api-1', { restartCount: 1, startedAt: 2 });
  state.logs['api-1 previous'] = [...state.logs['api-1'], [1, 'INFO  usage mem_mb=125']];
  state.logs['api-1'] = [[3, 'INFO  usage mem_mb=40 cpu_peak_m=9 thr_pct=0']];
  const [row] = graphOf(await readAt(3), shop, { panel: 'memory' }).chart.panels[0].rows;
  expect(row.lines.map((line) => line.map(({ value }) => value))).toEqual([[90, 125], [40]]);
  expect(row.limits).toEqual([{ from: START - 60_000, until: START + 3000, value: 128 }]);
});

test('lines that could not be read are caught up with', async () => {
  const { state, pod, readAt } = sandbox();
  pod('api-1');
  await readAt(0);
  state.logs['api-1'] = new ApiError(403, 'Forbidden', 'the API server is starting');
  await readAt(20);
  state.logs['api-1'] = [
    [5, ORDER],
    [30, ORDER],
  ];
  expect(secondsOf(eventsOf(await readAt(30), 'api', 'requests'))).toEqual([5, 30]);
});

test('a release is marked when it was made, and a rollback when it was seen', async () => {
  const { cluster, readAt } = sandbox();
  const replicaSet = (name, revision, second) =>
    cluster.put({
      kind: 'ReplicaSet',
      metadata: {
        name,
        uid: name,
        creationTimestamp: time(second),
        annotations: { 'deployment.kubernetes.io/revision': `${revision}` },
        ownerReferences: [{ name: 'api', controller: true }],
      },
    });
  replicaSet('a', 1, -500);
  replicaSet('b', 2, -10);
  await readAt(0);
  replicaSet('a', 3, -500);
  await readAt(9);
  const { releases } = await readAt(12);
  expect(releases).toEqual([
    { component: 'api', revision: 2, at: START - 10_000 },
    { component: 'api', revision: 3, at: START + 9000 },
  ]);
});

test("the graph ends at the cluster's present, even if the bot's clock is wrong", async () => {
  const { state, pod, readAt } = sandbox({ botAheadMs: 600_000 });
  pod('api-1');
  state.logs['api-1'] = [[0, ORDER]];
  expect(await readAt(0)).toMatchObject({ from: START - 60_000, until: START });
});

test('an app that reports nothing gets its usage from metrics-server', async () => {
  const app = { ...shop, logFigures: undefined };
  const { state, pod, readAt } = sandbox({ app });
  pod('api-1');
  state.logs['api-1'] = [[0, 'INFO  usage mem_mb=90']];
  const usage = { cpu: '31921430n', memory: '43816Ki' };
  state.metrics = [{ metadata: { name: 'api-1' }, timestamp: time(-5), containers: [{ name: 'api', usage }] }];
  await readAt(0);
  const { panels } = graphOf(await readAt(0), app, { component: 'api' }).chart;
  expect(panels.map(({ title }) => title)).toEqual(['Restarts', 'Memory per pod', 'CPU per pod']);
  expect(panels.slice(1).map(({ rows }) => rows[0].lines)).toEqual(
    [43, 32].map((value) => [[{ at: START - 5000, value }]]),
  );
});

test('without metrics-server, only what needs it is missing, and the reply says so', async () => {
  const { state, pod, readAt } = sandbox();
  for (const name of ['api-1', 'db-0']) pod(name);
  state.logs['api-1'] = [[0, 'INFO  usage mem_mb=90']];
  state.metrics = new ApiError(404, 'NotFound', 'the server could not find the requested resource');
  const measurements = await readAt(0);
  const answer = (query) => render(graphReply(graphOf(measurements, shop, query), query, shop), { colour: false });
  expect(answer({ panel: 'memory' })).toMatch(
    /Memory per pod: api \(max 90 MiB.*for .*\bdb\b.*no working metrics-server/s,
  );
  expect(answer({})).toContain('no working metrics-server');
  expect(answer({ panel: 'cpu', component: 'db' })).toBe(
    'No graph of cpu for db: this cluster has no working metrics-server.\n',
  );
  expect(answer({ panel: 'restarts' })).not.toContain('metrics-server');
});

test("the debrief's history keeps the outage when a player replaces the customer's pod", async () => {
  const { cluster, collector, state, pod, readAt } = sandbox();
  const [failed, completed] = ['ERROR checkout failed', 'INFO checkout completed'].map(
    (words) => `${words} duration_ms=9`,
  );
  pod('traffic-old');
  state.logs['traffic-old'] = [[1, failed]];
  await readAt(2);
  await cluster.delete(kinds.pods, 'traffic-old');
  pod('traffic-new');
  state.logs['traffic-new'] = [[5, completed]];
  await readAt(6);

  const running = { metadata: { name: 'traffic-new' }, status: { phase: 'Running' } };
  const present = {
    list: async () => [running],
    logs: async () => `${time(5)} ${completed}\n${time(7)} ${completed}\n`,
  };
  expect((await readHistory(present, shop, time(0), collector.customerLog())).requests).toMatchObject([
    { ok: false, agoMs: 6000 },
    { ok: true, agoMs: 2000 },
    { ok: true, agoMs: 0 },
  ]);
});
