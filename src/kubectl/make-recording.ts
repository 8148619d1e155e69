import { ApiError, type Cluster, type ExecResult } from '../cluster/cluster.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { ConfigMap, Container, PersistentVolume, Pod, Table } from '../cluster/objects.ts';
import {
  type ContainerRecord,
  commandKey,
  containerKey,
  kindKey,
  type RecordedResponse,
  type Recording,
} from '../cluster/recording-file.ts';
import { labelMatcher, selectorText } from '../cluster/selectors.ts';
import { anonymize } from './anonymize.ts';
import { EQUIVALENTS, listPodsAndServices, presenceCheck } from './exec/allow-list.ts';
import { execBatch } from './exec/batch.ts';
import { commandsToRecord } from './exec/commands-to-record.ts';
import { errorBodyCommand } from './exec/http-fetch.ts';
import { isOwnApp } from './exec/own-app.ts';
import { type ExecTarget, timeoutNote } from './exec/plan.ts';
import { containersOf, statusOf } from './pods.ts';
import { LIST_ENV, withoutSecrets } from './secrets.ts';

const LOG_LINES = 500;
/** Enough for the commands that connect to one Service. Each retry may take its full timeout again. */
const MAX_RETRIES = 6;
/** A team's app can be large. With more at once, commands would time out for lack of CPU, or fill a container's memory. */
const CONTAINERS_AT_ONCE = 4;
const COMMANDS_AT_ONCE = 40;

/** Every namespaced kind, and the cluster-wide kinds that say something about the sandbox. */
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

/** Records what the cluster answers at this moment. */
export async function makeRecording(live: Cluster): Promise<Recording> {
  const cluster = withoutSecrets(live);
  const recordedAt = new Date(cluster.now()).toISOString();
  const [tables, serverVersion, ownRules, podsAndServices] = await Promise.all([
    Promise.all(
      RECORDED_KINDS.map(async (kind) => [kindKey(kind), await recordResponse(tableOf(cluster, kind))] as const),
    ),
    cluster.version(),
    cluster.ownRules(),
    listPodsAndServices(cluster),
  ]);
  const recorded = <T>(kind: Kind): T[] => {
    const table = new Map(tables).get(kindKey(kind));
    return table && 'value' in table ? table.value.rows.map(({ object }) => object as T) : [];
  };
  const pods = recorded<Pod>(kinds.pods);
  const execTargets = pods.flatMap((pod) =>
    containersOf(pod).map((container) => ({ ...podsAndServices, pods, pod, container })),
  );

  // Read every log before any exec, so that the execs leave no trace in the recorded logs.
  const logged = await Promise.all(
    execTargets.map(async (execTarget) => ({
      execTarget,
      logs: await logsOf(cluster, execTarget.pod, execTarget.container),
    })),
  );
  const recorder = { cluster, configMaps: recorded<ConfigMap>(kinds.configMaps), byImage: new Map() };
  // A container that keeps failing goes first, while it is still as the tables show it.
  const isReady = ({ pod, container }: ExecTarget): number => Number(!!statusOf(pod, container.name)?.ready);
  const waiting = execTargets.toSorted((a, b) => isReady(a) - isReady(b));
  const execs = new Map<ExecTarget, ContainerRecord['execs']>();
  const recordInTurn = async (): Promise<void> => {
    for (let next = waiting.shift(); next; next = waiting.shift()) execs.set(next, await execsOf(recorder, next));
  };
  await Promise.all(Array.from({ length: isOwnApp({ pods }) ? CONTAINERS_AT_ONCE : waiting.length }, recordInTurn));
  const containers = logged.map(({ execTarget, logs }): [string, ContainerRecord] => [
    containerKey(execTarget.pod.metadata.name, execTarget.container.name),
    { ...logs, execs: execs.get(execTarget) ?? { value: {} } },
  ]);
  return anonymize({
    namespace: cluster.namespace,
    recordedAt,
    serverVersion,
    ownRules,
    tables: Object.fromEntries(tables),
    containers: Object.fromEntries(containers),
  });
}

/** Returns a request's result or its API error. Both are recorded and played back. */
async function recordResponse<T>(request: Promise<T>): Promise<RecordedResponse<T>> {
  try {
    return { value: await request };
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    return { error: { status: error.status, reason: error.reason, message: error.message } };
  }
}

async function tableOf(cluster: Cluster, kind: Kind): Promise<Table> {
  const table = await cluster.table(kind, kind === kinds.namespaces ? { name: cluster.namespace } : {});
  // Leave out the only Lease: it names the process that holds the sandbox, and no process holds a recording.
  if (kind === kinds.leases) return { ...table, rows: [] };
  if (kind !== kinds.persistentVolumes) return table;
  const rows = table.rows.filter(
    ({ object }) => (object as PersistentVolume).spec?.claimRef?.namespace === cluster.namespace,
  );
  return { ...table, rows };
}

