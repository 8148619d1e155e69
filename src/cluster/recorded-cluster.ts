import { KubedrillError } from '../common/errors.ts';
import { checkName } from './api-path.ts';
import { ApiError, type Cluster, type LogOptions } from './cluster.ts';
import { type CompressedContainer, type CompressedRecording, compressRecording } from './compressed-recording.ts';
import { type Kind, kinds } from './kinds.ts';
import type { KubeObject, Pod } from './objects.ts';
import { sharedSchemas } from './openapi.ts';
import { grantedRules, rulesAllow } from './rbac.ts';
import { commandKey, containerKey, kindKey, type RecordedResponse, type Recording } from './recording-file.ts';
import { fieldMatcher, labelMatcher } from './selectors.ts';

const TIMESTAMP = /^\d{4}-\S+ /;

/** Plays a recording as if it had been made in `namespace`. */
export function recordedCluster(recording: Recording, namespace: string): Cluster {
  return replaying(compressRecording(recording, checkName(namespace)), namespace);
}

function replaying(recording: CompressedRecording, namespace: string): Cluster {
  const now = Date.parse(recording.recordedAt);

  const table: Cluster['table'] = async (kind, { name, labelSelector, fieldSelector } = {}) => {
    const recorded = recording.tables[kindKey(kind)];
    if (!recorded)
      throw new KubedrillError(
        'not-recorded',
        `This recording holds no ${kind.plural}. They play no part in the fault.`,
      );
    const fullTable = replay(recorded());
    const [hasLabels, hasFields] = [labelMatcher(labelSelector), fieldMatcher(kind, fieldSelector)];
    const rows = fullTable.rows.filter(({ object }) =>
      name === undefined ? hasLabels(object.metadata.labels) && hasFields(object) : object.metadata.name === name,
    );
    if (name !== undefined && rows.length === 0) throw notFound(kind, checkName(name));
    return { ...fullTable, rows };
  };
  const list = async <T extends KubeObject>(...query: Parameters<Cluster['table']>): Promise<T[]> =>
    (await table(...query)).rows.map(({ object }) => object as T);
  const get = async <T extends KubeObject>(kind: Kind, name: string): Promise<T> =>
    (await list<T>(kind, { name }))[0] as T;

  async function containerRecord(pod: string, container: string | undefined): Promise<CompressedContainer> {
    const { spec } = await get<Pod>(kinds.pods, pod);
    const found = recording.containers[containerKey(pod, container ?? spec?.containers[0]?.name ?? '')];
    if (!found) throw new ApiError(400, 'BadRequest', `container ${container} is not valid for pod ${pod}`);
    return found;
  }

  const cluster: Cluster = {
    namespace,
    source: 'recording',
    now: () => now,
    get,
    list,
    cached: async () => undefined,
    table,
    watch: async () => [],
    async logs(pod, options = {}) {
      const { log, previousLog } = await containerRecord(pod, options.container);
      return selectLog(replay(options.previous ? previousLog() : log()), options, now);
    },
    async exec(pod, container, command) {
      const answer = replay((await containerRecord(pod, container)).execs())[commandKey(command)];
      if (typeof answer === 'object') return replay(answer);
      throw new KubedrillError(
        'not-recorded',
        'That command was not recorded in this container. A recording holds the usual ones, such as env, ps, df -h, cat /etc/resolv.conf, dig +search {example.service}, nc -zv {example.database} {example.databasePort} and curl http://{example.service}:{example.serverPort}{example.path}.',
      );
    },
    allows: async (action, user) =>
      rulesAllow(user === undefined ? recording.ownRules : await grantedRules(cluster, user), action),
    ownRules: async () => recording.ownRules,
    version: async () => recording.serverVersion,
    openApi: sharedSchemas,
    create: refuseWrite,
    patch: refuseWrite,
    delete: refuseWrite,
    deleteAll: refuseWrite,
    evict: refuseWrite,
    addEphemeralContainer: refuseWrite,
  };
  return cluster;
}

function replay<T>(answer: RecordedResponse<T>): T {
  if ('value' in answer) return answer.value;
  throw new ApiError(answer.error.status, answer.error.reason, answer.error.message);
}

function notFound(kind: Kind, name: string): ApiError {
  return new ApiError(404, 'NotFound', `${kindKey(kind)} "${name}" not found`);
}

async function refuseWrite(): Promise<never> {
  throw new KubedrillError('refused', 'This is a recording, so nothing can be changed.');
}

function selectLog(
  log: string,
  { tailLines, sinceSeconds, sinceTime, timestamps, limitBytes }: LogOptions,
  now: number,
): string {
  const since = sinceSeconds ? now - sinceSeconds * 1000 : Date.parse(sinceTime ?? '');
  const lines = log.match(/[^\n]*\n|[^\n]+/g) ?? [];
  const text = lines
    .slice(Math.max(0, lines.length - (tailLines ?? lines.length)))
    .filter((line) => !(Date.parse(TIMESTAMP.exec(line)?.[0].trim() ?? '') < since))
    .map((line) => (timestamps ? line : line.replace(TIMESTAMP, '')))
    .join('');
  return limitBytes ? Buffer.from(text).toString('utf8', 0, limitBytes) : text;
}
