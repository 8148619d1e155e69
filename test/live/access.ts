import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, writeFileSync } from 'node:fs';
import { homedir, tmpdir } from 'node:os';
import { join } from 'node:path';

const namedContext = process.env.KUBEDRILL_TEST_CONTEXT;
const builtKubectl = join(process.env.XDG_CACHE_HOME ?? join(homedir(), '.cache'), 'kubedrill/bin/kubectl');

/** The folder of the cluster that `npm run cluster:up` runs. Undefined when another context is named. */
export const clusterState = namedContext
  ? undefined
  : `/tmp/kubedrill-cluster-${process.env.KUBEDRILL_CLUSTER_PORT ?? 16443}`;

export const kubectlProgram = clusterState ? builtKubectl : 'kubectl';

export const admin = {
  context: namedContext ?? 'test',
  kubeconfig: clusterState ? `${clusterState}/kubeconfig` : (process.env.KUBECONFIG ?? join(homedir(), '.kube/config')),
};

if (clusterState && !existsSync(admin.kubeconfig)) {
  throw new Error('There is no test cluster. Run `npm run cluster:up`, or name a context in KUBEDRILL_TEST_CONTEXT.');
}

/** The real kubectl, as a cluster admin. */
export function adminKubectl(...args: string[]): string {
  return execFileSync(kubectlProgram, ['--context', admin.context, ...args], {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'pipe'],
    maxBuffer: 2 ** 26,
    env: { ...process.env, KUBECONFIG: admin.kubeconfig },
  });
}

/** Settings under which kubedrill holds only the rights that the manifests give its service account. */
export function botAccess() {
  const { clusters } = JSON.parse(adminKubectl('config', 'view', '--minify', '--flatten', '-o', 'json'));
  const token = adminKubectl('-n', 'kubedrill', 'create', 'token', 'kubedrill', '--duration=6h').trim();
  const file = join(mkdtempSync(join(clusterState ?? tmpdir(), 'kubedrill-')), 'kubeconfig');
  const config = {
    apiVersion: 'v1',
    kind: 'Config',
    clusters,
    users: [{ name: 'bot', user: { token } }],
    contexts: [{ name: 'bot', context: { cluster: clusters[0].name, user: 'bot' } }],
  };
  writeFileSync(file, JSON.stringify(config), { mode: 0o600 });
  return { KUBECONFIG: file, KUBEDRILL_CONTEXT: 'bot' };
}

/** What `setup --node-drills` adds. */
const NODE_DRILLS = 'manifests/node-drills';

export function allowNodeDrills() {
  adminKubectl('apply', '--server-side', '--force-conflicts', '-f', NODE_DRILLS);
}

export function forbidNodeDrills() {
  adminKubectl('delete', '--ignore-not-found', '-f', NODE_DRILLS);
}
