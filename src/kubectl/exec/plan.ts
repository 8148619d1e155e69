import type { ExecResult } from '../../cluster/cluster.ts';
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

export type ProgramPlanner = (args: string[], execTarget: ExecTarget) => ExecPlan;

export function refuse(message: string): never {
  throw new KubedrillError('refused', message);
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
