import { readdirSync, readFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { readApp } from '../../src/app/read-app.ts';
import { type AppCatalog, loadCatalog } from '../../src/catalog/catalog.ts';
import { possibleVictims, type Scenario, toScenario } from '../../src/catalog/drill.ts';
import { findPromqlMistake } from '../../src/catalog/promql.ts';
import { PLACEHOLDERS, victimFacts } from '../../src/catalog/victim-facts.ts';
import { createJudge } from '../../src/judge/judge.ts';
import {
  appFolder,
  bareApp,
  container,
  FROM_ALL,
  fullApp,
  policy,
  removeAppFolders,
  service,
  workload,
} from './team-apps.ts';

const catalogOf = (folder: string): AppCatalog => loadCatalog(undefined, [folder]).ownApps[0];
const ids = readdirSync('drills/any-app').map((name) => name.replace('.yaml', ''));
afterAll(removeAppFolders);
const full = catalogOf(fullApp());
const bare = catalogOf(bareApp());
const scenarios = full.drills.flatMap((drill) =>
  possibleVictims(drill).map((victim) => toScenario(drill, victim, 'team')),
);
const scenario = (id: string, victim: string): Scenario =>
  scenarios.find((each) => each.id === id && each.victim === victim);
const victimsOf = ({ drills }: AppCatalog, id: string): string[] =>
  drills.find((each) => each.id === id)?.victims ?? [];

test('every file is a drill for an app that has all that drills need, and none is a drill of the shop', () => {
  expect(full.drills.map(({ id }) => id)).toEqual(ids);
  expect(ids.length).toBeGreaterThanOrEqual(24);
  expect(new Set(full.drills.map(({ basedOn }) => basedOn)).size).toBe(ids.length);
  expect(
    full.drills.filter(({ app, folder, isShipped }) => app !== full.app || folder !== app.folder || !isShipped),
  ).toEqual([]);
  expect(loadCatalog().drills.map(({ id }) => id)).not.toContain('scaled-to-zero');
});

test.each(['Deployment', 'StatefulSet'])('at least 20 drills fit a bare %s', (kind) => {
  const { drills } = catalogOf(bareApp(kind));
  expect(drills.filter(({ victims }) => victims.includes('portal')).length).toBeGreaterThanOrEqual(20);
});

test('no text speaks of the shop, and no placeholder is left', () => {
  const shopWords =
    /\b(shop|check-?outs?|orders?|web|db|database|postgres|worker|report job|price list|nodemon|8080|8081)\b|\bapi\b(?! server)|`traffic`|shop_/i;
  for (const { id, app, folder, basedOn, ...texts } of scenarios) {
    expect(JSON.stringify(texts), id).not.toMatch(shopWords);
    expect(JSON.stringify(texts), id).not.toMatch(/\{(?!pod\})[a-zA-Z]+\}/);
  }
});

test('titles and wordings have no placeholder, because the judge reads them before there is a victim', () => {
  expect(full.drills.flatMap(({ title, says }) => [title, ...says]).filter((text) => text.includes('{'))).toEqual([]);
});

test('every alert is PromQL, and every pattern is still a regular expression when it is filled in', () => {
  for (const { id, debrief, evidence, mended } of scenarios) {
    expect(findPromqlMistake(debrief.alert), id).toBeUndefined();
    for (const { shows = '', lacks = '' } of [...evidence, ...mended])
      expect(() => [RegExp(shows), RegExp(lacks)]).not.toThrow();
  }
});

test("no drill runs a program in the team's image", () => {
  const lines = scenarios.flatMap(({ inject, fix, evidence, mended }) => [
    ...inject,
    ...fix,
    ...[...evidence, ...mended].map(({ run }) => run),
  ]);
  expect(lines.filter((line) => /^(exec|debug)\b/.test(line))).toEqual([]);
});

test('the customer and a CronJob are never victims', () => {
  expect(new Set(full.drills.flatMap(({ victims }) => victims))).toEqual(new Set(['portal', 'ledger']));
});

