import { randomBytes } from 'node:crypto';
import type { ExecResult } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Container, EphemeralContainer, Pod } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command, type Session } from '../command.ts';
import { limits } from '../limits.ts';
import { text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { containerNamed, containersOf, statusOf } from '../pods.ts';
import { waitUntil } from '../waiting.ts';
import { planCommand } from './allow-list.ts';
import { findPod, runRequest, terminalFlags } from './exec.ts';
import { isCustomerPod } from './own-app.ts';
import { hasTimeout, refuse } from './plan.ts';

const START_SECONDS = 15;

const RESTRICTED = {
  runAsNonRoot: true,
  allowPrivilegeEscalation: false,
  capabilities: { drop: ['ALL'] },
  seccompProfile: { type: 'RuntimeDefault' },
};

export const debug = command({
  needs: 'read',
  flags: {
    ...terminalFlags,
    image: text(),
    target: text(),
    profile: text(),
    'image-pull-policy': text(),
    attach: toggle(),
    'share-processes': toggle(),
  },
  async run(invocation) {
    const {
      args: [reference, ...extraArgs],
      rest,
      flags,
      cluster,
      out,
    } = invocation;
    if (/^(no|nodes?)\//i.test(reference ?? ''))
      refuse('Debugging a node needs a privileged pod. Use "describe node".');
    if (!reference || extraArgs.length > 0 || rest.length === 0) {
      throw new KubedrillError(
        'usage',
        'debug takes a pod, then "--", then a program: debug POD -- nslookup {example.service}',
      );
    }
    const { pod, ...podsAndServices } = await findPod(invocation, reference);
    if (flags.target) containerNamed(pod, flags.target);
    const request = planCommand(rest, { ...podsAndServices, pod, container: { name: 'debugger' } });

    if (cluster.source === 'recording') {
      const container = flags.target ?? runningContainers(pod)[0]?.name;
      if (!container)
        throw new KubedrillError(
          'not-recorded',
          'No container of that pod was running when this was recorded. Try another pod.',
        );
      out.note(`A recording cannot start a debug container, so this output is from the container ${container}.`);
      return runRequest(invocation, request, (words) => cluster.exec(pod.metadata.name, container, words));
    }

    // Use an image that already runs here. An image that a player names could hold any code.
    // A team's images may have no programs at all, and the synthetic customer's has BusyBox.
    const pods = [...podsAndServices.pods.filter(isCustomerPod), pod, ...podsAndServices.pods];
    const image = pods.flatMap((each) => startedContainers(each, flags.target))[0]?.image;
    if (!image) refuse('debug uses the image of a container that has started, but no container has started.');
    if (!pod.status?.podIP || !/^(Running|Pending)$/.test(pod.status.phase ?? '')) {
      refuse(
        `${pod.metadata.name} is not running on a node, so there is nothing to attach to. "describe pod" says why.`,
      );
    }
    let containers = pod.spec?.ephemeralContainers?.length ?? 0;
    out.note(`The debug container runs ${image} under the restricted profile, whatever --image and --profile say.`);
    await runRequest(invocation, request, async (words) => {
      if (containers++ >= limits.debugContainersPerPod) {
        refuse(
          `That pod already has ${limits.debugContainersPerPod} debug containers, which cannot be removed. Use exec.`,
        );
      }
      return runOnce(invocation, pod.metadata.name, {
        name: `debugger-${randomBytes(3).toString('hex').slice(1)}`,
        image,
        command: hasTimeout(words) ? asChildOfShell(words) : words,
        targetContainerName: flags.target,
        securityContext: { ...RESTRICTED, runAsUser: pods.flatMap((each) => userIdsOf(each, flags.target))[0] },
      });
    });
  },
});

function runningContainers(pod: Pod): ReturnType<typeof containersOf> {
  return containersOf(pod).filter(({ name }) => statusOf(pod, name)?.state?.running);
}

/** The container that `--target` names, then the pod's main ones, then its init containers. */
function ownContainers({ spec }: Pod, target: string | undefined): Container[] {
  return [...(spec?.containers ?? []), ...(spec?.initContainers ?? [])].sort(
    (a, b) => Number(b.name === target) - Number(a.name === target),
  );
}

/** The containers that have started. Their images are on the node, and the pod's pull secrets work for them. */
function startedContainers(pod: Pod, target: string | undefined): Container[] {
  return ownContainers(pod, target).filter(({ name }) => {
    const { running, terminated, waiting } = statusOf(pod, name)?.state ?? {};
    return running || terminated || waiting?.reason === 'CrashLoopBackOff';
  });
}

/** The ids other than root's that a pod runs as. A platform may have set them on the pod, or on each container. */
function userIdsOf(pod: Pod, target: string | undefined): number[] {
  return ownContainers(pod, target).flatMap(
    ({ securityContext }) => (securityContext?.runAsUser ?? pod.spec?.securityContext?.runAsUser) || [],
  );
}

/**
 * Runs the program as a shell's child, because a container's first process ignores the signal that `timeout` sends.
 * The words are the script's arguments, which the shell does not interpret.
 */
function asChildOfShell(words: string[]): string[] {
  return ['sh', '-c', '"$@" & wait $! 2>/dev/null', 'sh', ...words];
}

async function runOnce({ cluster }: Session, pod: string, container: EphemeralContainer): Promise<ExecResult> {
  await cluster.addEphemeralContainer(pod, container);
  let state: { waiting?: { reason?: string; message?: string }; terminated?: { exitCode: number; message?: string } } =
    {};
  await waitUntil(START_SECONDS + limits.networkSeconds, async () => {
    state = statusOf(await cluster.get<Pod>(kinds.pods, pod), container.name)?.state ?? {};
    return state.terminated !== undefined;
  });
  if (!state.terminated) {
    const { reason = 'no status', message } = state.waiting ?? {};
    throw new KubectlError(`the debug container did not run: ${[reason, message].filter(Boolean).join(': ')}`);
  }
  const { exitCode, message } = state.terminated;
  return {
    stdout: await cluster.logs(pod, { container: container.name }),
    stderr: message ? `${message}\n` : '',
    exitCode,
  };
}
