// The time from `/drill start` to the page, through Bolt, for every third drill that needs no node.
import { setTimeout as sleep } from 'node:timers/promises';
import { loadCatalog } from '../src/catalog/catalog.ts';
import { median } from '../src/common/median.ts';
import { adminKubectl, botAccess } from '../test/live/access.ts';
import { report } from './support/timing.ts';
import { workspace } from './support/workspace.ts';

const SANDBOX = 'kubedrill-1';
const TARGET_SECONDS = 15;

/** The Lease names the app's version only while the sandbox is reset and free. */
const isReset = (): boolean =>
  adminKubectl('-n', SANDBOX, 'get', 'lease', 'kubedrill-claim', '-o', 'jsonpath={.metadata.annotations}') !== '';

const sample = loadCatalog()
  .drills.filter(({ needs }) => !needs.includes('node') && !needs.includes('rec'))
  .filter((_, index) => index % 3 === 0);
const { ask, close } = await workspace({ ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOX });
try {
  const seconds: number[] = [];
  for (const { id } of sample) {
    while (!isReset()) await sleep(1000);
    const began = performance.now();
    await ask('C1', 'U1', `/drill start ${id}`, /^DRILL/);
    seconds.push((performance.now() - began) / 1000);
    console.log(`${id}: ${seconds.at(-1)?.toFixed(1)} s`);
    await ask('C1', 'U1', '/drill giveup', /^Debrief/);
  }
  const middle = median(seconds) ?? Number.NaN;
  report(
    ['FIGURE', 'MEASURED', 'AT MOST', ''],
    [
      {
        cells: [`median of ${seconds.length}`, `${middle.toFixed(1)} s`, `${TARGET_SECONDS} s`],
        isMet: middle <= TARGET_SECONDS,
      },
    ],
  );
} finally {
  await close();
}
