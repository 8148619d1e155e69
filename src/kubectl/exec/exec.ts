import { type ExecResult, hasStatus } from '../../cluster/cluster.ts';
import { allInOrder } from '../../common/all-in-order.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command, type Session } from '../command.ts';
import { text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { compileFilters, pipeOutput } from '../pipe/pipe.ts';
import { containerNamed, defaultContainer, parsePodReference, podsBehind } from '../pods.ts';
import { type ExecRequest, listPodsAndServices, planCommand } from './allow-list.ts';
import { networkPrograms } from './network-programs.ts';
import { type ExecTarget, hasTimeout, type ProgramResult, type Run, refuse, runPlan } from './plan.ts';

const NOT_IN_IMAGE = 'executable file not found';

const NEEDS_CONTAINER = 'exec needs a running container. "describe pod" says why this one is not.';

const NOT_FOUND = 127;

const ELSEWHERE = {
  live: 'To run a program beside this container, use "debug POD --target=CONTAINER --" in place of "exec POD --".',
  recording: 'To ask from a pod that has it, put "exec {example.clientWorkload} --" before the program.',
  none: '',
};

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
        'exec takes a pod, then "--", then a program: exec {example.clientWorkload} -- nslookup {example.service}',
      );
    }
    const { pod, ...podsAndServices } = await findPod(invocation, reference);
    const { name, remark } = flags.container ? { name: flags.container, remark: undefined } : defaultContainer(pod);
    const { phase } = pod.status ?? {};
    if (phase === 'Succeeded' || phase === 'Failed') {
      throw new KubectlError(`cannot exec into a container in a completed pod; current phase is ${phase}`);
    }

    const execTarget = { ...podsAndServices, pod, container: containerNamed(pod, name) };
    const request = access === 'author' ? planForAuthor(rest, execTarget, invocation) : planCommand(rest, execTarget);
    if (remark && !flags.quiet) out.warn(remark);
    const run: Run = (words) => cluster.exec(pod.metadata.name, name, words);
    await (request.equivalent
      ? execEquivalent(invocation, request, run, rest[0])
      : runRequest(invocation, request, run));
  },
});

/** The pod to run in, with the pods and Services that a program there may name. */
export async function findPod(session: Session, reference: string): Promise<Omit<ExecTarget, 'container'>> {
  // A bad name is refused before either request leaves.
  parsePodReference(reference);
  const [[pod], around] = await allInOrder([podsBehind(session, reference), listPodsAndServices(session.cluster)]);
  return { ...around, pod };
}

/**
 * Plans a command from a drill file, which may run anything. Where the allow-list accepts the command, its form is
 * used, because a drill's evidence must also be found in the recording.
 */
function planForAuthor(words: string[], execTarget: ExecTarget, { cluster }: Session): ExecRequest {
  const asTyped: ExecRequest = { plan: { command: words }, filters: [], stderr: 'shown' };
  // These run as typed, because a real shell, curl or dig does more than the allow-list's version.
  if (cluster.source === 'live' && /(sh|curl|dig)$/.test(words[0] ?? '')) return asTyped;
  try {
    return { ...planCommand(words, execTarget), equivalent: undefined };
  } catch (error) {
    if (error instanceof KubedrillError) return asTyped;
    throw error;
  }
}

/**
 * Shows what kubectl prints for a program that the image lacks, and then the answer of the bot's equivalent. If there
 * is no such answer, kubectl's error is the whole output, and a note says why.
 */
async function execEquivalent(session: Session, request: ExecRequest, run: Run, typed?: string): Promise<void> {
  const { out } = session;
  const [program] = request.plan.command;
  const missing = await run(request.plan.command).then(
    () => undefined,
    (error: unknown) => {
      if (!isMissingProgram(error)) throw asKubectlError(error, program);
      return asKubectlError(error, program) as KubectlError;
    },
  );
  // Behind a shell or `timeout`, the real error would have other words.
  if (!missing || typed !== program) return runRequest(session, request, run);
  try {
    await runRequest(session, request, run);
  } catch (error) {
    if (!(error instanceof KubedrillError) || error.code === 'cluster') throw error;
    throw new KubectlError(
      missing.message,
      `This image has no ${program}. The bot's own ${program} has no answer either. ${error.message}`,
    );
  }
  out.preface = {
    output: `error: ${missing.message}\n`,
    label: `That is what kubectl prints, because this image has no ${program}. ${out.preface?.label}`,
  };
}

