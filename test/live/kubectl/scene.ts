import { expect } from 'vitest';
import type { Cluster } from '../../../src/cluster/cluster.ts';
import { runKubectl } from '../../../src/kubectl/kubectl.ts';

const restricted = 'securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: [ALL] } }';
const small = 'resources: { requests: { cpu: 5m, memory: 8Mi }, limits: { memory: 64Mi } }';

function pod(name: string, spec: string): string {
  return `
apiVersion: v1
kind: Pod
metadata: { name: ${name}, labels: { scene: "yes", role: ${name} }, annotations: { example.com/note: "a <b> & c" } }
spec:
  priorityClassName: kubedrill-shop
  terminationGracePeriodSeconds: 1
  securityContext: { runAsNonRoot: true, runAsUser: 1000, seccompProfile: { type: RuntimeDefault } }
  ${spec.trim()}`;
}

function container(name: string, script: string, extra = ''): string {
  return `{ name: ${name}, image: "node:22-alpine", command: [sh, -c, "${script}"], ${small}, ${restricted}, ${extra} }`;
}

/** Crashes once and then stays up, so that it has a last state and a previous log but does not keep changing. */
const crashed = pod(
  'crashed',
  `
  initContainers: [${container('init', 'echo migrated')}]
  containers:
    - ${container(
      'main',
      'if [ -e /state/ran ]; then seq 1 30; sleep 9999; else touch /state/ran; echo boom; exit 3; fi',
      `volumeMounts: [{ name: state, mountPath: /state }, { name: password, mountPath: /etc/db }, { name: config, mountPath: /etc/shop }],
       envFrom: [{ configMapRef: { name: shop-config } }],
       env: [{ name: POD, valueFrom: { fieldRef: { fieldPath: metadata.name } } },
             { name: MEMORY, valueFrom: { resourceFieldRef: { resource: limits.memory, divisor: 1Mi } } },
             { name: TOKEN, valueFrom: { secretKeyRef: { name: scene, key: token } } },
             { name: PIN, valueFrom: { secretKeyRef: { name: scene, key: pin } } },
             { name: URL, value: "postgres://shop:$(TOKEN)@db" },
             { name: LOGIN, value: "shop:$(PIN)" }]`,
    )}
    - ${container('side', 'echo beside; sleep 9999', 'livenessProbe: { exec: { command: [test, -d, /] }, periodSeconds: 600 }')}
  volumes:
    - { name: state, emptyDir: { sizeLimit: 1Mi } }
    - { name: password, secret: { secretName: scene } }
    - { name: config, configMap: { name: shop-config } }`,
);

const unschedulable = pod(
  'unschedulable',
  `
  nodeSelector: { disk: none }
  tolerations: [{ key: dedicated, value: shop, effect: NoSchedule }]
  containers: [${container('main', 'true')}]`,
);

const failed = pod('failed', `restartPolicy: Never\n  containers: [${container('main', 'echo no luck; exit 1')}]`);

/** Has a Secret on its command line and in its log. The real kubectl shows that, so it is not labelled as the others. */
const leaky = pod(
  'leaky',
  `containers: [${container(
    'main',
    'echo token $(token); sleep 9999; true',
    'envFrom: [{ secretRef: { name: scene } }]',
  )}]`,
).replace('scene: "yes", ', '');

export const SECRET_VALUE = 'correct-horse-battery';
export const SHORT_SECRET_VALUE = 'zq!7x';

const others = `
apiVersion: v1
kind: Secret
metadata:
  name: scene
  annotations: { kubectl.kubernetes.io/last-applied-configuration: "{\\"stringData\\":{\\"token\\":\\"${SECRET_VALUE}\\"}}" }
stringData: { token: ${SECRET_VALUE}, pin: "${SHORT_SECRET_VALUE}" }
---
apiVersion: apps/v1
kind: Deployment
metadata: { name: stuck }
spec:
  progressDeadlineSeconds: 7200
  selector: { matchLabels: { role: stuck } }
  strategy: { rollingUpdate: { maxSurge: 1 } }
  template:
    metadata: { labels: { role: stuck } }
    spec:
      nodeSelector: { disk: none }
      securityContext: { runAsNonRoot: true, seccompProfile: { type: RuntimeDefault } }
      containers: [${container('main', 'true')}]
---
apiVersion: policy/v1
kind: PodDisruptionBudget
metadata: { name: api }
spec: { minAvailable: 2, selector: { matchExpressions: [{ key: app, operator: In, values: [api] }] } }
---
apiVersion: v1
kind: ConfigMap
metadata: { name: awkward }
data:
  a10: "010"
  a9: "yes"
  B: ""
  _c: " padded "
  colon: "a: b"
  date: "2026-01-02"
  quoted: "${'say \\"what\\" and: again '.repeat(8)}"
  escaped: "${'tab\\there  and two spaces '.repeat(8)}"
  long: "${'several words that fold '.repeat(9)}end"
  block: "one\\n\\n  two\\n"
  open-block: "one\\ntwo"
  trailing: "one \\ntwo"
  unicode: "naïve 😀"`;

/** Adds to the healthy shop what a drill would: pods in trouble, a finished Job, a second revision. */
export async function setScene(cluster: Cluster): Promise<void> {
  const lines = [
    `patch cronjob report -p '{"spec":{"suspend":true}}'`,
    `apply '${[others, crashed, unschedulable, failed, leaky].join('\n---\n')}'`,
    'create job by-hand --from=cronjob/report',
    'set env deploy/worker SCENE=1',
    'annotate deploy/worker kubernetes.io/change-cause=scene',
    'rollout status deploy/worker',
    'wait --for=condition=Ready pod/leaky --timeout=90s',
    'wait --for=condition=Complete job/by-hand --timeout=90s',
    'wait --for=jsonpath={.status.phase}=Failed pod/failed --timeout=90s',
    'wait --for=jsonpath={.status.containerStatuses[0].restartCount}=1 --for=condition=Ready pod/crashed --timeout=90s',
  ];
  for (const line of lines) {
    const { exitCode, output } = await runKubectl(line, { cluster, access: 'author' });
    expect(exitCode, output).toBe(0);
  }
}
