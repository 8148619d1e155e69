import { type App, dependenciesOf } from '../../app/app.ts';
import { componentOfPod } from '../../app/workloads.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Pod } from '../../cluster/objects.ts';
import { runKubectl } from '../../kubectl/kubectl.ts';
import { adviceFor } from '../platform/advice.ts';

const LOG_LINES = 6;
const NEEDS_ROOT = /permission denied|not permitted|EACCES|EPERM|must be (run as )?root|runAsNonRoot/i;
const OUTGROWN = /exceeded quota: sandbox|violates PodSecurity|cannot (create|patch|delete) resource/;

/** About 40 seconds of crashes. */
const HOPELESS_RESTARTS = 3;

/** A container that keeps crashing, though all that it calls is ready. More waiting would not help. */
export async function hopelessCrash(cluster: Cluster, app: App): Promise<string | undefined> {
  const pods = await cluster.list<Pod>(kinds.pods, { labelSelector: '!job-name' });
  const unready = pods.filter(({ status }) => !status?.containerStatuses?.every(({ ready }) => ready));
  const [reason] = unready.flatMap((pod) => {
    const component = componentOfPod(app, pod) ?? pod.metadata.name;
    const needed = dependenciesOf(app, component).filter((name) => name !== component);
    if (unready.some((other) => needed.includes(componentOfPod(app, other) ?? ''))) return [];
    return (pod.status?.containerStatuses ?? []).flatMap(({ name, ready, restartCount, lastState }) => {
      const { reason = 'Error', exitCode } = lastState?.terminated ?? {};
      const isHopeless = !ready && restartCount >= HOPELESS_RESTARTS;
      return isHopeless ? `the container ${name} of ${component} keeps ending (${reason}, exit code ${exitCode})` : [];
    });
  });
  return reason;
}

/** The end of a log, with the values of Secrets hidden. */
async function logEnd(cluster: Cluster, target: string): Promise<string> {
  const { output, exitCode } = await runKubectl(`logs ${target} --tail=${LOG_LINES}`, {
    cluster,
    access: 'read',
  }).catch(() => ({ output: '', exitCode: 1 }));
  const lines = exitCode === 0 ? (output.match(/.{1,300}/g) ?? []).slice(-LOG_LINES) : [];
  return lines.length > 0 ? `\nThe end of \`logs ${target}\`:\n${lines.map((line) => `  ${line}`).join('\n')}` : '';
}

function adviceOn(app: App, facts: string, component: string | undefined): string {
  if (OUTGROWN.test(facts))
    return `If the app has changed, run \`kubedrill setup --app ${app.name}\` again as a cluster admin.`;
  if (component && NEEDS_ROOT.test(facts) && !app.components[component]?.needsRoot)
    return `If its image needs root, set \`needsRoot: true\` for ${component} in app.yaml, and run setup with --allow-root.`;
  if (/OOMKilled/.test(facts)) return `Raise the memory limit of ${component} in the app's folder.`;
  return 'It may need a real value in a Secret, or something outside the sandbox. An admin can add a Secret with the label kubedrill.io/keep=true, or run setup with --allow-egress.';
}

/** What a team needs in order to make its app start: the log of a container that fails, and what to try. */
export async function explainStartFailure(cluster: Cluster, app: App, reason: string): Promise<string> {
  const pods = await cluster.list<Pod>(kinds.pods).catch(() => []);
  const [failing] = pods
    .flatMap((pod) =>
      [...(pod.status?.initContainerStatuses ?? []), ...(pod.status?.containerStatuses ?? [])]
        .filter(({ ready, state, restartCount }) => !ready && (restartCount > 0 || state?.running))
        .map((status) => ({ pod, status })),
    )
    .sort((a, b) => b.status.restartCount - a.status.restartCount);
  if (OUTGROWN.test(reason)) return adviceOn(app, reason, undefined);
  if (!failing) {
    const log = await logEnd(cluster, `deploy/${app.customer.component}`);
    return log
      ? `${log}\nSee that the checks in app.yaml are right. ${adviceOn(app, '', undefined)}`
      : adviceFor(reason);
  }
  const { pod, status } = failing;
  const log = await logEnd(cluster, `${pod.metadata.name} -c ${status.name}`);
  const facts = `${reason} ${log} ${status.lastState?.terminated?.reason}`;
  return `${log}\n${adviceOn(app, facts, componentOfPod(app, pod))}`;
}
