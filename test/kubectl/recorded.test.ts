import { setImmediate } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { fillExamples } from '../../src/app/app.ts';
import { ApiError } from '../../src/cluster/cluster.ts';
import { recordedCluster } from '../../src/cluster/recorded-cluster.ts';
import { loadRecording } from '../../src/cluster/recording-file.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { limits } from '../../src/kubectl/limits.ts';
import { shop } from '../support/shop.ts';

async function playerOn(name: string) {
  const cluster = recordedCluster(await loadRecording(`drills/recordings/${name}.json.br`), 'shop');
  return (line: string) => runKubectl(line, { cluster, access: 'read' });
}

const healthy = await playerOn('false-alarm');

describe('what people paste finds the fault', () => {
  test.each([
    ['init-wait.api', 'get pods -l app=api', /^NAME +READY +STATUS +RESTARTS +AGE\napi-\S+ +0\/1/],
    ['memory-leak.api', 'describe pod api | grep -A 5 "Last State:"', /Exit Code: +137/],
    ['memory-leak.api', `get pods -o jsonpath='{..lastState.terminated.exitCode}'`, /137/],
    [
      'memory-leak.api',
      "get pods -o json | jq '.items[].status.containerStatuses[0].lastState.terminated'",
      /OOMKilled/,
    ],
    [
      'liveness-port.api',
      'get events --field-selector type=Warning --sort-by=.lastTimestamp | tail -10',
      /Liveness probe failed/,
    ],
    ['memory-leak.api', 'rollout history deploy/api', /^REVISION +CHANGE-CAUSE\n\d+ .*\n\d+ /m],
    ['init-wait.api', 'rollout status deploy/api', /^Waiting for deployment "api" rollout to finish/],
    [
      'node-selector.api',
      'describe pods -l app=api',
      /Warning +FailedScheduling +\d+s.* default-scheduler .*node affinity/,
    ],
    ['false-alarm', 'auth can-i list configmaps --as system:serviceaccount:shop:worker', /^no\n$/],
    ['false-alarm', 'auth can-i get configmaps --as system:serviceaccount:shop:worker', /^yes\n$/],
    ['false-alarm', 'exec deploy/web -- nslookup api.shop.svc.cluster.local', /^Name:\s+api\.shop\.svc/m],
    ['false-alarm', 'exec deploy/web -- wget -qO- http://api:8080/health', /ok/],
    ['false-alarm', 'exec -it deploy/api -- env', /^DB_PASSWORD=<redacted: \d+ bytes>$/m],
    ['false-alarm', 'debug db-0 -it --image=busybox -- cat /etc/resolv.conf', /^search shop\.svc\.cluster\.local/m],
    ['netpol-deny.db', 'exec deploy/api -- nc -zv db 5432', /timed out/],
    ['false-alarm', 'top pods', /^db-0 +\d+m +\d+Mi/m],
    ['false-alarm', 'logs -l app=traffic --tail=3 --prefix', /^(\[pod\/traffic-\S+\/traffic\] .*\n){3}$/],
  ])('in %s: %s', async (recording, line, shown) => {
    expect((await (await playerOn(recording))(line)).output).toMatch(shown);
  });
});

test.each([
  'kubectl get deployment/api -o wide',
  'k -n shop get deploy api -owide',
  'Kubectl Get Deployments.apps api --output=wide',
  '`$ kubectl get deploy api —output wide –n\u00a0shop`',
  '```\nkubectl get deploy api \\\n  -o “wide”\n```',
  'get deployments.apps/api -o wide 2>&1',
])('%j reads as the clean command', async (line) => {
  expect(await healthy(line)).toEqual(await healthy('get deploy api -o wide'));
  expect((await healthy(line)).output).toMatch(/^api +2\/2 .* node:22-alpine/m);
});

test.each([
  ['get pod db0', 'Did you mean "db-0"?'],
  ['get deploymnets', 'Did you mean "deployments"?'],
  ['logs deploy/apu', 'Did you mean "api"?'],
  ['logs deploy api', 'Did you mean "logs deploy/api"?'],
  ['get pods -A', '-A shows only the sandbox, shop.'],
  ['get ns', 'Only the sandbox is shown'],
  ['get pods -w', 'A recording is a snapshot of one moment'],
  ['logs -f db-0', 'A recording is a snapshot of one moment'],
  ['exec deploy/api -- nc -zv db 5432', 'db:5432 is open.'],
])('%s comes with the remark %j', async (line, remark) => {
  expect((await healthy(line)).notes).toContainEqual(expect.stringContaining(remark));
});

test.each([
  ['descibe pods', 'Did you mean "describe"?'],
  ['pods', 'Did you mean "get pods"?'],
  ['rollout stauts deploy/api', 'Did you mean "status"?'],
  ['get pods --show-label', 'Did you mean --show-labels?'],
  ['get pods -o yml', 'Did you mean "yaml"?'],
  ['get pods -o yaml --template={{.kind}}', '--template goes with'],
  ['get crd', 'The bot does not show crd'],
  ['get events.events.k8s.io', 'Use "events"'],
  ['version now', 'takes only flags. Remove "now"'],
  ['replace deploy/api', 'Change things with "set"'],
  ['edit deploy/api', 'This is a recording, so there is nothing to change'],
  ['port-forward svc/api 8080', 'exec deploy/web -- curl'],
  ['exec -it db-0 -- bash', 'There is no interactive shell'],
  ['exec db-0 -- ping api', 'nc -zv api 8080'],
  ['exec db-0 -- ls /usr/share', 'was not recorded'],
  ['kubectl get pods\nkubectl get svc', 'Only one command'],
  ['get pods -n default', 'use -n shop'],
  ['delete pod db-0', 'This is a recording'],
  [`get pods ${'a'.repeat(limits.lineLength)}`, `the limit is ${limits.lineLength} characters`],
  [`get pods${' | cat'.repeat(limits.pipeDepth + 1)}`, `the limit is ${limits.pipeDepth}`],
  [`get pods${' a'.repeat(limits.targets + 1)}`, `the limit is ${limits.targets}`],
])('refusal %# says what to do', async (line, advice) => {
  const refusal = await healthy(line).then(
    () => 'not refused',
    ({ message }) => fillExamples(message, shop),
  );
  expect(refusal).toContain(advice);
});

test('says which end of the output to keep', async () => {
  const lines = ['get pods', 'logs db-0', 'get events', 'logs db-0 | head', 'get pods | tail'];
  const results = await Promise.all(lines.map(healthy));
  expect(results.map(({ keep }) => keep)).toEqual(['head', 'tail', 'tail', 'head', 'tail']);
});

test('output over the limit is cut, and says so', async () => {
  const { output, notes } = await healthy(`get cm${' shop-code'.repeat(limits.targets)} -o json`);
  expect(output).toHaveLength(limits.outputCharacters);
  expect(notes).toEqual(['The output was cut to its first 1,000,000 characters.']);
});

test('of two requests that both fail, the error is that of the one that kubectl sends first', async () => {
  const cluster = recordedCluster(await loadRecording('drills/recordings/false-alarm.json.br'), 'shop');
  const refusal = ({ group }) => new ApiError(403, 'Forbidden', `refused in the group "${group}"`);
  const list = async (kind) => {
    if (kind.group) await setImmediate();
    throw refusal(kind);
  };
  const answer = runKubectl('top nodes', { cluster: { ...cluster, list }, access: 'read' });
  expect((await answer).output).toContain('refused in the group "metrics.k8s.io"');
});
