// What clusters other than the test cluster print for the same faults. Each line follows the source or the bug reports
// of the project that it names.
import { expect, test } from 'vitest';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { toScenario } from '../../src/catalog/drill.ts';
import { passes } from '../../src/sandbox/evidence-checks.ts';

const { drills } = loadCatalog();

function checkOf(id, command) {
  const drill = drills.find((each) => each.id === id);
  const checks = toScenario(drill, drill.victims[0], 'team-a').evidence.filter(({ run }) => run.startsWith(command));
  expect(checks).toHaveLength(1);
  return checks[0];
}

const pod = (status) => `api-7c9ffbb679-x429k   0/1   ${status}   0   20s`;
const orderFailed = (error) => `ERROR POST /orders status=500 duration_ms=3 error="${error}"`;
const checkoutFailed = (error) => `ERROR POST /checkout status=502 upstream=http://orders-api:8080 error="${error}"`;
const refusedPod = (why) =>
  `Warning   FailedCreate   ReplicaSet/api-7c9   Error creating: pods "api-7c9-" is forbidden: ${why}`;
const unschedulable = (why) => `Warning  FailedScheduling  default-scheduler  ${why}. preemption: not eligible`;

const containerd = (image, error) =>
  `Failed to pull image "${image}": failed to pull and unpack image "${image}": failed to resolve reference "${image}": ${error}`;
const crio = (image, error) => `Failed to pull image "${image}": initializing source docker://${image}: ${error}`;
const docker = (image, error) => `Failed to pull image "${image}": Error response from daemon: ${error}`;

const TAG = 'registry.example/hub/node:22.41.7-alpine';
const PRIVATE = 'docker.io/library/shop-api:2.14.0';
const HOST = 'mirror.shop.invalid';
const AWAY = `${HOST}/library/node:22-alpine`;
const MANIFEST = `https://${HOST}/v2/library/node/manifests/22-alpine`;
const NODE = 'docker.io/library/node:22-alpine';
const LOOKUP = `dial tcp: lookup ${HOST} on 127.0.0.53:53`;

const PULLS = {
  'image-tag': {
    'containerd, from a mirror': containerd(TAG, `${TAG}: not found`),
    'CRI-O': crio(TAG, 'reading manifest 22.41.7-alpine in registry.example/hub/node: manifest unknown'),
    Docker: docker(TAG, `manifest for ${TAG} not found: manifest unknown: manifest unknown`),
  },
  'image-auth': {
    'containerd and Docker Hub': containerd(
      PRIVATE,
      'pull access denied, repository does not exist or may require authorization: server message: insufficient_scope: authorization failed',
    ),
    'containerd and a mirror that wants a login': containerd(
      PRIVATE,
      'unexpected status from HEAD request to https://registry.example/v2/library/shop-api/manifests/2.14.0: 403 Forbidden',
    ),
    'CRI-O and Docker Hub': crio(
      PRIVATE,
      'reading manifest 2.14.0 in docker.io/library/shop-api: requested access to the resource is denied',
    ),
    Docker: docker(PRIVATE, "pull access denied for shop-api, repository does not exist or may require 'docker login'"),
  },
  'image-registry-down': {
    'containerd and SERVFAIL': containerd(
      AWAY,
      `failed to do request: Head "${MANIFEST}": ${LOOKUP}: server misbehaving`,
    ),
    'containerd behind a proxy': containerd(AWAY, `failed to do request: Head "${MANIFEST}": Service Unavailable`),
    'CRI-O': crio(AWAY, `pinging container registry ${HOST}: Get "https://${HOST}/v2/": ${LOOKUP}: no such host`),
    'Docker behind a proxy': docker(AWAY, `Get "https://${HOST}/v2/": Bad Gateway`),
  },
  'image-rate-limit': {
    'CRI-O and Docker Hub': crio(
      NODE,
      'reading manifest 22-alpine in docker.io/library/node: toomanyrequests: You have reached your unauthenticated pull rate limit.',
    ),
  },
};
const pulls = Object.entries(PULLS).flatMap(([id, bySource]) =>
  Object.entries(bySource).map(([source, output]) => [id, source, 'describe pods', output]),
);

