// Gives each kubeconfig to kubectl and to kubedrill, and compares what servers on loopback saw. It uses no sandbox.
import { execFile } from 'node:child_process';
import { expect, test } from 'vitest';
import { askVersion, cases } from '../cluster/kubeconfig/cases/all.ts';
import { type Setup, setUp } from '../cluster/kubeconfig/setup.ts';
import { kubectlProgram } from './access.ts';

/** Resolves to kubectl's error, if there is one. */
function askKubectl({ env, api }: Setup): Promise<string | undefined> {
  // With no server in the kubeconfig, kubectl would otherwise try localhost:8080.
  const options = { env: { ...env, KUBERNETES_MASTER: `http://127.0.0.1:${api.plainPort}/fallback` } };
  return new Promise((resolve, reject) => {
    const kubectl = execFile(kubectlProgram, ['version', '--context', 'drill'], options, (error, _, stderr) => {
      if (error && typeof error.code !== 'number') reject(error);
      else resolve(error ? stderr : undefined);
    });
    kubectl.stdin.end();
  });
}

test.each(cases)('%s', async (_, { given, differs }) => {
  const setup = await setUp();
  async function outcome(ask: typeof askKubectl) {
    // Each starts from the same files, since a renewed OIDC token is saved.
    await given(setup);
    const error = await ask(setup);
    return { error, seen: { connects: error === undefined, ...setup.takeSeen() } };
  }
  const [kubectl, kubedrill] = [await outcome(askKubectl), await outcome(askVersion)];
  const errors = `kubectl: ${kubectl.error}\nkubedrill: ${kubedrill.error}`;
  if (differs) expect(kubedrill.seen, errors).not.toEqual(kubectl.seen);
  else expect(kubedrill.seen, errors).toEqual(kubectl.seen);
});