test.each([
  ['image-tag', ['portal', 'ledger']],
  ['service-selector', ['portal', 'ledger']],
  ['service-port', ['portal']],
  ['readiness-path', ['portal']],
  ['all-replicas-killed', ['portal']],
  ['wrong-hostname', ['portal']],
  ['netpol-dns', ['portal']],
  ['finalizer', ['ledger']],
  ['false-alarm', []],
])('the victims of %s are %j', (id, victims) => {
  expect(victimsOf(full, id)).toEqual(victims);
});

test("placeholders follow the checked Service to its container, past a sidecar and a port's name", () => {
  expect(victimFacts(full.app, 'portal')).toMatchObject({
    workload: 'deploy/portal',
    selector: 'tier=front',
    container: 'server',
    repository: 'registry.invalid:5000/team/portal',
    service: 'site',
    servicePort: '80',
    port: '8008',
    wrongPort: '8018',
    policy: 'allow-portal',
    labelKey: 'tier',
    addressVariable: 'CACHE',
  });
  expect(scenario('wrong-hostname', 'portal').inject).toEqual([
    'set env deploy/portal -c server CACHE=redis://cache-internal.team.svc:6379/0',
  ]);
});

test('a policy is not blamed if another one would still admit the clients', () => {
  const labels = { run: 'x' };
  const objects = [
    workload('Deployment', 'portal', labels, [container('main')]),
    service('site', labels, [{ port: 80 }]),
    policy('own', labels, FROM_ALL),
  ];
  const withPolicies = (...more: Record<string, unknown>[]): AppCatalog =>
    catalogOf(appFolder({ components: { portal: {} } }, [...objects, ...more]));
  expect(victimsOf(withPolicies(), 'netpol-deny')).toEqual(['portal']);
  expect(victimsOf(withPolicies(policy('all', {}, FROM_ALL)), 'netpol-deny')).toEqual([]);
});

test('an image that is never pulled is not asked for under another tag', () => {
  expect(victimsOf(catalogOf(bareApp('Deployment', {}, { imagePullPolicy: 'Never' })), 'image-tag')).toEqual([]);
});

test('a StatefulSet with a partition gets no release, because a rollback would not reach its pods', () => {
  const partitioned = catalogOf(bareApp('StatefulSet', { updateStrategy: { rollingUpdate: { partition: 1 } } }));
  expect([victimsOf(partitioned, 'bad-command'), victimsOf(partitioned, 'scaled-to-zero')]).toEqual([[], ['portal']]);
});

test("a StatefulSet's rollback also deletes its stuck pods", () => {
  expect(scenario('image-tag', 'portal').fix).toEqual(['rollout undo deploy/portal']);
  expect(scenario('image-tag', 'ledger').fix).toEqual(['rollout undo sts/ledger', "delete pods -l 'tier=data'"]);
  expect(scenario('image-tag', 'ledger').debrief.fix).toContain('delete the stuck pods');
});

test('an answer about a blocked connection may name either end of it', () => {
  expect(scenario('netpol-deny', 'ledger').involves).toEqual(['portal']);
  expect(scenario('netpol-deny', 'portal').involves).toEqual([]);
  expect(scenario('wrong-hostname', 'portal').involves).toEqual(['ledger']);
});

const rolling = (rollingUpdate: object): object => ({ strategy: { rollingUpdate } });
const PROBE = { readinessProbe: { tcpSocket: { port: 80 } } };

