import type { Deployment, KubeObject, StatefulSet } from '../../cluster/objects.ts';
import { command } from '../command.ts';
import { parseDuration } from '../durations.ts';
import { integer, text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { fetchTargets, nothingFound, objectsOf, parseTargets } from '../targets.ts';
import { allowedWaitSeconds, noteStopped, waitUntil } from '../waiting.ts';

interface Progress {
  message: string;
  isDone?: boolean;
}

export const rolloutStatus = command({
  needs: 'read',
  flags: { selector: text('l'), watch: toggle('w'), timeout: text(), revision: integer() },
  async run(invocation) {
    const { flags, args, cluster, access, out } = invocation;
    const seconds = flags.watch === false ? 0 : allowedWaitSeconds(invocation, flags.timeout);
    const deadline = performance.now() + seconds * 1000;
    const targets = parseTargets(args);
    const { found, errors } = await fetchTargets(invocation, targets, { labelSelector: flags.selector });
    if (errors[0]) throw errors[0];
    if (objectsOf(found).length === 0) out.warn(nothingFound(cluster, targets));

    for (const { kind, table } of found) {
      for (const { object } of table.rows) {
        let lastMessage: string | undefined;
        const isDone = await waitUntil((deadline - performance.now()) / 1000, async () => {
          const current = lastMessage ? await cluster.get(kind, object.metadata.name) : object;
          checkRevision(current, flags.revision);
          const { message, isDone = false } = progressOf(current);
          if (message !== lastMessage) out.print(message);
          lastMessage = message;
          return isDone;
        });
        if (isDone || flags.watch === false) continue;
        const waitedFullTimeout = access === 'author' || parseDuration(flags.timeout ?? '0') === seconds;
        if (waitedFullTimeout && cluster.source === 'live')
          throw new KubectlError('timed out waiting for the condition');
        noteStopped(invocation, 'Waited', seconds);
      }
    }
  },
});

function checkRevision({ kind, metadata }: KubeObject, wanted = 0): void {
  const running = Number(metadata.annotations?.['deployment.kubernetes.io/revision'] ?? 0);
  if (kind !== 'Deployment' || wanted <= 0 || wanted === running) return;
  throw new KubectlError(`desired revision (${wanted}) is different from the running revision (${running})`);
}

function progressOf(workload: KubeObject): Progress {
  if (workload.kind === 'Deployment') return deploymentProgress(workload);
  if (workload.kind === 'StatefulSet') return statefulSetProgress(workload);
  throw new KubectlError(`no status viewer has been implemented for ${workload.kind}`);
}

function deploymentProgress({ metadata: { name, generation = 0 }, spec, status = {} }: Deployment): Progress {
  const {
    observedGeneration = 0,
    replicas = 0,
    updatedReplicas: updated = 0,
    availableReplicas: available = 0,
  } = status;
  const wanted = spec?.replicas ?? 1;
  const waiting = (reason: string): Progress => ({
    message: `Waiting for deployment "${name}" rollout to finish: ${reason}...`,
  });
  if (observedGeneration < generation) return { message: 'Waiting for deployment spec update to be observed...' };
  if (status.conditions?.some(({ reason }) => reason === 'ProgressDeadlineExceeded')) {
    throw new KubectlError(`deployment "${name}" exceeded its progress deadline`);
  }
  if (updated < wanted) return waiting(`${updated} out of ${wanted} new replicas have been updated`);
  if (replicas > updated) return waiting(`${replicas - updated} old replicas are pending termination`);
  if (available < updated) return waiting(`${available} of ${updated} updated replicas are available`);
  return { message: `deployment "${name}" successfully rolled out`, isDone: true };
}

function statefulSetProgress({ metadata: { generation = 0 }, spec, status }: StatefulSet): Progress {
  const { observedGeneration = 0, readyReplicas: ready = 0, updatedReplicas: updated = 0 } = status ?? {};
  const { replicas: wanted = 1, updateStrategy } = spec ?? {};
  if (updateStrategy?.type !== 'RollingUpdate') {
    throw new KubectlError('rollout status is only available for RollingUpdate strategy type');
  }
  if (observedGeneration < generation) return { message: 'Waiting for statefulset spec update to be observed...' };
  if (ready < wanted) return { message: `Waiting for ${wanted - ready} pods to be ready...` };
  if (updateStrategy.rollingUpdate) {
    const due = wanted - (updateStrategy.rollingUpdate.partition ?? 0);
    return updated < due
      ? {
          message: `Waiting for partitioned roll out to finish: ${updated} out of ${due} new pods have been updated...`,
        }
      : { message: `partitioned roll out complete: ${updated} new pods have been updated...`, isDone: true };
  }
  const { currentRevision, updateRevision, currentReplicas = 0 } = status ?? {};
  return currentRevision === updateRevision
    ? {
        message: `statefulset rolling update complete ${currentReplicas} pods at revision ${currentRevision}...`,
        isDone: true,
      }
    : {
        message: `waiting for statefulset rolling update to complete ${updated} pods at revision ${updateRevision}...`,
      };
}
