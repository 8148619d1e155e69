// Eight live rounds at once, in eight sandboxes of the test cluster, and a ninth start.
import { execFileSync } from 'node:child_process';
import { formatDuration } from '../src/common/clock.ts';
import { admin, adminKubectl, botAccess } from '../test/live/access.ts';
import { report } from './support/timing.ts';
import { workspace } from './support/workspace.ts';

const DRILLS = [
  'db-down',
  'finalizer',
  'wrong-hostname',
  'netpol-deny',
  'rbac-denied',
  'secret-key',
  'dns-policy',
  'readiness-one-pod',
];
const names = DRILLS.map((_, index) => `kubedrill-${index + 1}`);
const existing = adminKubectl('get', 'namespaces', '-o', 'jsonpath={.items[*].metadata.name}').split(' ');
const setup = ['dist/kubedrill.js', 'setup', '--context', admin.context, '--sandboxes', String(names.length)];
execFileSync(process.execPath, setup, { env: { ...process.env, KUBECONFIG: admin.kubeconfig } });

const { ask, close } = await workspace({ ...botAccess(), KUBEDRILL_SANDBOXES: names.join() });
try {
  const began = performance.now();
  const pages = await Promise.all(DRILLS.map((drill, n) => ask(`C${n}`, `U${n}`, `/drill start ${drill}`, /^DRILL/)));
  const allPagedMs = performance.now() - began;
  const ninth = await ask('C8', 'U8', '/drill start db-down', /^(?!.*started a drill)/);

  const homes = pages.map(({ words }) => /kubedrill-\d/.exec(words)?.[0] ?? '');
  const crossings = DRILLS.map(async (drill, n) => {
    const own = adminKubectl('-n', homes[n] ?? '', 'get', 'pods', '-l', 'app=traffic', '-o', 'name');
    const expected = [`${homes[n]} ${own.trim().replace('pod/', '')}`, `Debrief: ${drill}`];
    const lookUp = '/kget pods -l app=traffic -o jsonpath={..metadata.namespace}{\'" "\'}{..metadata.name}';
    let crossed = 0;
    for (let turn = 0; turn < 50; turn += 1)
      crossed += Number((await ask(`C${n}`, `U${n}`, lookUp)).words !== expected[0]);
    return crossed + Number(!(await ask(`C${n}`, `U${n}`, '/drill giveup')).words.startsWith(`${expected[1]}\n`));
  });
  const crossed = (await Promise.all(crossings)).reduce((sum, count) => sum + count);
  report(
    ['FIGURE', 'MEASURED', ''],
    [
      {
        cells: ['sandboxes in use', `${new Set(homes).size}, all paged in ${formatDuration(allPagedMs)}`],
        isMet: new Set(homes).size === 8,
      },
      { cells: ['replies that were not their own', `${crossed} of ${51 * DRILLS.length}`], isMet: crossed === 0 },
      {
        cells: ['the ninth start', ninth.words.split(' (')[0] ?? ''],
        isMet: ninth.words.startsWith('Every sandbox is in use'),
      },
    ],
  );
} finally {
  await close();
  const added = names.filter((name) => !existing.includes(name));
  if (added.length > 0) adminKubectl('delete', 'namespace', ...added);
}
