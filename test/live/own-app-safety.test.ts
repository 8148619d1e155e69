// What keeps a copy of a team's app inside its sandbox. Each test builds on those before it.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { parseDocument, stringify } from 'yaml';
import { workspace } from '../slack/workspace.ts';
import { kubedrill, scratchFolder } from '../support/program.ts';
import { adminKubectl } from './access.ts';
import { outputOf, useGuestbook } from './own-app.ts';
import { claimOn, kubectlIn } from './state.ts';

const TEST_PASSWORD = 'a-value-for-tests-only';

const { sandbox, folder, asAdmin, asBot, kubectl, importIt, setup } = useGuestbook();
const outside = `outside-${sandbox}`;
const inOutside = kubectlIn(outside);
let listener: string;

// It stands for production: a server in another namespace, which logs every request.
beforeAll(async () => {
  adminKubectl('create', 'namespace', outside);
  inOutside('wait --for=create serviceaccount/default');
  inOutside('run listener --image=nginx:1.28-alpine');
  inOutside('wait --for=condition=Ready pod/listener --timeout=180s');
  listener = inOutside('get pod listener -o jsonpath={.status.podIP}');
});
afterAll(() => void adminKubectl('delete', 'namespace', outside, '--wait=false'));

const requests = (): string[] => inOutside('logs listener').match(/(?<="GET )\S+/g) ?? [];
const password = (): string => atob(kubectl('get secret redis-auth -o jsonpath={.data.password}'));

/** Waits until the pod that calls the listener has failed again. */
async function expectFailingCalls(): Promise<void> {
  const failures = (): number => kubectl('logs deploy/caller').match(/timed out|refused/g)?.length ?? 0;
  const before = failures();
  await expect.poll(failures).toBeGreaterThan(before);
}

/** A workload that calls the listener from its first moment, as an app does that has an address of production. */
function writeCaller(): string {
  const labels = { role: 'caller' };
  const script = `trap exit TERM; while :; do wget -q -T 1 -O /dev/null http://${listener}/index.html; sleep 1; done`;
  const containers = [{ name: 'main', image: 'redis:7-alpine', command: ['sh', '-c', script] }];
  const spec = { selector: { matchLabels: labels }, template: { metadata: { labels }, spec: { containers } } };
  const file = join(scratchFolder(), 'caller.yaml');
  writeFileSync(file, stringify({ apiVersion: 'apps/v1', kind: 'Deployment', metadata: { name: 'caller' }, spec }));
  return file;
}

test('no request of the app leaves the sandbox', async () => {
  expect(await importIt(writeCaller())).toContain(listener);
  await outputOf(setup());
  await expectFailingCalls();
  expect(requests()).toEqual([]);
});

test('a player can neither open a way out nor see the value of a Secret', async () => {
  const { slack, ask } = await workspace({ env: asBot() });
  await ask('/drill start guestbook service-selector', /^DRILL: /);
  const [secret, policies] = [password(), kubectl('get networkpolicies -o yaml')];

  const open = `'{"spec":{"egress":[{}]}}'`;
  for (const line of [
    `patch networkpolicy allow-egress --type=merge -p ${open}`,
    `patch networkpolicy allow-dns --type=json -p '[{"op":"remove","path":"/spec/egress/0/ports"}]'`,
    `patch networkpolicy default-deny --type=merge -p ${open}`,
    'delete networkpolicy default-deny',
  ])
    await ask(`/kubectl ${line}`, /Nothing was changed|forbidden/i);
  expect(kubectl('get networkpolicies -o yaml')).toBe(policies);
  await expectFailingCalls();
  expect(requests()).toEqual([]);

  await ask('/kget secret redis-auth -o yaml', /password: /);
  await ask('/kubectl exec deploy/backend -- env', /REDISCLI_AUTH=/);
  await ask('/kubectl exec store-0 -- ps', /redis-server/);
  const said = slack.messages.map(({ words }) => words).join('\n');
  for (const form of [secret, btoa(secret)]) expect(said).not.toContain(form);
  await ask('/drill giveup', /Debrief/);
  await expect.poll(() => claimOn(sandbox), { interval: 1000 }).toBe('reset');
  expect(password()).not.toBe(secret);
  expect(requests()).toEqual([]);
});

test('setup does not give the sandbox to another app', async () => {
  const pods = kubectl('get pods -o name');
  const { code, stderr } = await kubedrill(['setup'], { env: asAdmin });
  expect(code).not.toBe(0);
  expect(stderr).toContain(`only those of other apps (${sandbox})`);
  expect(kubectl('get pods -o name')).toBe(pods);
});

test('an admin can list an address, and supply a real test value', async () => {
  kubectl('delete secret redis-auth');
  kubectl(`create secret generic redis-auth --from-literal=password=${TEST_PASSWORD}`);
  kubectl('label secret redis-auth kubedrill.io/keep=true');
  await outputOf(setup('--allow-egress', `${listener}/32:80`));
  await expect.poll(requests).toContain('/index.html');
  expect(kubectl(`exec store-0 -- redis-cli --no-auth-warning -a ${TEST_PASSWORD} ping`)).toBe('PONG\n');
});

test('root needs --allow-root, which still admits no privileged pod and no hostPath', async () => {
  const file = join(folder, 'app.yaml');
  const description = parseDocument(readFileSync(file, 'utf8'));
  description.setIn(['components', 'frontend', 'needsRoot'], true);
  writeFileSync(file, String(description));
  const level = () => kubectl(`get namespace ${sandbox} --show-labels`).match(/enforce=(\w+)/)?.[1];

  const refused = await setup();
  expect(refused.code).not.toBe(0);
  expect(refused.stderr).toMatch(/frontend.*--allow-root/s);
  expect(level()).toBe('restricted');

  await outputOf(setup('--allow-root'));
  expect(level()).toBe('baseline');
  expect(['frontend', 'backend'].map((name) => kubectl(`exec deploy/${name} -- id -u`) === '0\n')).toEqual([
    true,
    false,
  ]);
  const tryPod = (flag: string) => () => kubectl(`run trial --image=nginx:1.28-alpine --dry-run=server ${flag}`);
  // An API server without --allow-privileged refuses before Pod Security does.
  expect(tryPod('--privileged')).toThrow(/violates PodSecurity "baseline.*privileged|privileged: Forbidden/);
  expect(tryPod('--overrides={"spec":{"volumes":[{"name":"host","hostPath":{"path":"/tmp"}}]}}')).toThrow(
    /violates PodSecurity "baseline.*hostPath/,
  );
});

test('a setup that does not list the address again closes the way out', async () => {
  const before = requests();
  await expectFailingCalls();
  expect(requests()).toEqual(before);
});
