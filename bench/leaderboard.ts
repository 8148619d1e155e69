// Each form of `/drill leaderboard`, on five years of rounds, with 10,000 of them and with 100,000.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { leaderboardReply } from '../src/commands/replies/leaderboard.ts';
import { DAY } from '../src/common/clock.ts';
import { seededRandom } from '../src/common/random.ts';
import { openStore, type Store } from '../src/store/store.ts';
import { race, report } from './support/timing.ts';

const [PLAYERS, TEAMS, SPAN_MS] = [200, 20, 5 * 365 * DAY];
const LESSON = {
  title: '',
  mechanism: '',
  trail: [],
  clues: 1,
  remedy: '',
  fix: [],
  trap: '',
  prevention: '',
  alert: '',
};
const now = Date.now();
const folder = mkdtempSync(join(tmpdir(), 'kubedrill-bench-'));

/** Two people play each round, four in five are solved, and one in five is practice. */
function filled(count: number): Store {
  const store = openStore(join(folder, `${count}.db`));
  const { rounds } = store;
  const random = seededRandom(1);
  const upTo = (limit: number): number => Math.floor(random() * limit);
  const someone = (): { id: string; name: string } => ({ id: `U${upTo(PLAYERS)}`, name: 'player' });
  store.durably(() => {
    for (let n = 0; n < count; n += 1) {
      const [at, player, helper] = [now - SPAN_MS + (n * SPAN_MS) / count, someone(), someone()] as const;
      const id = rounds.begin(`C${upTo(TEAMS)}`, at, { startedBy: player });
      const practice = upTo(5) === 0 ? 'named' : null;
      rounds.draw(id, { drill: 'd', topic: 't', difficulty: 'easy', victim: null, sandbox: 's', practice }, LESSON);
      rounds.page(id, at);
      rounds.act(id, { player: helper, at, kind: 'command', text: 'get pods' });
      if (upTo(5) > 0) {
        const points = upTo(300);
        rounds.solve(id, player, at + upTo(900_000));
        rounds.score(id, points, [{ player, points }]);
      }
      rounds.end(id, 'timed-out', at);
    }
  });
  return store;
}

const stores = [filled(10_000), filled(100_000)];
const rows = [];
for (const teams of [false, true]) {
  for (const days of [7, 30, undefined]) {
    const boards = stores.map((store) => () => leaderboardReply(store.standings, { teams, days, now }));
    const [small = 0, large = 0] = await race(boards, { warmUps: 2, rounds: 15 });
    const name = `${teams ? 'teams' : 'players'}, ${days ? `${days} days` : 'all time'}`;
    const cells = [name, `${small.toFixed(1)} ms`, `${large.toFixed(1)} ms`, `${(large / small).toFixed(1)}x`];
    rows.push({ cells, isMet: large < 50 && large / small <= 10 });
  }
}
report(['BOARD', '10,000', '100,000', 'RATIO', 'UNDER 50 MS, AT MOST 10X'], rows);
for (const store of stores) store.close();
rmSync(folder, { recursive: true });