test.each([
  ...pulls,
  ['bad-command', 'CRI-O', 'get pods', pod('CreateContainerError')],
  [
    'bad-command',
    'crun',
    'describe pods',
    'Error: container create failed: executable file `nodemon` not found in $PATH: No such file or directory',
  ],
  ['netpol-deny', 'a plugin that drops', 'logs', orderFailed('connecting to db:5432: timeout expired')],
  ['netpol-deny', 'kube-router', 'logs', orderFailed('connecting to db:5432: connect ECONNREFUSED 10.43.7.1:5432')],
  [
    'netpol-deny',
    'a plugin that answers "administratively prohibited"',
    'logs',
    orderFailed('connecting to db:5432: connect EHOSTUNREACH 10.96.7.1:5432'),
  ],
  [
    'db-down',
    "Cilium's socket load balancer",
    'logs',
    orderFailed('connecting to db:5432: connect EPERM 10.96.7.1:5432'),
  ],
  ['wrong-hostname', 'NXDOMAIN', 'logs', checkoutFailed('getaddrinfo ENOTFOUND orders-api')],
  ['wrong-hostname', 'musl and SERVFAIL', 'logs', checkoutFailed('getaddrinfo EAI_AGAIN orders-api')],
  ['dns-policy', 'musl and SERVFAIL', 'logs', orderFailed('getaddrinfo EAI_AGAIN db')],
  ['dns-policy', 'a node with "svc" in its domain', 'exec', 'search eu.svc.corp.example\nnameserver 10.0.0.2\n'],
  ['readiness-one-pod', 'IPv6', 'get endpoints', 'NAME   ENDPOINTS   AGE\napi    [fd00:10:244::7]:8080   2m\n'],
  [
    'pod-security',
    'OpenShift',
    'events',
    refusedPod('unable to validate against any security context constraint: [provider "anyuid": Forbidden]'),
  ],
  ['finalizer', 'Kubernetes 1.30', 'get pods', 'db-0   0/1   Terminating   0   1m'],
  ['evicted-storage', 'a kubelet that keeps the reason', 'get pods', pod('Evicted')],
  [
    'evicted-storage',
    "the container's limit",
    'events',
    'Warning   Evicted   Pod/worker-5d7-x   Container worker exceeded its local ephemeral storage limit "64Mi".',
  ],
  [
    'taint',
    'Kubernetes 1.30 and one node',
    'describe pods',
    unschedulable('0/1 nodes are available: 1 node(s) had untolerated taint {kubedrill.io/maintenance: planned}'),
  ],
  [
    'pending-cpu',
    'many nodes',
    'describe pods',
    unschedulable('0/40 nodes are available: 3 node(s) had untolerated taint(s), 37 Insufficient cpu'),
  ],
  [
    'false-alarm',
    'a policy engine that audits',
    'events',
    'Warning   PolicyViolation   Pod/api-7c9-x   policy signed-images/check fail: Failed to verify the image',
  ],
])('the evidence of %s shows with %s', (id, _, command, output) => {
  expect(passes(checkOf(id, command), output)).toBe(true);
});

test.each([
  ...pulls.flatMap(([cause, source, command, output]) =>
    Object.keys(PULLS)
      .filter((id) => id !== cause)
      .map((id) => [id, `${cause} on ${source}`, command, output]),
  ),
  ['image-registry-down', 'a failed probe', 'describe pods', 'Readiness probe failed: Get "http://10.1.0.4": dial tcp'],
  ['image-rate-limit', 'a pod with 429 in its name', 'describe pods', 'Name: api-7c9ffbb679-x429k'],
  ['netpol-deny', 'a wrong password', 'logs', orderFailed('connecting to db:5432: password authentication failed')],
  ['dns-policy', 'cluster DNS', 'exec', 'search team-a.svc.k8s.example svc.k8s.example\nnameserver 10.96.0.10\n'],
  ['quota', "the platform's own quota", 'events', refusedPod('exceeded quota: platform, requested: limits.cpu=500m')],
  ['false-alarm', 'a real failure', 'events', '5s   Warning   FailedMount   Pod/api-7c9-x   MountVolume.SetUp failed'],
])('the evidence of %s does not show with %s', (id, _, command, output) => {
  expect(passes(checkOf(id, command), output)).toBe(false);
});

test.each([
  ['false-alarm', 'events', '5s  Warning  FailedMount  Pod/api-7c9-x  failed to sync configmap cache: timed out'],
  ['false-alarm', 'events', '5s  Warning  FailedToUpdateEndpoint  Endpoints/api  the object has been modified'],
  ['cluster-dns-down', 'get networkpolicies', 'allow-dns   app notin (importer)   2m'],
])('the evidence of %s shows among noise: %s prints %s', (id, command, output) => {
  expect(passes(checkOf(id, command), output)).toBe(true);
});

test('every image that a drill names follows KUBEDRILL_IMAGES or has a registry, which CRI-O 1.34 demands', () => {
  const lines = drills.flatMap(({ inject, fix }) => [...inject, ...fix]).join('\n');
  const images = [...lines.matchAll(/(?:\bimage"?: ?"?|^set image \S+ \S+=)([^\s",]+)/gm)].map(([, image]) => image);
  expect(images).toEqual(expect.arrayContaining([AWAY, 'postgres:17-alpine', PRIVATE.replace('api', '{victim}')]));
  expect(images.filter((image) => !/^(node|postgres):|^[\w-]+\.[\w.-]+\//.test(image))).toEqual([]);
});
