import { setTimeout as sleep } from 'node:timers/promises';
import type { App } from '../../app/app.ts';
import { componentOfPod } from '../../app/workloads.ts';
import { type Cluster, hasStatus } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Container, Pod, PodMetrics } from '../../cluster/objects.ts';
import { statusOf } from '../../kubectl/pods.ts';
import { parseQuantity } from '../../kubectl/quantity.ts';
import type { CustomerLog } from '../traffic.ts';
import { logFigureReader } from './log-figures.ts';
import { type ContainerSeries, eventsOf, type Measurements } from './measurements.ts';
import { ReleaseLog } from './releases.ts';

const POLL_MS = 3000;
/** A dead kubelet or metrics-server makes its requests hang. A poll goes on without them after this long. */
const SLOW_SOURCE_MS = 1500;
const SLOW_POLL_MS = 2000;
/** Without a limit, the kubelet would parse the whole log file for each request. */
const [LINES_PER_SECOND, MAX_LINES] = [100, 5000];
/** The series start at a random time in this range before the round, so that their start does not date the fault. */
const [MIN_LOOKBACK_MS, MAX_LOOKBACK_MS] = [60_000, 150_000];

interface Tracked {
  series: ContainerSeries;
  /** The timestamp of the last line that was read, and the bot's time when it was asked for. */
  lastLine: string;
  readAt: number;
  /** The restart count at the last read, and whether the container had ended by then. */
  readRun: number;
  hadEnded: boolean;
}

function inChartUnits({ memory, cpu }: Record<string, string> = {}): ContainerSeries['limits'] {
  return {
    memoryMiB: memory ? Math.round(parseQuantity(memory) / 2 ** 20) : undefined,
    millicores: cpu ? Math.round(parseQuantity(cpu) * 1000) : undefined,
  };
}

/** Keeps what Kubernetes forgets: the figures in the logs of replaced pods, earlier restarts, and earlier usage. */
export class Collector {
  readonly #cluster: Cluster;
  readonly #app: App;
  readonly #readLine: ReturnType<typeof logFigureReader>;
  readonly #tracked = new Map<string, Tracked>();
  readonly #releases = new ReleaseLog();
  readonly #running = new Map<unknown, Promise<void>>();
  /** These two are on the bot's clock. */
  readonly #from: number;
  #polledAt: number;
  /** How far the cluster's clock is ahead of the bot's, judging by the freshest log line. */
  #skewMs: number | undefined;
  #hasMetricsServer = true;

  constructor(cluster: Cluster, app: App, lookbackMs: number) {
    this.#cluster = cluster;
    this.#app = app;
    this.#readLine = logFigureReader(app);
    this.#polledAt = cluster.now();
    this.#from = this.#polledAt - lookbackMs;
  }