async function logsOf(cluster: Cluster, pod: Pod, { name }: Container): Promise<Omit<ContainerRecord, 'execs'>> {
  const read = (previous: boolean): Promise<RecordedResponse<string>> =>
    recordResponse(
      cluster.logs(pod.metadata.name, { container: name, previous, timestamps: true, tailLines: LOG_LINES }),
    );
  const [log, previousLog] = await Promise.all([read(false), read(true)]);
  return { log, previousLog };
}

type ExecRecord = [command: string[], answer: RecordedResponse<ExecResult>];

interface ExecRecorder {
  cluster: Cluster;
  configMaps: ConfigMap[];
  /**
   * The checks for missing programs, made once for each image.
   * The result depends only on the image, and an exec is costly.
   */
  byImage: Map<string | undefined, Promise<ExecRecord[]>>;
}

function lacksProgram(answer: RecordedResponse<ExecResult>): boolean {
  return 'error' in answer && answer.error.message.includes('executable file');
}

async function execsOf(
  { cluster, configMaps, byImage }: ExecRecorder,
  execTarget: ExecTarget,
): Promise<ContainerRecord['execs']> {
  const { pod, container } = execTarget;
  const alone = async (command: string[]): Promise<ExecRecord> => [
    command,
    await recordResponse(cluster.exec(pod.metadata.name, container.name, command)),
  ];
  // `ps` and `top` run first and alone, or they would list the other commands.
  const [, processes] = await alone(['ps']);
  const lacksPs = 'error' in processes && lacksProgram(processes);
  // An image with no shell has none of the other programs either.
  if ('error' in processes && (!lacksPs || 'error' in (await alone(['sh', '-c', 'true']))[1])) return processes;
  // A container that started after the snapshot would contradict it.
  if (!statusOf(pod, container.name)?.state?.running) return { value: {} };
  const top = await alone(['top', '-bn1']);

  const { local, network } = commandsToRecord(execTarget, configMaps);
  // One at a time, since containerd mixes up the errors of execs that fail together.
  const askForPrograms = async (): Promise<ExecRecord[]> => {
    const answers: ExecRecord[] = [];
    for (const name of EQUIVALENTS.keys()) answers.push(await alone(presenceCheck(name)));
    return answers;
  };
  const ofImage = byImage.get(container.image) ?? askForPrograms();
  byImage.set(container.image, ofImage);
  const batchOf = async (inTurn: string[][], together: string[][]): Promise<[string[], ExecResult][]> => {
    const batch = await recordResponse(execBatch(cluster, pod.metadata.name, container.name, { inTurn, together }));
    return 'value' in batch ? batch.value : [];
  };
  const atOnce = isOwnApp(execTarget) ? COMMANDS_AT_ONCE : network.length;
  const [batch, environment, shared] = await Promise.all([
    batchOf(local, network.slice(0, atOnce)),
    alone(LIST_ENV),
    ofImage,
  ]);
  for (let from = atOnce; from < network.length; from += atOnce)
    batch.push(...(await batchOf([], network.slice(from, from + atOnce))));
  const toRetry = timedOutByIcmpLimit(batch, execTarget);
  const errorBodies = batch.map(([command, result]) => errorBodyCommand(command, result)).filter((it) => !!it);
  const again = toRetry.length + errorBodies.length > 0 ? await batchOf(toRetry, errorBodies) : [];
  // The container that was asked may have crashed at that moment, which says nothing about its image.
  const isAboutImage = shared.every(([, answer]) => 'value' in answer || lacksProgram(answer));
  // The batch's shell complains about a missing program in its own words. kubectl would print the runtime's.
  const missing = [processes, ...shared.map(([, answer]) => answer)].find(lacksProgram);
  const asAlone = ([command, value]: [string[], ExecResult]): ExecRecord[] => {
    if (value.exitCode !== 127 || !/^sh: .*not found/.test(value.stderr)) return [[command, { value }]];
    return missing ? [[command, missing]] : [];
  };

  const answers: ExecRecord[] = [
    [['ps'], processes],
    top,
    environment,
    ...(isAboutImage ? shared : await askForPrograms()),
    ...[...batch, ...again].flatMap(asAlone),
  ];
  return { value: Object.fromEntries(answers.map(([command, answer]) => [commandKey(command), answer])) };
}

/**
 * Returns the commands to run again, one at a time. A Service with no endpoints refuses a connection by ICMP, which a
 * node rate-limits. The commands that got no ICMP reply timed out, which would wrongly suggest a NetworkPolicy.
 */
function timedOutByIcmpLimit(batch: [string[], ExecResult][], { services, pods }: ExecTarget): string[][] {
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
    .slice(0, MAX_RETRIES);
}
