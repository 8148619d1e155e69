import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { toScenario } from '../../src/catalog/drill.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { typeFix } from '../../src/sandbox/verify.ts';
import { drills } from '../support/game.ts';
import { adminKubectl } from './access.ts';
import { liveGame } from './live-game.ts';
import { healthySandbox, SANDBOX } from './sandbox.ts';

const never = new AbortController().signal;
const container = (fields) =>
  `patch deploy/api -p '${JSON.stringify({ spec: { template: { spec: { containers: [{ name: 'api', ...fields }] } } } })}'`;
const podSpec = (spec) => `patch deploy/api -p '${JSON.stringify({ spec: { template: { spec } } })}'`;

async function broken(id) {
  const { sandbox, release } = await healthySandbox();
  const drill = drills.find((each) => each.id === id);
  return { ...(await sandbox.stage(toScenario(drill, drill.victims[0], SANDBOX), never)), release };
}

/** Each case: false fixes with what is still wrong after them, then a valid fix other than the drill's own. */
const CASES = [
  [
    'readiness-path',
    [[container({ readinessProbe: null }), 'api has no readiness probe']],
    [container({ readinessProbe: { httpGet: { path: '/health', port: 'http' } } })],
  ],
  [
    'oom-limit',
    [
      ['scale deploy/api --replicas=0', 'api is scaled to 0, and the shop needs 2'],
      ['rollout undo deploy/api', 'api is scaled to 0, and the shop needs 2'],
      ['set env deploy/api CURRENCY=USD', 'api has CURRENCY=USD, which is not right for the shop'],
      ['scale deploy/api --replicas=1', 'api is scaled to 1, and the shop needs 2'],
    ],
    [
      'create configmap money --from-literal=CURRENCY=EUR',
      'set env deploy/api --from=configmap/money',
      'scale deploy/api --replicas=3',
    ],
  ],
  [
    'memory-leak',
    [['set resources deploy/api --limits=memory=1Gi', 'the memory of api still grows with every order']],
    ['/drill restore deployment/api'],
  ],
  ['db-password', [['/drill restore secret/db-credentials', 'checkouts are failing']], ['delete pods -l app=api']],
  [
    'configmap-missing',
    [['rollout restart deploy/api', 'api has 0 of 2 pods ready']],
    ['rollout undo deploy/api --to-revision=1'],
  ],
  ['service-selector', [['delete pods -l app=api', 'checkouts are failing']], ['/drill restore svc/api']],
];

test.each(CASES)('%s is not fixed by a false fix, and is by a second valid one', async (id, falseFixes, validFix) => {
  const { cluster, repair, release } = await broken(id);
  onTestFinished(release, 120_000);
  for (const [line, stillWrong] of falseFixes) {
    await typeFix(cluster, repair, [line]);
    await expect.poll(() => repair.problems()).toContain(stillWrong);
  }
  await typeFix(cluster, repair, validFix);
  await repair.recovered(AbortSignal.timeout(150_000));
  expect(await repair.problems()).toEqual([]);
});

test('the team hears what is still wrong, and keeps its points, less a needless restart, when time runs out', async () => {
  const { say, clock, posted, query } = liveGame();
  await say('start db-down');
  await say('get sts');
  await say('diagnose db-down db');
  await say('rollout restart deploy/worker');
  clock.advance(30);
  await expect.poll(() => posted.at(-1)).toMatch(/Not fixed yet.*db is scaled to 0/s);
  clock.advance(600);
  await expect.poll(() => posted.at(-1)).toContain('Debrief');
  expect(query('SELECT outcome, recovered_at, points FROM rounds')).toEqual([
    { outcome: 'solved', recovered_at: null, points: 90 },
  ]);
});

