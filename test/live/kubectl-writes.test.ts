import { afterAll, beforeAll, expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { admin } from './access.ts';
import { ask, connectAsAdmin } from './kubectl/ask.ts';
import { formsIn } from './kubectl/forms.ts';
import { realKubectl } from './kubectl/real-kubectl.ts';
import { healthySandbox, SANDBOX as namespace } from './sandbox.ts';

/** The bot changes the objects of one twin, and the real kubectl those of the other. */
const [OURS, THEIRS] = ['twin-a', 'twin-b'];

const container = (name: string): string => `{
  name: ${name}, image: "node:22-alpine", env: [{ name: A, value: "1" }, { name: B, value: "2" }],
  resources: { requests: { cpu: 1m }, limits: { memory: 16Mi } },
  securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: [ALL] } } }`;
// No node has this label, so nothing here ever runs.
const podSpec = `nodeSelector: { disk: none }, containers: [${container('main')}, ${container('side')}],
  securityContext: { runAsNonRoot: true, seccompProfile: { type: RuntimeDefault } }`;
const workload = `replicas: 0, selector: { matchLabels: { of: TWIN } }, template: { metadata: { labels: { of: TWIN } }, spec: { ${podSpec} } }`;
const named = 'name: TWIN, labels: { twin: TWIN }';
const manifests = [
  `{ apiVersion: apps/v1, kind: Deployment, metadata: { ${named} }, spec: { ${workload} } }`,
  `{ apiVersion: apps/v1, kind: StatefulSet, metadata: { ${named} }, spec: { ${workload} } }`,
  `{ apiVersion: v1, kind: Service, metadata: { ${named} }, spec: { selector: { of: none }, ports: [{ port: 80 }] } }`,
  `{ apiVersion: v1, kind: Pod, metadata: { ${named}, finalizers: [example.com/hold] }, spec: { ${podSpec} } }`,
  `{ apiVersion: batch/v1, kind: CronJob, metadata: { ${named} }, spec: { schedule: "@daily", suspend: true,
     jobTemplate: { spec: { suspend: true, template: { spec: { restartPolicy: Never, ${podSpec} } } } } } }`,
].join('\n---\n');

let shop: Awaited<ReturnType<typeof healthySandbox>>;

beforeAll(async () => {
  shop = await healthySandbox();
  for (const twin of [OURS, THEIRS]) {
    const applied = await ask(`apply '${manifests.replaceAll('TWIN', twin)}'`, shop.cluster, 'author');
    expect(applied.exitCode, applied.output).toBe(0);
  }
});

afterAll(() => shop.release());

const { deployments, statefulSets, services, pods, cronJobs, jobs, configMaps, secrets } = kinds;
const ASSIGNED = /^(status|uid|resourceVersion|clusterIPs?)$|Timestamp$|restartedAt$|controller-uid$/;

/** A twin's objects, without its name and without what the cluster assigns. */
async function objectsOf(twin: string): Promise<unknown> {
  const lists = [deployments, statefulSets, services, pods, cronJobs, jobs, configMaps, secrets].map((kind) =>
    shop.cluster.list(kind),
  );
  const own = (await Promise.all(lists)).flat().filter(({ metadata }) => metadata.name === twin);
  const text = JSON.stringify(own, (key, value) => (ASSIGNED.test(key) ? typeof value : value));
  return JSON.parse(text.replaceAll(twin, 'TWIN').replace(/kube-api-access-\w+/g, 'token'));
}

test.for(formsIn('write-forms.txt'))('prints and changes what the real kubectl does: %s', async (line) => {
  const bot = { context: shop.env.KUBEDRILL_CONTEXT, kubeconfig: shop.env.KUBECONFIG };
  const ours = await ask(line.replaceAll('TWIN', OURS), shop.cluster, 'fix');
  const theirs = await realKubectl(line.replaceAll('TWIN', THEIRS), namespace, bot);
  expect({ ...ours, output: ours.output.replaceAll(OURS, THEIRS) }).toEqual(theirs);
  // The controllers have to number a new revision before the twins can be compared, or be rolled back.
  for (const twin of [OURS, THEIRS]) {
    const status = await ask(`rollout status deploy/${twin} sts/${twin} --timeout=120s`, shop.cluster, 'author');
    expect(status.exitCode, status.output).toBe(0);
  }
  expect(await objectsOf(OURS)).toEqual(await objectsOf(THEIRS));
});

test.for([
  'cordon NODE',
  'uncordon NODE',
  'taint node NODE trial=yes:NoSchedule',
  'taint nodes NODE trial:NoSchedule-',
  'label node NODE trial=yes',
])('agrees with the real kubectl on a dry run of: %s', async (form, { onTestFinished }) => {
  const connection = connectAsAdmin();
  onTestFinished(connection.close);
  const cluster = connection.namespace(namespace);
  const [node] = await cluster.list(kinds.nodes);
  const line = `${form.replace('NODE', node.metadata.name)} --dry-run=server`;
  const { output, exitCode } = await ask(line, cluster, 'fix');
  // Only the bot says of a taint that it was a dry run.
  expect({ output: output.replace('tainted (server dry run)', 'tainted'), exitCode }).toEqual(
    await realKubectl(line, namespace, admin),
  );
  expect(JSON.stringify(await cluster.get(kinds.nodes, node.metadata.name))).not.toMatch(/trial|unschedulable/);
});
