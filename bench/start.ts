// From starting `kubedrill play` on a recording to its page, beside the whole run of an empty Node process.
import { spawnSync } from 'node:child_process';
import { type Player, play } from './support/player.ts';
import { race, report } from './support/timing.ts';

const TARGET = 10;
const PAGE = /^== DRILL/m;

let player: Player | undefined;
const [paged = 0, , empty = 0] = await race(
  [
    () => {
      player = play(['--drill', 'false-alarm']);
      return player.sees(PAGE);
    },
    () => player?.leave(),
    () => spawnSync(process.execPath, ['-e', ''], { env: {} }),
  ],
  { warmUps: 2, rounds: 15 },
);
const cells = [`${paged.toFixed(0)} ms`, `${empty.toFixed(0)} ms`, `${(paged / empty).toFixed(1)}x`, `${TARGET}x`];
report(['PAGE', 'EMPTY NODE', 'SLOWER', 'AT MOST', ''], [{ cells, isMet: paged / empty <= TARGET }]);