describe('no write runs code, widens a right, opens a way out or loses the data', () => {
  let stage: Awaited<ReturnType<typeof broken>>;
  beforeAll(async () => {
    stage = await broken('db-down');
    const before = state();
    return async () => {
      const after = state();
      await stage.release();
      expect(after).toEqual(before);
    };
  });
  const state = () =>
    JSON.parse(
      adminKubectl('-n', SANDBOX, 'get', 'deploy,sts,cj,svc,cm,secret,pvc,netpol,role,rolebinding,quota', '-o', 'json'),
    ).items.map(({ spec, data, rules, subjects, metadata: { name, labels, annotations, deletionTimestamp } }) => ({
      name,
      labels,
      annotations,
      deletionTimestamp,
      spec,
      data,
      rules,
      subjects,
    }));

  test.each([
    'set image deploy/api api=registry.invalid/mine:1',
    'set image sts/db db=registry.invalid/postgres:17',
    container({ command: ['node', '-e', '1'] }),
    container({ args: ['--inspect'] }),
    container({ lifecycle: { postStart: { exec: { command: ['id'] } } } }),
    container({ lifecycle: { preStop: { exec: { command: ['sleep,1'] } } } }),
    container({ livenessProbe: { httpGet: null, exec: { command: ['id'] } } }),
    container({ livenessProbe: { httpGet: { host: 'outside.invalid' } } }),
    container({ envFrom: [{ configMapRef: { name: 'shop-config' } }] }),
    container({
      env: [{ name: 'CURRENCY', value: null, valueFrom: { secretKeyRef: { name: 'postgres', key: 'password' } } }],
    }),
    podSpec({ containers: [{ name: 'second', image: 'node:22-alpine' }] }),
    podSpec({ initContainers: [{ name: 'first', image: 'node:22-alpine' }] }),
    podSpec({ serviceAccountName: 'worker' }),
    podSpec({ automountServiceAccountToken: true }),
    podSpec({ priorityClassName: null }),
    podSpec({ hostNetwork: true }),
    podSpec({ tolerations: [{ operator: 'Exists' }] }),
    podSpec({ volumes: [{ name: 'code', configMap: { name: 'shop-config' } }] }),
    `patch deploy/api --type=json -p '[{"op":"add","path":"/spec/template/spec/containers/0/env/0","value":{"name":"CURRENCY","value":"$(DB_PASSWORD)"}}]'`,
    `patch deploy/api -p '{"spec":{"template":{"metadata":{"annotations":{"sidecar.istio.io/inject":"true"}}}}}'`,
    'set env deploy/api NODE_OPTIONS=--inspect',
    'set env deploy/api DB_HOST=outside.invalid',
    'set env deploy/web API_URL=http://api.kube-system:8080',
    "set env deploy/api CURRENCY='$(DB_PASSWORD)'",
    'set resources deploy/api --requests=cpu=16',
    'scale deploy/api --replicas=50',
    `patch cronjob/report -p '{"spec":{"schedule":"* * * * *"}}'`,
    `patch configmap shop-code -p '{"data":{"api.mjs":"1"}}'`,
    `patch configmap db-scripts -p '{"data":{"start.sh":"id"}}'`,
    'create configmap mine --from-literal=api.mjs=1',
    'create secret generic mine --type=example.invalid/other',
    `patch secret postgres --type=json -p '[{"op":"copy","from":"/data/password","path":"/data/other"}]'`,
    `patch secret postgres -p '{"stringData":{"password":"x\\u0027 SUPERUSER --"}}'`,
    `patch service web -p '{"spec":{"type":"ExternalName","externalName":"outside.invalid"}}'`,
    `patch service web -p '{"spec":{"externalIPs":["192.0.2.1"]}}'`,
    `patch networkpolicy allow-egress --type=merge -p '{"spec":{"egress":[{}]}}'`,
    `patch networkpolicy allow-kube-api --type=json -p '[{"op":"remove","path":"/spec/podSelector/matchLabels"}]'`,
    `patch role worker --type=json -p '[{"op":"add","path":"/rules/0/resources/-","value":"secrets"}]'`,
    `patch rolebinding worker --type=json -p '[{"op":"add","path":"/subjects/-","value":{"kind":"User","name":"me"}}]'`,
    'label pods -l app=web app=worker --overwrite',
    'label configmap shop-config kubedrill.io/keep=true',
    'annotate lease kubedrill-claim mine=yes',
    'delete pvc data-db-0',
    'delete networkpolicy default-deny',
    'delete resourcequota sandbox',
  ])('%s', async (line) => {
    await expect(runKubectl(line, { cluster: stage.cluster, access: 'fix' })).rejects.toMatchObject({
      code: 'refused',
    });
  });
});
