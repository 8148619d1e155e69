import type { ExecResult } from '../../cluster/cluster.ts';
import type { Container, Pod, Service } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { limits } from '../limits.ts';

/** Where a program is to run, and what there is around it. */
export interface Place {
  namespace: string;
  pod: Pod;
  container: Container;
  pods: Pod[];
  services: Service[];
}

/** What really runs. It is built from checked parts, and spelled the same way however it was typed. */
export interface Plan {
  command: string[];
  present?(result: ExecResult): ExecResult;
  /** A remark on the result as it came, before `present`. */
  note?(result: ExecResult): string | undefined;
  /** A recording holds one form of each question, from which the other forms are derived. */
  recorded?: Plan;
  /** The form that older recordings hold in place of this one. */
  older?: Plan;
}

export type Program = (args: string[], place: Place) => Plan;

export function refuse(message: string): never {
  throw new KubedrillError('refused', message);
}

/** Closing the connection would leave a hung program running in the pod. */
export function bounded(...command: string[]): string[] {
  return ['timeout', String(limits.networkSeconds), ...command];
}

export function isBounded(command: string[]): boolean {
  return command[0] === 'timeout';
}

export function timeoutNote({ exitCode }: ExecResult): string | undefined {
  const SIGTERM_EXITS = [124, 143];
  return SIGTERM_EXITS.includes(exitCode)
    ? `No answer in ${limits.networkSeconds} s, so the bot stopped it.`
    : undefined;
}
