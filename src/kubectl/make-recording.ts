import { ApiError, type Cluster, type ExecResult } from '../cluster/cluster.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { ConfigMap, Container, PersistentVolume, Pod, Table } from '../cluster/objects.ts';
import {
  type Answer,
  type ContainerRecord,
  commandKey,
  containerKey,
  kindKey,
  type Recording,
} from '../cluster/recording-file.ts';
import { labelMatcher, selectorText } from '../cluster/selectors.ts';
import { anonymize } from './anonymize.ts';
import { MISSING_PROGRAMS, planProgram, surroundingsOf } from './exec/allow-list.ts';
import { execBatch } from './exec/batch.ts';
import { type Place, timeoutNote } from './exec/plan.ts';
import { usualProbes } from './exec/usual-probes.ts';
import { containersOf, statusOf } from './pods.ts';
import { LIST_ENV, withoutSecrets } from './secrets.ts';

const LOG_LINES = 500;
/** The probes of one Service. Each may take its whole time again. */
const MOST_RETRIES = 6;

/** The other cluster-wide kinds say nothing about the sandbox. */
const RECORDED_KINDS = [
  ...Object.values(kinds).filter((kind) => kind.namespaced),
  ...[
    kinds.namespaces,
    kinds.nodes,
    kinds.nodeMetrics,
    kinds.persistentVolumes,
    kinds.storageClasses,
    kinds.priorityClasses,
  ],
];

/** Freezes what the cluster answers at this moment. */
export async function makeRecording(live: Cluster): Promise<Recording> {
  const cluster = withoutSecrets(live);
  const recordedAt = new Date(cluster.now()).toISOString();
  const [tables, serverVersion, ownRules, surroundings] = await Promise.all([
    Promise.all(RECORDED_KINDS.map(async (kind) => [kindKey(kind), await answerTo(tableOf(cluster, kind))] as const)),
    cluster.version(),
    cluster.ownRules(),
    surroundingsOf(cluster),
  ]);
  const recorded = <T>(kind: Kind): T[] => {
    const table = new Map(tables).get(kindKey(kind));
    return table && 'value' in table ? table.value.rows.map(({ object }) => object as T) : [];
  };
  const pods = recorded<Pod>(kinds.pods);
  const places = pods.flatMap((pod) =>
    containersOf(pod).map((container) => ({ ...surroundings, pods, pod, container })),
  );

  // Every log before any probe, so that the probes leave no trace in what is recorded.
  const logged = await Promise.all(
    places.map(async (place) => ({ place, logs: await logsOf(cluster, place.pod, place.container) })),
  );
  const probing = { cluster, configMaps: recorded<ConfigMap>(kinds.configMaps), byImage: new Map() };
  const containers = await Promise.all(
    logged.map(
      async ({ place, logs }): Promise<[string, ContainerRecord]> => [
        containerKey(place.pod.metadata.name, place.container.name),
        { ...logs, execs: await execsOf(probing, place) },
      ],
    ),
  );
  return anonymize({
    namespace: cluster.namespace,
    recordedAt,
    serverVersion,
    ownRules,
    tables: Object.fromEntries(tables),
    containers: Object.fromEntries(containers),
  });
}

/** A refusal is an answer too, and is played back as one. */
async function answerTo<T>(request: Promise<T>): Promise<Answer<T>> {
  try {
    return { value: await request };
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return { error: { status: error.status, reason: error.reason, message: error.message } };
  }
}

async function tableOf(cluster: Cluster, kind: Kind): Promise<Table> {
  const table = await cluster.table(kind, kind === kinds.namespaces ? { name: cluster.namespace } : {});
  // The only Lease names the process that holds the sandbox, and nobody holds a recording.
  if (kind === kinds.leases) return { ...table, rows: [] };
  if (kind !== kinds.persistentVolumes) return table;
  const rows = table.rows.filter(
    ({ object }) => (object as PersistentVolume).spec?.claimRef?.namespace === cluster.namespace,
  );
  return { ...table, rows };
}

