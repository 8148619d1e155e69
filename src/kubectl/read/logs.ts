import { hasStatus, type LogOptions } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Pod } from '../../cluster/objects.ts';
import { KubedrillError, messageOf } from '../../common/errors.ts';
import { withCachedLookups } from '../cached-lookups.ts';
import { command, type Invocation } from '../command.ts';
import { parseDuration } from '../durations.ts';
import { limits } from '../limits.ts';
import { integer, text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { containerNamed, containersOf, defaultContainer, podsBehind } from '../pods.ts';
import { findKind } from '../resource-names.ts';
import { nothingFound } from '../targets.ts';
import { noteStopped } from '../waiting.ts';

const TAIL_WITH_SELECTOR = 10;

const logsFlags = {
  container: text('c'),
  previous: toggle('p'),
  follow: toggle('f'),
  tail: integer(),
  since: text(),
  'since-time': text(),
  timestamps: toggle(),
  selector: text('l'),
  'all-containers': toggle(),
  'all-pods': toggle(),
  prefix: toggle(),
  'limit-bytes': integer(),
  'ignore-errors': toggle(),
  'max-log-requests': integer(),
  'pod-running-timeout': text(),
};

type Logs = Invocation<typeof logsFlags>;

export const logs = command({
  needs: 'read',
  flags: logsFlags,
  async run(invocation) {
    invocation.out.keep = 'tail';
    // With the watch caches, the log is the only request. `-f` skips them: it is too slow to gain, or to run twice.
    if (!invocation.flags.follow) return withCachedLookups(invocation, printLogs);
    await printLogs(invocation);
    noteStopped(invocation, 'Followed', limits.waitSeconds);
  },
});

async function printLogs(invocation: Logs): Promise<void> {
  const { flags, cluster, out } = invocation;
  const options = logOptions(invocation);
  const sources = (await choosePods(invocation)).flatMap((pod) =>
    chooseContainers(invocation, pod).map((container) => ({ pod: pod.metadata.name, container })),
  );
  const answers = await Promise.allSettled(
    sources.map(({ pod, container }) => cluster.logs(pod, { ...options, container })),
  );
  for (const [index, answer] of answers.entries()) {
    const prefix = `[pod/${sources[index]?.pod}/${sources[index]?.container}] `;
    if (answer.status === 'fulfilled') {
      out.write(
        flags.prefix || flags['all-pods'] ? answer.value.replace(/[^\n]*\n|[^\n]+/g, `${prefix}$&`) : answer.value,
      );
      if (answer.value.startsWith('unable to retrieve container logs') && flags.previous) {
        out.note(
          'The container has not been restarted since it last ended. To see that run, use "logs" without --previous.',
        );
      }
    } else if (flags['ignore-errors']) {
      out.print(`error: ${messageOf(answer.reason)}`);
    } else {
      throw answer.reason;
    }
  }
}

function logOptions({ flags }: Logs): LogOptions {
  const { tail = flags.selector ? TAIL_WITH_SELECTOR : -1, since, 'since-time': sinceTime } = flags;
  if (since && sinceTime) throw new KubectlError('at most one of `sinceTime` or `sinceSeconds` may be specified');
  if (tail < -1) throw new KubectlError('--tail must be greater than or equal to -1');
  if (sinceTime && !(/^\d{4}-\d\d-\d\dT.*(Z|[+-]\d\d:\d\d)$/.test(sinceTime) && Date.parse(sinceTime))) {
    throw new KubedrillError('usage', `--since-time takes a time like 2026-01-31T09:00:00Z, not "${sinceTime}".`);
  }
  return {
    previous: flags.previous,
    timestamps: flags.timestamps,
    tailLines: tail < 0 ? undefined : tail,
    sinceSeconds: (since && Math.ceil(parseDuration(since))) || undefined,
    sinceTime,
    limitBytes: flags['limit-bytes'] || undefined,
    followSeconds: flags.follow ? limits.waitSeconds : undefined,
  };
}

async function choosePods(invocation: Logs): Promise<Pod[]> {
  const { flags, args, cluster, out } = invocation;
  const [reference] = args;
  if (flags.selector) {
    if (reference) throw new KubectlError('only a selector (-l) or a POD name is allowed');
    const pods = await cluster.list<Pod>(kinds.pods, { labelSelector: flags.selector });
    if (pods.length === 0) out.warn(nothingFound(cluster, [{ kind: kinds.pods }]));
    return pods;
  }
  if (reference === undefined || args.length > 2) {
    throw new KubedrillError(
      'usage',
      'logs takes one pod: logs NAME, logs {example.workload} or logs -l {example.selector}.',
    );
  }
  if (args[1] && findKind(reference)) out.note(`Did you mean "logs ${reference}/${args[1]}"?`);
  const pods = await podsBehind(invocation, reference).catch((error: unknown) => {
    if (!hasStatus(error, 404)) throw error;
    throw new KubectlError(`error from server (NotFound): ${error.message} in namespace "${cluster.namespace}"`);
  });
  if (flags['all-pods']) return pods;
  if (pods.length > 1) out.warn(`Found ${pods.length} pods, using pod/${pods[0].metadata.name}`);
  return [pods[0]];
}

function chooseContainers({ flags, args, out }: Logs, pod: Pod): string[] {
  const asked = flags.container ?? args[1];
  if (asked === undefined) {
    if (flags['all-containers'] || flags['all-pods']) return containersOf(pod).map(({ name }) => name);
    const { name, remark } = defaultContainer(pod);
    if (remark) out.warn(remark);
    return [name];
  }
  return [containerNamed(pod, asked).name];
}