  /** Polls once more, and returns everything so far. If that poll is slow, the series end at the one before. */
  async read(): Promise<Measurements> {
    await Promise.race([this.poll(), sleep(SLOW_POLL_MS, undefined, { ref: false })]);
    const all: Measurements = structuredClone({
      from: this.#onClusterClock(this.#from),
      until: this.#onClusterClock(this.#polledAt),
      containers: [...this.#tracked.values()].map(({ series }) => series).sort((a, b) => a.createdAt - b.createdAt),
      releases: this.#releases.releases,
      hasMetricsServer: this.#hasMetricsServer,
    });
    // An app that was installed a moment ago has no earlier past.
    const [first] = eventsOf(all, this.#app.customer.component, 'requests');
    const from = Math.max(all.from, first ? first.at - (first.milliseconds ?? 0) : 0);
    return { ...all, from, releases: all.releases.filter(({ at }) => at >= from) };
  }

  /** What the synthetic customer has logged so far, in all its pods. It asks the cluster nothing. */
  customerLog(): CustomerLog {
    const { component, slowMs, followUp } = this.#app.customer;
    const measured = { containers: [...this.#tracked.values()].map(({ series }) => series) };
    return {
      requests: eventsOf(measured, component, 'requests').map(({ at, failed, milliseconds = Number.NaN }) => ({
        time: new Date(at).toISOString(),
        ok: !failed,
        slow: milliseconds >= slowMs,
        milliseconds,
      })),
      followUps: eventsOf(measured, component, 'followUps').map(({ at, ...result }) => ({
        time: new Date(at).toISOString(),
        ...result,
      })),
      ...(!followUp && { noFollowUps: true }),
    };
  }

  async poll(): Promise<void> {
    const began = this.#cluster.now();
    const pods = await this.#cluster.list<Pod>(kinds.pods);
    const ofApp = pods.filter((pod) => componentOfPod(this.#app, pod));
    const containers = ofApp.flatMap((pod) =>
      [...(pod.spec?.initContainers ?? []), ...(pod.spec?.containers ?? [])].map((container) =>
        this.#track(pod, container),
      ),
    );
    const work = [
      ...containers.map(({ pod, tracked }) => this.#unlessRunning(tracked, () => this.#readLog(pod, tracked))),
      this.#unlessRunning('metrics', () => this.#sampleUsage(containers)),
      this.#unlessRunning('releases', () => this.#releases.update(this.#cluster, () => this.#now())),
    ];
    await Promise.race([Promise.all(work), sleep(SLOW_SOURCE_MS, undefined, { ref: false })]);
    this.#polledAt = Math.max(this.#polledAt, began);
    for (const { tracked } of containers) tracked.series.lastSeenAt = this.#now();
  }

  #onClusterClock(time: number): number {
    return Math.round(time + (this.#skewMs ?? 0));
  }

  #now(): number {
    return this.#onClusterClock(this.#cluster.now());
  }

  /** Starts the work, unless it is still running from an earlier poll. After a failure, the next poll catches up. */
  #unlessRunning(key: unknown, work: () => Promise<void>): Promise<void> {
    const running =
      this.#running.get(key) ??
      work()
        .catch(() => undefined)
        .finally(() => this.#running.delete(key));
    this.#running.set(key, running);
    return running;
  }

  #track(pod: Pod, { name, resources }: Container): { pod: Pod; tracked: Tracked } {
    const { uid, creationTimestamp = '' } = pod.metadata;
    const createdAt = Date.parse(creationTimestamp);
    const tracked = this.#tracked.get(`${uid}/${name}`) ?? {
      series: {
        ...{ component: componentOfPod(this.#app, pod) ?? '', name, createdAt, lastSeenAt: createdAt },
        limits: inChartUnits(resources?.limits),
        ...{ restarts: [], requests: [], followUps: [], reported: [], sampled: [] },
      },
      ...{ lastLine: '', readAt: this.#from, readRun: 0, hadEnded: false },
    };
    this.#tracked.set(`${uid}/${name}`, tracked);
    const { restartCount = 0, state, lastState } = statusOf(pod, name) ?? {};
    const startedAt = Date.parse((state?.running ?? state?.terminated ?? lastState?.terminated)?.startedAt ?? '');
    const { restarts } = tracked.series;
    // A container that could not start has the start time 0.
    while (restarts.length < restartCount) restarts.push(startedAt > 0 ? startedAt : this.#now());
    return { pod, tracked };
  }

  async #readLog(pod: Pod, tracked: Tracked): Promise<void> {
    const { name: container } = tracked.series;
    const { restartCount = 0, state, lastState } = statusOf(pod, container) ?? {};
    const hasRestarted = restartCount > tracked.readRun;
    const hasEnded = !state?.running;
    if (hasEnded && (!(state?.terminated ?? lastState?.terminated) || (tracked.hadEnded && !hasRestarted))) return;
    const readAt = this.#cluster.now();
    const sinceSeconds = Math.ceil((readAt - tracked.readAt + POLL_MS) / 1000);
    const tailLines = Math.min(MAX_LINES, sinceSeconds * LINES_PER_SECOND);
    const read = (previous: boolean): Promise<string> =>
      this.#cluster.logs(pod.metadata.name, { container, previous, sinceSeconds, tailLines, timestamps: true });
    const earlier = hasRestarted ? await read(true).catch(() => '') : '';
    for (const line of `${earlier}\n${await read(false)}`.split('\n')) {
      const [timestamp = ''] = line.split(' ', 1);
      if (!/^\d{4}-/.test(timestamp) || timestamp <= tracked.lastLine) continue;
      tracked.lastLine = timestamp;
      const at = Date.parse(timestamp);
      this.#skewMs = Math.max(this.#skewMs ?? Number.NEGATIVE_INFINITY, at - this.#cluster.now());
      this.#readLine(tracked.series, at, line.slice(timestamp.length + 1));
    }
    Object.assign(tracked, { readAt, readRun: restartCount, hadEnded: hasEnded });
  }

  async #sampleUsage(containers: { pod: Pod; tracked: Tracked }[]): Promise<void> {
    const samples = await this.#cluster.list<PodMetrics & { timestamp: string }>(kinds.podMetrics).catch((error) => {
      if (hasStatus(error, 403, 404, 500, 503)) return undefined;
      throw error;
    });
    this.#hasMetricsServer = !!samples;
    for (const { pod, tracked } of containers) {
      const { name, sampled, createdAt } = tracked.series;
      const sample = samples?.find(({ metadata }) => metadata.name === pod.metadata.name);
      const usage = sample?.containers.find((container) => container.name === name)?.usage;
      const at = Date.parse(sample?.timestamp ?? '');
      if (usage && at > (sampled.at(-1)?.at ?? createdAt)) sampled.push({ at, ...inChartUnits(usage) });
    }
  }
}

/** Measures a live sandbox until the signal aborts. It resolves once it has read what the present pods remember. */
export async function startMeasuring(cluster: Cluster, app: App, signal: AbortSignal): Promise<Collector> {
  const collector = new Collector(cluster, app, MIN_LOOKBACK_MS + Math.random() * (MAX_LOOKBACK_MS - MIN_LOOKBACK_MS));
  // A round does not depend on its graphs, and a player who asks for one is told of the error.
  const poll = (): Promise<void> => collector.poll().catch(() => undefined);
  await poll();
  void (async () => {
    while (await sleep(POLL_MS, true, { signal, ref: false }).catch(() => false)) await poll();
  })();
  return collector;
}