async function logsOf(cluster: Cluster, pod: Pod, { name }: Container): Promise<Omit<ContainerRecord, 'execs'>> {
  const read = (previous: boolean): Promise<Answer<string>> =>
    answerTo(cluster.logs(pod.metadata.name, { container: name, previous, timestamps: true, tailLines: LOG_LINES }));
  const [log, previousLog] = await Promise.all([read(false), read(true)]);
  return { log, previousLog };
}

type Probed = [command: string[], answer: Answer<ExecResult>];

interface Probing {
  cluster: Cluster;
  configMaps: ConfigMap[];
  /** Whether a program is there depends only on the image, and each exec costs the node a process launch. */
  byImage: Map<string | undefined, Promise<Probed[]>>;
}

async function execsOf({ cluster, configMaps, byImage }: Probing, place: Place): Promise<ContainerRecord['execs']> {
  const { pod, container } = place;
  const alone = async (command: string[]): Promise<Probed> => [
    command,
    await answerTo(cluster.exec(pod.metadata.name, container.name, command)),
  ];
  // `ps` and `top` run first and alone, or they would list the other probes.
  const [, processes] = await alone(['ps']);
  if ('error' in processes) return processes;
  // A container that started after the snapshot would contradict it.
  if (!statusOf(pod, container.name)?.state?.running) return { value: {} };
  const top = await alone(['top', '-bn1']);

  const { local, network } = usualProbes(place, configMaps);
  // One at a time, since containerd mixes up the errors of execs that fail together.
  const askForPrograms = async (): Promise<Probed[]> => {
    const answers: Probed[] = [];
    for (const name of MISSING_PROGRAMS.keys()) answers.push(await alone(planProgram([name], place).command));
    return answers;
  };
  const ofImage = byImage.get(container.image) ?? askForPrograms();
  byImage.set(container.image, ofImage);
  const batchOf = async (inTurn: string[][], together: string[][]): Promise<[string[], ExecResult][]> => {
    const batch = await answerTo(execBatch(cluster, pod.metadata.name, container.name, { inTurn, together }));
    return 'value' in batch ? batch.value : [];
  };
  const [batch, environment, shared] = await Promise.all([batchOf(local, network), alone(LIST_ENV), ofImage]);
  const unheard = crowdedOut(batch, place);
  const again = unheard.length > 0 ? await batchOf(unheard, []) : [];
  // The container that was asked may have crashed at that moment, which says nothing about its image.
  const isAboutImage = shared.every(
    ([, answer]) => 'value' in answer || answer.error.message.includes('executable file'),
  );

  const answers: Probed[] = [
    [['ps'], processes],
    top,
    environment,
    ...(isAboutImage ? shared : await askForPrograms()),
    ...[...batch, ...again].map(([command, value]): Probed => [command, { value }]),
  ];
  return { value: Object.fromEntries(answers.map(([command, answer]) => [commandKey(command), answer])) };
}

/**
 * A Service with no endpoints refuses by ICMP, of which a node sends only a few at once. The probes that got none
 * timed out, which would point a player to a NetworkPolicy, so they are to be run again, one at a time.
 */
function crowdedOut(batch: [string[], ExecResult][], { services, pods }: Place): string[][] {
  const ready = pods.filter(({ status }) =>
    status?.conditions?.some((it) => it.type === 'Ready' && it.status === 'True'),
  );
  const refusing = services
    .filter(({ spec }) => {
      const isBackend = labelMatcher(selectorText({ matchLabels: spec?.selector }));
      return !ready.some(({ metadata }) => isBackend(metadata.labels));
    })
    .flatMap(({ metadata, spec }) => [metadata.name, spec?.clusterIP]);
  return batch
    .filter(([, result]) => timeoutNote(result) || result.stderr.includes('timed out'))
    .map(([command]) => command)
    .filter((command) => command.some((word) => refusing.includes(word.replace(/^http:\/\/|:\d.*/g, ''))))
    .slice(0, MOST_RETRIES);
}