export async function runRequest(session: Session, request: ExecRequest, run: Run): Promise<void> {
  await printAnswer(session, request, run);
  if (session.out.exitCode !== 0) session.out.warn(`command terminated with exit code ${session.out.exitCode}`);
}

/** Prints what the program printed, without kubectl's own line about its exit code. */
export async function printAnswer(session: Session, request: ExecRequest, run: Run): Promise<void> {
  const { out } = session;
  const filters = compileFilters(request.filters);
  const { stdout, stderr, exitCode, notes } = await answer(session, request, (words) =>
    runInImage(session, words, run),
  );
  out.write(stderr, 'stderr');
  out.write(stdout);
  out.exitCode = exitCode;
  for (const remark of notes) out.note(remark);
  await pipeOutput(out, filters, request.stderr);
}

/** A team's image may have few programs, or none. The error then names the missing one, and where to find it. */
async function runInImage({ cluster }: Session, words: string[], run: Run): Promise<ExecResult> {
  const program = words[hasTimeout(words) ? 2 : 0];
  const isNetworkProgram = Object.hasOwn(networkPrograms, program ?? '');
  const advice = ELSEWHERE[cluster.source === 'live' ? 'live' : isNetworkProgram ? 'recording' : 'none'];
  const lacking = (name = program): never => refuse(`This image has no ${name}. ${advice}`.trim());
  const result = await run(words).catch((error: unknown) => {
    if (!isMissingProgram(error)) throw asKubectlError(error, words[0]);
    if (hasTimeout(words)) lacking(`timeout, which the bot needs to run ${program}`);
    throw new KubectlError((asKubectlError(error, program) as KubectlError).message, advice || undefined);
  });
  const isNotFound = hasTimeout(words) && result.exitCode === NOT_FOUND && /^timeout: /.test(result.stderr);
  return isNotFound ? lacking() : result;
}

async function answer({ cluster, out }: Session, request: ExecRequest, run: Run): Promise<ProgramResult> {
  if (!request.equivalent) return runPlan(request.plan, run, cluster.source);
  const equivalent = request.equivalent.plan();
  const result = await equivalent.answer(run, cluster.source);
  const label = `Below is the bot's own ${request.equivalent.program}. It shows only what ${equivalent.uses} measured in the pod.`;
  out.preface = { label };
  return result;
}

/** Whether `printAnswer` failed because the container has stopped, or its pod is gone. */
export function isNotRunning(error: unknown): boolean {
  return hasStatus(error, 404) || (error instanceof KubectlError && error.note === NEEDS_CONTAINER);
}

function isMissingProgram(error: unknown): boolean {
  return hasStatus(error, 500) && error.message.includes(NOT_IN_IMAGE);
}

/** Turns a container runtime's failure into kubectl's text for it, which differs from that for an API error. */
function asKubectlError(error: unknown, program: string | undefined): unknown {
  if (hasStatus(error, 400)) return new KubectlError(`unable to upgrade connection: ${error.message}`, NEEDS_CONTAINER);
  if (!hasStatus(error, 500)) return error;
  if (error.message.includes(NOT_IN_IMAGE)) {
    // When two execs fail in one container at once, containerd can give each the other's error. Recordings keep that.
    const own = error.message.replace(/exec: "[^"]*"(?=: executable file not found)/, () => `exec: "${program}"`);
    return new KubectlError(`Internal error occurred: ${own}`);
  }
  const message = error.reason === 'InternalError' ? error.message : `unable to upgrade connection: ${error.message}`;
  return new KubectlError(`Internal error occurred: ${message}`, NEEDS_CONTAINER);
}
