import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { parseAst } from 'vitest/node';
import { componentNames, dependenciesOf, fillExamples, suspectsIn } from '../../src/app/app.ts';
import { readApp } from '../../src/app/read-app.ts';
import { drillReader } from '../../src/catalog/drill-file.ts';
import { createJudge } from '../../src/judge/judge.ts';
import { appManifests } from '../../src/sandbox/manifests.ts';
import { scratchFolder } from '../support/program.ts';
import { shop } from '../support/shop.ts';

const BUILT_IN = { isBuiltIn: true };
const filesIn = (folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
const engine = filesIn('src').filter((file) => file.endsWith('.ts') && !file.startsWith('src/shop/'));

/** A copy of the shop's folder, with its app.yaml edited. */
function editedShop(edit) {
  const folder = scratchFolder();
  cpSync(shop.folder, folder, { recursive: true });
  writeFileSync(`${folder}/app.yaml`, edit(readFileSync(`${folder}/app.yaml`, 'utf8')));
  return folder;
}

const appFolders = filesIn('manifests').flatMap((file) => /^(.*)\/app\.yaml$/.exec(file)?.[1] ?? []);

test.for(appFolders)('%s names only what its manifests have, and every workload is a component', (folder) => {
  const app = readApp(folder, BUILT_IN);
  const objects = appManifests(app).written.map(({ object }) => object);
  const named = (...kinds) => objects.filter(({ kind }) => kinds.includes(kind)).map(({ metadata }) => metadata.name);
  expect(named('Deployment', 'StatefulSet', 'CronJob').sort()).toEqual(componentNames(app).sort());
  for (const { kind, metadata, spec } of objects) {
    const template = (spec?.jobTemplate?.spec ?? spec)?.template;
    if (template) expect(template.metadata.labels.app, `${kind} ${metadata.name}`).toBe(metadata.name);
  }
  expect(named('Deployment')).toEqual(expect.arrayContaining([app.customer.component, app.blockedConnection.from]));
  expect(named('Service')).toContain(app.blockedConnection.to);
  const ingress = objects.filter(({ kind, spec }) => kind === 'NetworkPolicy' && spec.ingress);
  const selects = ({ matchLabels }, name) => (matchLabels?.app ?? name) === name;
  for (const [caller, { calls }] of Object.entries(app.components)) {
    const isAllowed = (callee) =>
      ingress.some(
        ({ spec }) =>
          selects(spec.podSelector, callee) &&
          spec.ingress.some(({ from }) => from.some(({ podSelector }) => selects(podSelector, caller))),
      );
    expect(
      calls.filter((callee) => !isAllowed(callee)),
      `what no NetworkPolicy lets ${caller} call`,
    ).toEqual([]);
  }
  for (const secret of app.passwordSecrets)
    expect(JSON.stringify(objects)).toContain(`"name":"${secret}","key":"password"`);
});

test('a component that is added to the folder can be a victim, a suspect and the answer', () => {
  const folder = editedShop((text) =>
    text.replace('components:\n', 'components:\n  telegraph:\n    aliases: [morse sender]\n    calls: [api]\n'),
  );
  const app = readApp(folder, BUILT_IN);
  expect(suspectsIn(app)).toEqual(['telegraph', ...suspectsIn(shop)]);
  expect(dependenciesOf(app, 'telegraph')).toEqual(['api', 'db']);

  const file = `${scratchFolder()}/drill.yaml`;
  writeFileSync(file, readFileSync('drills/image-tag.yaml', 'utf8').replace('victims: [', 'victims: [telegraph, '));
  expect(drillReader(shop)(file).problems).toEqual([expect.stringContaining('victims[0]')]);
  const judge = createJudge(app, [drillReader(app)(file).drill]);
  for (const text of [
    'the morse sender has an image tag that does not exist',
    'telegraph-7d9f8-x2k4p has a wrong image tag',
  ])
    expect(judge(text)).toEqual({ causes: ['image-tag'], victim: 'telegraph' });
});

test.for([
  ['calls: [api]', 'calls: [apii]', /app\.yaml:11: components\.web\.calls\[0\]: "apii" is not a component/],
  ['startOrder: 1', 'order: 1', /app\.yaml:12: components\.web\.order: is not a field of the app format/],
  ['lru|keep-all', '(lru', /fixes\.settings\.CACHE_POLICY: Invalid regular expression/],
  ['  slowMs: 500\n', '', /customer\.slowMs: is missing/],
])('%j written as %j is refused with its line and field', ([right, wrong, problem]) => {
  expect(() =>
    readApp(
      editedShop((text) => text.replace(right, wrong)),
      BUILT_IN,
    ),
  ).toThrow(problem);
});

test('app.yaml reads the same as Windows saves it', () => {
  const folder = editedShop((text) => `\ufeff${text.replaceAll('\n', '\r\n')}`);
  expect(readApp(folder, BUILT_IN)).toEqual({ ...shop, folder });
});

/** The texts and patterns in a source file. Comments and the names of variables are no part of what it does. */
function literalsIn(file) {
  const walk = (node) => {
    if (typeof node !== 'object' || node === null || /^Import/.test(node.type)) return [];
    if (node.type === 'TemplateElement') return [node.value.raw];
    return node.type === 'Literal' ? [node.raw] : Object.values(node).flatMap(walk);
  };
  return walk(parseAst(transformSync(readFileSync(file, 'utf8'), { loader: 'ts' }).code));
}

test("no component's name is in the engine", () => {
  const { customer, data, passwordSecrets, code, fixes } = shop;
  const names = [
    ...componentNames(shop),
    data.claim,
    passwordSecrets[1],
    code.configMap,
    ...Object.keys(fixes.settings),
  ];
  const anyName = new RegExp(`\\b(${names.join('|')})\\b|^"(${customer.request}|${customer.followUp})"$`, 'i');
  // The same words in their everyday sense, or in Kubernetes' and Slack's own terms.
  const everyday =
    /\.\/\S*\.ts|web page|Web API|API (server|key|group)|Metrics API|Unconfirmed report|(Allowing|affecting)[ a-z]* traffic|\(traffic|^ traffic$|its API|\/api\/|api\.(slack|pagerduty)|api-(resources|versions?|group|extensions)|\bapi\|apis\b|kube-api-access|kubedrill\.db|traffic\.png|the traffic (should|before)|Traffic (Policy|Distribution)|.*\b(FROM|UPDATE|INTO) .*/gis;
  // The judge's phrases are English, such as "worker node" and "api server". Its patterns are checked.
  const isEnglish = (file, literal) => file.includes('judge/vocabulary/') && !literal.startsWith('/');
  // These know what teams commonly call a database or a setting, and never see the built-in app.
  const found = engine
    .filter((file) => !/^src\/app\/(import\/|aliases)/.test(file))
    .flatMap((file) =>
      literalsIn(file)
        .filter((literal) => !isEnglish(file, literal) && anyName.test(literal.replace(everyday, '')))
        .map((literal) => `${file} ${literal}`),
    );
  // Paths of the Kubernetes API, a word that kubectl writes in capitals, and the folder of migrations.
  expect(found.sort()).toEqual([
    'src/cluster/api-path.ts "api"',
    'src/cluster/openapi.ts "api"',
    'src/kubectl/describe/generic.ts "API"',
    'src/store/database.ts "db"',
  ]);
});

test("every example in a message has one of the app's names to stand for it", () => {
  const unfilled = engine.filter((file) => fillExamples(readFileSync(file, 'utf8'), shop).includes('{example.'));
  expect(unfilled).toEqual([]);
});
