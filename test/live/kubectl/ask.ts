import type { Cluster } from '../../../src/cluster/cluster.ts';
import { connect } from '../../../src/cluster/connect.ts';
import type { Access } from '../../../src/kubectl/command.ts';
import { runKubectl } from '../../../src/kubectl/kubectl.ts';
import { admin } from '../access.ts';
import type { Printed } from './real-kubectl.ts';

/** Runs a line through the bot, and keeps what the real kubectl has too. */
export async function ask(line: string, cluster: Cluster, access: Access = 'read'): Promise<Printed> {
  const { output, exitCode, preface } = await runKubectl(line, { cluster, access });
  return preface?.output ? { output: preface.output, exitCode: 1 } : { output, exitCode };
}

export function connectAsAdmin() {
  process.env.KUBECONFIG = admin.kubeconfig;
  return connect(admin.context);
}
