import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { type Catalog, loadCatalog } from '../../src/catalog/catalog.ts';
import { type Drill, toScenario } from '../../src/catalog/drill.ts';
import { scratchFolder } from '../support/program.ts';
import { bareApp, fullApp, removeAppFolders } from './team-apps.ts';

const [FOR_SHOP, CHANGES] = [...readFileSync('docs/write-a-drill.md', 'utf8').matchAll(/```yaml\n(.*?)```/gs)].map(
  ([, text]) => parse(text),
);
const FOR_TEAM = { ...FOR_SHOP, ...CHANGES, victims: ['portal'] };
afterAll(removeAppFolders);
const billing = fullApp();

function load(...drills: object[]): Catalog & { own: Drill[] } {
  const folder = scratchFolder();
  for (const [index, drill] of drills.entries()) writeFileSync(join(folder, `${index}.yaml`), stringify(drill));
  const catalog = loadCatalog(folder, [billing]);
  return { ...catalog, own: [...catalog.drills, ...catalog.ownApps[0].drills].filter(({ isShipped }) => !isShipped) };
}

test("a drill that names a team's app is played and judged only there", () => {
  const { own, drills, ownApps, problems } = load(FOR_TEAM);
  expect(problems).toEqual([]);
  expect(own).toEqual([
    expect.objectContaining({ ...CHANGES, victims: ['portal'], app: ownApps[0].app, folder: billing }),
  ]);
  expect(ownApps[0].causes.map(({ id }) => id)).toContain(FOR_TEAM.id);
  expect(drills.map(({ id }) => id)).not.toContain(FOR_TEAM.id);
  expect(toScenario(own[0], 'portal', 'team').inject[0]).toBe('set env deploy/portal -c server POOL_SIZE=1');
});

test('a drill for the shop keeps words in braces as text, and may have the id of a drill for any app', () => {
  const { own, problems } = load({
    ...FOR_SHOP,
    app: 'shop',
    id: 'scaled-to-zero',
    inject: ['set env deploy/api FOOTER={service}{port}'],
  });
  expect(problems).toEqual([]);
  expect(toScenario(own[0], 'api', 'team').inject).toEqual(['set env deploy/api FOOTER={service}{port}']);
});

test('two apps may each have a drill of one name', () => {
  expect(load(FOR_TEAM, { ...FOR_SHOP, id: FOR_TEAM.id }).own.map(({ app }) => app.name)).toEqual(['shop', 'billing']);
});

test('placeholders in an alert are filled in before it is checked', () => {
  const withAlert = (alert: string): Drill => load({ ...FOR_TEAM, debrief: { ...FOR_TEAM.debrief, alert } }).own[0];
  expect(withAlert('up{service="{service}"} < {replicas}').alertProblem).toBeUndefined();
  expect(withAlert('up is {replicas}').alertProblem).toContain('is not PromQL');
});

test.each([
  [
    { app: 'payroll' },
    'app: there is no app "payroll". Add its folder to KUBEDRILL_APPS, or name one of these: shop, billing',
  ],
  [{ app: 7 }, 'app: must be text'],
  [{ victims: ['api'] }, 'victims[0]: Invalid option'],
  [{ id: 'image-tag' }, 'id: another drill is already called "image-tag"'],
  [{ victims: ['portal', 'ledger'], inject: ['get {deployment}'] }, 'victims: ledger has no value for {deployment}'],
  [{ victims: ['nightly'] }, 'victims: nightly is a CronJob, so the drill cannot have "release"'],
  [{ release: 'canary' }, 'release: Invalid option'],
  [{ postmortem: 'javascript:alert(1)' }, 'postmortem: must be an http or https link'],
  [{ postmortem: 'https://wiki.invalid/a|<!channel>' }, 'postmortem: must be an http or https link'],
  [{ pageText: 'x'.repeat(501) }, 'pageText: Too big'],
  [{ inject: ['sleep 121'] }, 'inject[0]: "sleep" takes a whole number of seconds from 1 to 120'],
  [{ inject: ['sleep 5m'] }, 'inject[0]: "sleep" takes a whole number'],
  [{ inject: ['sleep'] }, 'inject[0]: "sleep" takes a whole number'],
  [{ inject: ['sleep 100', 'sleep 21'] }, 'inject: may sleep for at most 120 seconds in all'],
])('%j is reported by file and line', (change, message) => {
  const { own, problems } = load({ ...FOR_TEAM, ...change });
  expect(own).toEqual([]);
  expect(problems[0]).toMatch(/0\.yaml:\d+: /);
  expect(problems[0]).toContain(message);
});

test('two app folders with one name are refused', () => {
  expect(() => loadCatalog(undefined, [billing, bareApp()])).toThrow('KUBEDRILL_APPS has two apps called "billing"');
});
