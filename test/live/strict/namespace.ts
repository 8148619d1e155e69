// A namespace as a platform team hands it out: a LimitRange, a quota on CPU limits, a user id that the platform
// chooses, images only from its own registry, and a controller that keeps a ConfigMap in place.
import { spawn } from 'node:child_process';
import { admin, adminKubectl, kubectlProgram } from '../access.ts';
import { kubectlIn } from '../state.ts';

const FOLDER = 'test/live/strict';

export const ASSIGNED_USER = 1000680000;
export const MIRROR = 'registry.example/mirror';

/** What an admin sets for such a namespace. */
export const mirrorSettings = {
  KUBEDRILL_IMAGES: `node:22-alpine=${MIRROR}/node:22-alpine,postgres:17-alpine=${MIRROR}/postgres:17-alpine`,
  KUBEDRILL_PULL_SECRETS: 'mirror-login',
};

/** Like trust-manager, but its ConfigMap has no label or owner that would give it away. Returns how to stop it. */
function republish(namespace, name) {
  const create = () => kubectlIn(namespace)(`create configmap ${name} --from-literal=ca.crt=certificate`);
  create();
  const watch = `--context ${admin.context} -n ${namespace} get configmap ${name} --watch-only --output-watch-events`;
  const watcher = spawn(kubectlProgram, watch.split(' '), { env: { ...process.env, KUBECONFIG: admin.kubeconfig } });
  watcher.stdout.on('data', (lines) => String(lines).includes('DELETED') && create());
  return () => {
    watcher.stdout.removeAllListeners('data');
    watcher.kill();
  };
}

/** Returns how to remove it. */
export function createStrictNamespace(name) {
  const kubectl = kubectlIn(name);
  adminKubectl('apply', '-f', `${FOLDER}/policies.yaml`);
  kubectl(`delete namespace ${name} --ignore-not-found`);
  kubectl(`create namespace ${name}`);
  kubectl(`label namespace ${name} kubedrill.io/sandbox=true platform.example/tier=strict`);
  kubectl(`apply -f ${FOLDER}/limits.yaml`);
  kubectl(
    'create secret docker-registry mirror-login --docker-server=registry.example --docker-username=mirror --docker-password=mirror-password',
  );
  const stopController = republish(name, 'company-trust-bundle');
  return () => {
    stopController();
    kubectl(`delete namespace ${name}`);
  };
}
