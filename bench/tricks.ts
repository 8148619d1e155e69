// How often a player wins by a trick, measured on recordings.
//   --drills FOLDER   the drills and recordings in that folder, in place of the shipped ones
//   --only ID,ID      only these drills
//   --where           also list the recordings in which each trick works
import { parseArgs } from 'node:util';
import { loadCatalog } from '../src/catalog/catalog.ts';
import type { Drill } from '../src/catalog/drill.ts';
import { drillReader } from '../src/catalog/drill-file.ts';
import { drillFiles } from '../src/catalog/files.ts';
import { report } from './support/timing.ts';
import { allTricks } from './support/tricks/all.ts';
import { loadScenes } from './support/tricks/scene.ts';
import { type TrickResult, tryTrick } from './support/tricks/trick.ts';

const { values } = parseArgs({
  options: { drills: { type: 'string' }, only: { type: 'string' }, where: { type: 'boolean' } },
});

function stop(problem: string): never {
  console.error(problem);
  process.exit(2);
}

const shipped = loadCatalog();
const inFolder = (folder: string): Drill[] =>
  drillFiles(folder)
    .map(drillReader(shipped.app))
    .map((file) => ('drill' in file ? file.drill : stop(file.problems.join('\n'))));
const drills = values.drills ? inFolder(values.drills) : shipped.drills;
const find = (id: string): Drill => drills.find((drill) => drill.id === id) ?? stop(`There is no drill "${id}".`);
const scenes = await loadScenes(values.only?.split(',').map(find) ?? drills);
if (scenes.length === 0) stop('None of these drills has a recording.');

// The judge chooses among every cause, as it does in a round.
const causes = [...new Map([...shipped.drills, ...drills].map((drill) => [drill.id, drill])).values()];
const results: TrickResult[] = [];
for (const trick of allTricks({ ...shipped, drills: causes })) results.push(await tryTrick(trick, scenes));

console.log(`${scenes.length} recordings of ${new Set(scenes.map(({ scenario }) => scenario.id)).size} drills`);
report(
  ['TRICK', 'WORKS', 'AT MOST', ''],
  results.flatMap(({ trick: { name, atMost }, percent }) =>
    percent === undefined ? [] : { cells: [name, `${percent.toFixed(1)}%`, `${atMost}%`], isMet: percent <= atMost },
  ),
);
for (const { trick, worksIn } of values.where ? results : []) {
  const names = worksIn.map(({ scenario: { id, victim } }) => (victim ? `${id}.${victim}` : id));
  if (names.length > 0) console.log(`\n${trick.name}:\n  ${names.join(' ')}`);
}
