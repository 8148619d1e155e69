import { kinds } from '../../src/cluster/kinds.ts';
import { recordedCluster } from '../../src/cluster/recorded-cluster.ts';
import { loadRecording } from '../../src/cluster/recording-file.ts';
import { listPodsAndServices } from '../../src/kubectl/exec/allow-list.ts';
import { FailedDrills } from '../../src/sandbox/failed-drills.ts';
import { takeBaseline } from '../../src/sandbox/fix/baseline.ts';
import { guardWrites } from '../../src/sandbox/fix/write-guard.ts';
import { manifestOf } from '../../src/sandbox/manifests.ts';
import { guardNodes } from '../../src/sandbox/nodes.ts';
import { Sweep } from '../../src/sandbox/sweep.ts';
import { memoryCluster, NAMESPACE } from './memory-cluster.ts';
import { shop } from './shop.ts';

// The offline tests of the guards build here every argument that describes the shop.

export async function recorded(name = 'false-alarm') {
  return recordedCluster(await loadRecording(`drills/recordings/${name}.json.br`), NAMESPACE);
}

export function secret(name, values, metadata = {}) {
  const data = Object.entries(values).map(([key, value]) => [key, Buffer.from(value).toString('base64')]);
  return { apiVersion: 'v1', kind: 'Secret', metadata: { name, ...metadata }, data: Object.fromEntries(data) };
}

export function configMap(name, data = {}, metadata = {}) {
  return { apiVersion: 'v1', kind: 'ConfigMap', metadata: { name, ...metadata }, data };
}

const healthy = await recorded();
const manifests = [
  ...shop.objects.map(manifestOf),
  { kind: kinds.configMaps, object: configMap('shop-code', { 'api.mjs': '// The api.' }) },
  { kind: kinds.secrets, object: secret('db-credentials', { password: 'first-password' }) },
];
const running = await Promise.all(
  [kinds.replicaSets, kinds.pods, kinds.persistentVolumeClaims].map((kind) => healthy.list(kind)),
);

/** The shipped manifests, with the pods and the volume of a recording of the healthy shop. */
export function shopCluster(extras = [], overrides = {}) {
  return memoryCluster([...manifests.map(({ object }) => object), ...running.flat(), ...extras], overrides);
}

/** The cluster as players get it. Its present state counts as healthy. */
export async function forPlayers(cluster, { images } = {}) {
  return guardWrites(guardNodes(cluster), await takeBaseline(cluster, { app: shop, manifests, platform: { images } }));
}

export const sweepOf = (cluster, keepData = true) =>
  new Sweep(cluster, { keptClaim: keepData ? shop.data.claim : undefined });

export const failedDrillsOn = (sandboxes, shopVersion = 'v1') => new FailedDrills(sandboxes, shopVersion);

/** Where exec would run in the healthy shop's pod of this app. It is a copy, which a test may change. */
export async function placeIn(app) {
  const around = structuredClone(await listPodsAndServices(healthy));
  const pod = around.pods.find(({ metadata }) => metadata.labels.app === app);
  return { ...around, pod, container: pod.spec.containers[0] };
}
