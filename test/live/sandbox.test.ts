import { writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { toScenario } from '../../src/catalog/drill.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { parseQuantity } from '../../src/kubectl/quantity.ts';
import { tryAcquireLease } from '../../src/sandbox/lease.ts';
import { whyMissing } from '../../src/sandbox/needs.ts';
import { drills } from '../support/game.ts';
import { kubedrill, scratchFolder } from '../support/program.ts';
import { shop } from '../support/shop.ts';
import { admin, adminKubectl } from './access.ts';
import { connectAsBot, healthySandbox, SANDBOX } from './sandbox.ts';
import { kubectlIn } from './state.ts';

const asAdmin = { KUBECONFIG: admin.kubeconfig, KUBEDRILL_CONTEXT: admin.context };
const kubectl = kubectlIn(SANDBOX);

function bot() {
  const { connection, env } = connectAsBot();
  onTestFinished(() => connection.close());
  return { cluster: connection.namespace(SANDBOX), connection, env };
}

test('the shop ships orders, and requests at most 400Mi with its report running', () => {
  const { items } = JSON.parse(kubectl('get deployments,statefulsets,cronjobs -o json'));
  const requests = items.map(({ spec }) => {
    const [container] = (spec.jobTemplate?.spec ?? spec).template.spec.containers;
    return (spec.replicas ?? 1) * parseQuantity(container.resources.requests.memory);
  });
  expect(items.map(({ metadata }) => metadata.name).sort()).toEqual([
    'api',
    'db',
    'report',
    'traffic',
    'web',
    'worker',
  ]);
  expect(requests.reduce((sum, bytes) => sum + bytes)).toBeLessThanOrEqual(parseQuantity('400Mi'));
  expect(kubectl('logs deploy/traffic --tail=50')).toContain('delivery confirmed');
});

test('shop pods give way to every other pod', () => {
  const pods = JSON.parse(kubectl('get pods -o json')).items;
  expect(new Set(pods.map(({ spec }) => `${spec.priority} ${spec.preemptionPolicy}`))).toEqual(new Set(['-100 Never']));
});

test('an event of the last round that the scheduler writes again is not shown in the next', async () => {
  const { sandbox, release } = await healthySandbox();
  onTestFinished(release, 120_000);
  const drill = drills.find(({ id }) => id === 'db-down');
  const { cluster } = await sandbox.stage(toScenario(drill, 'db', SANDBOX), new AbortController().signal);
  const involvedObject = { kind: 'Pod', name: 'api-gone', namespace: SANDBOX };
  const late = {
    apiVersion: 'v1',
    kind: 'Event',
    metadata: { name: 'late' },
    involvedObject,
    reason: 'FailedEarlier',
  };
  const file = `${scratchFolder()}/event.json`;
  writeFileSync(file, JSON.stringify({ ...late, lastTimestamp: '2020-01-01T00:00:00Z' }));
  kubectl(`create -f ${file}`);
  for (const line of ['events', 'get events']) {
    expect(kubectl(line)).toContain('FailedEarlier');
    const { output } = await runKubectl(line, { cluster, access: 'read' });
    expect([output.includes('Killing'), output.includes('FailedEarlier')]).toEqual([true, false]);
  }
});

test('a namespace without the label is refused and left alone, even with the rights of an admin', async () => {
  const name = 'kubedrill-lookalike';
  adminKubectl('create', 'namespace', name);
  onTestFinished(() => void adminKubectl('delete', 'namespace', name));
  adminKubectl('-n', name, 'create', 'configmap', 'precious');
  for (const args of [['play'], ['verify', 'db-down']]) {
    const { code, stderr } = await kubedrill(args, { env: { ...asAdmin, KUBEDRILL_SANDBOXES: name } });
    expect({ code, stderr }).toEqual({
      code: 1,
      stderr: expect.stringContaining(`will not touch ${name}: it lacks the label`),
    });
  }
  expect(adminKubectl('-n', name, 'get', 'all,leases,configmaps', '-o', 'name').trim().split('\n')).toEqual([
    'configmap/kube-root-ca.crt',
    'configmap/precious',
  ]);
});

test('setup does not adopt a namespace that it did not make', async () => {
  adminKubectl('create', 'namespace', 'kubedrill-20');
  onTestFinished(() => void adminKubectl('delete', 'namespace', 'kubedrill-20'));
  const env = { ...asAdmin, KUBEDRILL_SANDBOXES: 'kubedrill-19,kubedrill-20' };
  const { code, stderr } = await kubedrill(['setup'], { env });
  expect({ code, stderr }).toEqual({
    code: 1,
    stderr: expect.stringContaining('kubedrill-20 already exists and is not a sandbox'),
  });
  expect(adminKubectl('get', 'namespaces')).not.toContain('kubedrill-19');
});

test('a missing right is named, with the next step', async () => {
  const { env } = bot();
  const elsewhere = await kubedrill(['play'], { env: { ...env, KUBEDRILL_SANDBOXES: 'default' } });
  expect(elsewhere.stderr).toMatch(
    /^kubedrill: .*no Role in it.*cannot get resource "namespaces".*kubedrill setup.*\n$/,
  );
  expect((await kubedrill(['setup'], { env: { ...env, KUBEDRILL_SANDBOXES: SANDBOX } })).stderr).toMatch(
    /^kubedrill: .*forbidden.*Setup needs a context that may.*\n$/,
  );
});

test('the API server keeps the bot from its guards and from other namespaces', async () => {
  const { cluster, connection } = bot();
  const relabel = { type: 'merge', body: { metadata: { labels: { changed: 'yes' } } } };
  const opening = {
    apiVersion: 'networking.k8s.io/v1',
    kind: 'NetworkPolicy',
    metadata: { name: 'open' },
    spec: { podSelector: {} },
  };
  const attempts = await Promise.allSettled([
    cluster.patch(kinds.namespaces, SANDBOX, relabel),
    cluster.patch(kinds.resourceQuotas, 'sandbox', relabel),
    cluster.patch(kinds.roles, 'kubedrill', relabel),
    cluster.delete(kinds.networkPolicies, 'default-deny'),
    cluster.create(kinds.networkPolicies, opening),
    cluster.patch(kinds.networkPolicies, 'open', { type: 'apply', body: opening }),
    connection.namespace('kubedrill').list(kinds.secrets),
    connection.namespace('kube-system').list(kinds.pods),
  ]);
  expect(attempts.map(({ reason }) => reason?.status)).toEqual(attempts.map(() => 403));
});

test('one of two claims wins, an expired one can be taken over, and its holder learns of it', async () => {
  const { cluster } = bot();
  const claims = (await Promise.all([tryAcquireLease(cluster), tryAcquireLease(cluster)])).filter(Boolean);
  expect(claims).toHaveLength(1);
  const later = await tryAcquireLease({ ...cluster, now: () => Date.now() + 120_000 });
  expect(later.found).toBeUndefined();
  await expect(claims[0].renew()).rejects.toThrow('taken over');
  expect(claims[0].lost.aborted).toBe(true);
  await later.release(claims[0].found);
});

test('a reset needs no memory, leaves no trace, and keeps the data and what an admin marked', async () => {
  const { cluster, release } = await healthySandbox();
  const volume = kubectl('get pvc data-db-0 -o jsonpath={.metadata.uid}');
  kubectl('create secret generic mirror-login --from-literal=user=ci');
  kubectl('label secret mirror-login kubedrill.io/keep=true');
  onTestFinished(() => void kubectl('delete secret mirror-login'));
  kubectl(
    'create secret docker-registry pull --docker-server=registry.example --docker-username=a --docker-password=b',
  );
  kubectl('patch serviceaccount worker -p {"imagePullSecrets":[{"name":"pull"}]}');
  onTestFinished(() => {
    kubectl('patch serviceaccount worker -p {"imagePullSecrets":null}');
    kubectl('delete secret pull');
  });
  for (const line of [
    'annotate serviceaccount worker stray=yes',
    `patch serviceaccount worker -p '{"automountServiceAccountToken":false}'`,
    `apply '{"apiVersion":"v1","kind":"Secret","metadata":{"name":"stray"},"type":"kubernetes.io/dockercfg","stringData":{".dockercfg":"{}"}}'`,
    'create configmap stray --from-literal=a=b',
    'create job stray --from=cronjob/report',
    'set env deploy/api STRAY=1',
    'label service web stray=yes',
    'annotate networkpolicy allow-dns stray=yes',
    `patch pod db-0 --type=merge -p '{"metadata":{"finalizers":["stray.example/hold"]}}'`,
    'delete pod db-0 --grace-period=3000 --wait=false',
    'delete role worker',
  ]) {
    expect((await runKubectl(line, { cluster, access: 'author' })).exitCode, line).toBe(0);
  }
  await release();

  expect(kubectl('get all,configmaps,secrets,serviceaccounts,networkpolicies,events -o yaml')).not.toMatch(
    /\bstray\b/i,
  );
  const account = JSON.parse(kubectl('get serviceaccount worker -o json'));
  expect([account.imagePullSecrets, account.automountServiceAccountToken]).toEqual([[{ name: 'pull' }], undefined]);
  expect(kubectl('get role/worker secret/mirror-login secret/pull -o name').trim().split('\n')).toHaveLength(3);
  expect(kubectl('get pvc data-db-0 -o jsonpath={.metadata.uid}')).toBe(volume);
});

test('a policy that is not enforced is noticed', async () => {
  const { cluster, release } = await healthySandbox();
  onTestFinished(release, 120_000);
  expect(await whyMissing.netpol(cluster, shop)).toBeUndefined();
  // With the database open to every pod, the probe sees what it would see where nothing enforces policies.
  kubectl('patch networkpolicy allow-db --type=merge -p {"spec":{"ingress":[{}]}}');
  await expect.poll(() => whyMissing.netpol(cluster, shop)).toContain('does not enforce NetworkPolicy');
});

test('a quota on CPU limits that comes after setup rules out nothing but the drill that cannot fit it', async () => {
  const env = { ...bot().env, KUBEDRILL_SANDBOXES: SANDBOX };
  kubectl('create quota platform --hard=limits.cpu=4');
  onTestFinished(async () => {
    kubectl('delete quota platform');
    await kubedrill(['cleanup'], { env });
  }, 120_000);
  const doctor = async () => (await kubedrill(['doctor'], { env })).stdout;
  const before = await doctor();
  expect(before).toContain('was installed for other settings, other policies or another release');
  expect(before).not.toContain('refuses');
  expect(await kubedrill(['cleanup'], { env })).toMatchObject({ code: 0 });
  expect((await doctor()).match(/\S+(?= is left out of the draw: a policy)/g)).toEqual(['pending-cpu']);
});
