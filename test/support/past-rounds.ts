import { scoreRound } from '../../src/game/score.ts';

const lesson = {
  title: 'A cause',
  mechanism: 'm',
  trail: ['get pods'],
  clues: 1,
  remedy: 'r',
  fix: [],
  trap: 't',
  prevention: 'p',
  alert: 'a',
};
const person = (id) => ({ id, name: id });

/** Stores a whole round as the game does. `seconds` is the time to diagnosis; without it, time runs out. */
export function storeRound(
  store,
  { at, by = 'alice', helper, seconds, channel = 'C1', drill = 'db-down', topic = 'data', practice = null },
) {
  const id = store.rounds.begin(channel, at, { startedBy: person(by) });
  store.rounds.draw(id, { drill, topic, difficulty: 'easy', victim: 'db', sandbox: 'kubedrill-1', practice }, lesson);
  store.rounds.page(id, at);
  if (helper)
    store.rounds.noteEvidence(
      store.rounds.act(id, { player: person(helper), at, kind: 'command', text: 'get pods' }),
      1,
    );
  const end = at + (seconds ?? 1800) * 1000;
  if (seconds !== undefined) {
    store.rounds.noteInspection(
      store.rounds.act(id, { player: person(by), at: end, kind: 'command', text: 'describe pods' }),
    );
    store.rounds.act(id, { player: person(by), at: end, kind: 'guess', text: drill, verdict: 'right' });
    store.rounds.solve(id, person(by), end);
    scoreRound(store.rounds, id);
  }
  store.rounds.end(id, 'timed-out', end);
  store.rounds.markAnnounced(id);
  return id;
}
