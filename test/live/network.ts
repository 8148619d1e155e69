import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

const SCRIPT = 'test/tools/cluster/network.sh';

async function set(...setting: string[]): Promise<void> {
  await promisify(execFile)('bash', [SCRIPT, ...setting]);
}

/** Sets what pods are told about names outside the test cluster. It starts with NXDOMAIN. */
export const answerOutsideNames = (answer: 'NXDOMAIN' | 'SERVFAIL'): Promise<void> => set('outside-dns', answer);

/** Sets what the test cluster's NetworkPolicies do to a TCP connection that they deny. They start with `drop`. */
export const treatDeniedConnections = (verdict: 'drop' | 'reject'): Promise<void> => set('denied', verdict);

/** Starts or stops the test cluster's policy engine. Without it, NetworkPolicies are accepted and have no effect. */
export const enforcePolicies = (state: 'on' | 'off'): Promise<void> => set('policies', state);
