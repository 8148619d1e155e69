import { execFile } from 'node:child_process';
import { kubectlProgram } from '../access.ts';

export interface Credentials {
  context: string;
  kubeconfig: string;
}

export interface Printed {
  output: string;
  exitCode: number;
}

/** Runs a line, pipes and all, in a real shell with the real kubectl. */
export function realKubectl(line: string, namespace: string, { context, kubeconfig }: Credentials): Promise<Printed> {
  const kubectl =
    'program=$0 context=$1 namespace=$2; kubectl() { "$program" --context "$context" -n "$namespace" "$@"; }';
  const script = `set -o pipefail; exec 2>&1; ${kubectl}; kubectl ${line}`;
  const env = { ...process.env, KUBECONFIG: kubeconfig, TZ: 'UTC', LC_ALL: 'C' };
  return new Promise((resolve) => {
    execFile('bash', ['-c', script, kubectlProgram, context, namespace], { env, maxBuffer: 2 ** 26 }, (error, output) =>
      resolve({ output, exitCode: Number(error?.code ?? 0) }),
    );
  });
}
