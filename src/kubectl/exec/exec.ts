import { type ExecResult, hasStatus } from '../../cluster/cluster.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command, type Session } from '../command.ts';
import { text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { compileFilters, pipeOutput } from '../pipe/pipe.ts';
import { containerNamed, defaultContainer, podsBehind } from '../pods.ts';
import { type ExecRequest, listPodsAndServices, planCommand } from './allow-list.ts';
import type { ExecPlan, ExecTarget } from './plan.ts';

export const terminalFlags = { stdin: toggle('i'), tty: toggle('t'), quiet: toggle('q') };

export const exec = command({
  needs: 'read',
  flags: { ...terminalFlags, container: text('c'), 'pod-running-timeout': text() },
  async run(invocation) {
    const {
      args: [reference, ...extraArgs],
      rest,
      flags,
      cluster,
      access,
      out,
    } = invocation;
    if (!reference || extraArgs.length > 0 || rest.length === 0) {
      throw new KubedrillError(
        'usage',
        'exec takes a pod, then "--", then a program: exec deploy/{example.client} -- nslookup {example.server}',
      );
    }
    const [[pod], podsAndServices] = await Promise.all([
      podsBehind(invocation, reference),
      listPodsAndServices(cluster),
    ]);
    const { name, remark } = flags.container ? { name: flags.container, remark: undefined } : defaultContainer(pod);
    const { phase } = pod.status ?? {};
    if (phase === 'Succeeded' || phase === 'Failed') {
      throw new KubectlError(`cannot exec into a container in a completed pod; current phase is ${phase}`);
    }

    const execTarget = { ...podsAndServices, pod, container: containerNamed(pod, name) };
    const request = access === 'author' ? planForAuthor(rest, execTarget, invocation) : planCommand(rest, execTarget);
    if (remark && !flags.quiet) out.warn(remark);
    await runRequest(invocation, request, (words) => cluster.exec(pod.metadata.name, name, words));
  },
});

/**
 * Plans a command from a drill file, which may run anything. Where the allow-list accepts the command, its form is
 * used, because a drill's evidence must also be found in the recording.
 */
function planForAuthor(words: string[], execTarget: ExecTarget, { cluster }: Session): ExecRequest {
  const asTyped: ExecRequest = { plan: { command: words }, filters: [], stderr: 'shown' };
  // These run as typed, because a real shell, curl or dig does more than the allow-list's version.
  if (cluster.source === 'live' && /(sh|curl|dig)$/.test(words[0] ?? '')) return asTyped;
  try {
    return planCommand(words, execTarget);
  } catch (error) {
    if (error instanceof KubedrillError) return asTyped;
    throw error;
  }
}

type Run = (command: string[]) => Promise<ExecResult>;

export async function runRequest({ cluster, out }: Session, request: ExecRequest, run: Run): Promise<void> {
  const filters = compileFilters(request.filters);
  const [plan, answer] = await runPlan((cluster.source === 'recording' && request.plan.recorded) || request.plan, run);
  const result = plan.present?.(answer) ?? answer;
  out.write(result.stderr, 'stderr');
  out.write(result.stdout);
  out.exitCode = result.exitCode;
  out.note(plan.note?.(answer));
  await pipeOutput(out, filters, request.stderr);
  if (out.exitCode !== 0) out.warn(`command terminated with exit code ${out.exitCode}`);
}

/** Runs a plan, or its older form if a recording has only that. Returns the plan that ran, and its result. */
async function runPlan(plan: ExecPlan, run: Run): Promise<[ExecPlan, ExecResult]> {
  try {
    return [plan, await run(plan.command)];
  } catch (error) {
    if (plan.older && error instanceof KubedrillError && error.code === 'not-recorded') return runPlan(plan.older, run);
    throw asKubectlError(error, plan);
  }
}

/** Turns a container runtime's failure into kubectl's text for it, which differs from that for an API error. */
function asKubectlError(error: unknown, { command: [program], note }: ExecPlan): unknown {
  const needsContainer = 'exec needs a running container. "describe pod" says why this one is not.';
  if (hasStatus(error, 400)) return new KubectlError(`unable to upgrade connection: ${error.message}`, needsContainer);
  if (!hasStatus(error, 500)) return error;
  if (error.message.includes('executable file not found')) {
    // When two execs fail in one container at once, containerd can give each the other's error. Recordings keep that.
    const own = error.message.replace(/exec: "[^"]*"(?=: executable file not found)/, () => `exec: "${program}"`);
    return new KubectlError(`Internal error occurred: ${own}`, note?.({ stdout: '', stderr: '', exitCode: 127 }));
  }
  const message = error.reason === 'InternalError' ? error.message : `unable to upgrade connection: ${error.message}`;
  return new KubectlError(`Internal error occurred: ${message}`, needsContainer);
}