test.each([
  ['Deployment', {}, {}, 'rolloutIfNeverReady', 'stalled, with the old pod still running'],
  ['Deployment', { replicas: 4 }, {}, 'rolloutIfNeverReady', 'with 3 of 4 old pods'],
  [
    'Deployment',
    { replicas: 3, ...rolling({ maxUnavailable: '50%' }) },
    {},
    'rolloutIfNeverReady',
    'with 2 of 3 old pods',
  ],
  ['Deployment', rolling({ maxUnavailable: 1 }), {}, 'rolloutIfNeverReady', 'would have done the same'],
  ['Deployment', rolling({ maxSurge: 0 }), {}, 'rolloutIfNeverReady', 'would have done the same'],
  ['Deployment', { strategy: { type: 'Recreate' } }, PROBE, 'rolloutIfCrashing', 'So does the `Recreate` strategy'],
  ['Deployment', {}, {}, 'rolloutIfCrashing', 'has no readiness probe'],
  ['Deployment', {}, PROBE, 'rolloutIfCrashing', 'If they die before that, it stalls'],
  ['Deployment', {}, PROBE, 'rolloutIfRunning', 'it replaces every pod too'],
  ['StatefulSet', {}, {}, 'rolloutIfNeverReady', 'would have done the same'],
  ['StatefulSet', { replicas: 3 }, {}, 'rolloutIfNeverReady', 'with 2 of 3 old pods'],
  ['StatefulSet', { updateStrategy: { type: 'OnDelete' } }, {}, 'rolloutIfRunning', 'until someone deleted it'],
])('of a %s with %j and %j, %s says "%s"', (kind, spec, main, note, words) => {
  expect(victimFacts(readApp(bareApp(kind, spec, main)), 'portal')[note]).toContain(words);
});

test('a debrief says so whenever the drill replaces all pods at once', () => {
  const silent = scenarios.filter(
    ({ release, debrief }) =>
      release && !/The drill replaced all pods|the drill also restarted/.test(debrief.mechanism),
  );
  expect(silent.map(({ id }) => id)).toEqual([]);
});

const judge = createJudge(full.app, full.causes);

// Model-written and model-labelled.
test.each([
  ['image-tag', 'portal uses tag 41.7.3-rc9 which is not in the registry'],
  ['image-auth', 'portal cannot pull, secret registry-login-v2 is missing'],
  ['node-selector', 'portal selects pool general-v2 and no node has that'],
  ['anti-affinity', 'portal has a required anti-affinity against every pod with an app label'],
  ['pod-security', 'portal has seccomp unconfined and pod security rejects it'],
  ['pod-security', 'portal sets seccompProfile to Unconfined'],
  ['quota', 'the quota only allows 1 pod so portal cannot be created'],
  ['oom-limit', 'portal has a 1Mi memory limit'],
  ['evicted-storage', 'portal has an ephemeral storage limit of 1Ki'],
  ['bad-command', 'portal starts run-service, which is not in the image'],
  ['secret-key', 'portal wants access_token from the secret but the key is token'],
  ['wrong-hostname', 'portal points at cache-internal which does not exist'],
  ['liveness-port', 'liveness probe of portal is on 8018 instead of 8008'],
  ['readiness-path', 'portal readiness hits /v2/readyz and gets 404'],
  ['init-crash', 'init container check-flags of portal crashes on invalid JSON'],
  ['init-wait', 'portal init container waits for flag-store forever'],
  ['pvc-pending', 'the pvc of portal uses a storage class that does not exist'],
  ['service-selector', 'the site service selects active-slot=green but the pods lack it'],
  ['service-port', 'service site has targetPort 8018 but portal listens on 8008'],
  ['netpol-deny', 'network policy on ledger only allows trusted-client pods'],
  ['netpol-dns', 'allow-dns excludes portal'],
  ['scaled-to-zero', 'portal was scaled to 0'],
  ['scaled-to-zero', 'the ledger statefulset has zero replicas'],
  ['pod-killed', 'someone deleted the ledger pod'],
])('the judge reads %s from "%s"', (id, answer) => {
  expect(judge(answer).causes).toContain(id);
});

test('the manual lists every drill with its title, and says which ones a bare app gets', () => {
  const rows = [...readFileSync('docs/any-app-drills.md', 'utf8').matchAll(/^\| `([a-z-]+)` \| (.+?) \|(.*)\|$/gm)];
  expect(rows.map(([, id, title, needs]) => [id, title, needs.trim() === '']).sort()).toEqual(
    full.drills.map(({ id, title }) => [id, title, bare.drills.some((drill) => drill.id === id)]).sort(),
  );
});

test('the manual describes every placeholder', () => {
  const manual = readFileSync('docs/write-a-drill.md', 'utf8');
  expect(PLACEHOLDERS.filter((name) => !manual.includes(`\`{${name}}\``))).toEqual([]);
});
