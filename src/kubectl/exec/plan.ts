import type { Cluster, ExecResult } from '../../cluster/cluster.ts';
import type { Container, Pod, Service } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { limits } from '../limits.ts';

/** Where a program is to run, and what there is around it. */
export interface ExecTarget {
  namespace: string;
  pod: Pod;
  container: Container;
  pods: Pod[];
  services: Service[];
}

/** What really runs. It is built from checked parts, and spelled the same way however it was typed. */
export interface ExecPlan {
  command: string[];
  present?(result: ExecResult): ExecResult;
  /** The bot's note on the result. It gets the raw result, not that of `present`. */
  note?(result: ExecResult): string | undefined;
  /** The plan to use on a recording, which holds one form of each command. The other forms are derived from it. */
  recorded?: ExecPlan;
  /** The form that older recordings hold in place of this one. */
  older?: ExecPlan;
}

export type Run = (command: string[]) => Promise<ExecResult>;

export interface ProgramResult extends ExecResult {
  notes: string[];
}

/** The bot's own version of a program that images often lack. It runs other programs, and reports what they measured. */
export interface Equivalent {
  /** The program that does the measuring. */
  uses: string;
  answer(run: Run, source: Cluster['source']): Promise<ProgramResult>;
}

export type EquivalentPlanner = (args: string[], execTarget: ExecTarget) => Equivalent;

export type ProgramPlanner = (args: string[], execTarget: ExecTarget) => ExecPlan;

export function refuse(message: string): never {
  throw new KubedrillError('refused', message);
}

/** Runs a plan, or the form of it that a recording has. */
export async function runPlan(planned: ExecPlan, run: Run, source: Cluster['source']): Promise<ProgramResult> {
  const plan = (source === 'recording' && planned.recorded) || planned;
  try {
    const result = await run(plan.command);
    return { ...(plan.present?.(result) ?? result), notes: [plan.note?.(result) ?? ''] };
  } catch (error) {
    if (plan.older && error instanceof KubedrillError && error.code === 'not-recorded')
      return runPlan(plan.older, run, source);
    throw error;
  }
}

/** Runs a command under `timeout`. Only closing the connection would leave a hung program running in the pod. */
export function withTimeout(...command: string[]): string[] {
  return ['timeout', String(limits.networkSeconds), ...command];
}

export function hasTimeout(command: string[]): boolean {
  return command[0] === 'timeout';
}

export function timeoutNote({ exitCode }: ExecResult): string | undefined {
  const SIGTERM_EXITS = [124, 143];
  return SIGTERM_EXITS.includes(exitCode)
    ? `No answer in ${limits.networkSeconds} s, so the bot stopped it.`
    : undefined;
}
