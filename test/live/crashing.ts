import { expect } from 'vitest';
import { workspace } from '../slack/workspace.ts';
import { rows } from '../support/rows.ts';
import { apiProxy } from './api-proxy.ts';
import { expectReset } from './state.ts';

const ENDING = /Debrief|is void/;

/**
 * A bot that can be killed in the middle of a round. The team plays as fast as it can: it diagnoses at the page, and
 * fixes at the verdict.
 */
export async function mortalBot(namespace) {
  const door = await apiProxy();
  const {
    slack,
    serve,
    bot: first,
  } = await workspace({ mode: 'http', env: { ...door.env, KUBEDRILL_SANDBOXES: namespace } });
  let bot = first;
  const type = (line) => void slack.type(line).catch(() => undefined);

  /** `isTheMoment` hears each answer of the API server and each message, before the bot knows of it. */
  async function killAt(
    isTheMoment,
    { drill, diagnosis, fix } = { drill: 'db-down', diagnosis: 'db-down db', fix: 'scale sts/db --replicas=1' },
  ) {
    await expectReset(namespace);
    const seen = slack.messages.length;
    const [{ last }] = rows(bot.database, 'SELECT coalesce(max(id), 0) AS last FROM rounds');
    let started = false;
    const notice = (happening) => started && !bot.child.killed && isTheMoment(happening) && bot.child.kill('SIGKILL');
    door.onAnswered = notice;
    slack.onMessage = ({ words }) => {
      started = true;
      if (notice(words) || bot.child.killed) return;
      if (words.startsWith('DRILL')) type(`/drill diagnose ${diagnosis}`);
      if (words.startsWith('Correct!')) type(`/kubectl ${fix}`);
    };
    type(`/drill start ${drill}`);
    await bot.exited;
    door.onAnswered = slack.onMessage = () => undefined;
    const heard = () => slack.messages.slice(seen).map(({ words }) => words);
    const confirmed = heard().some((words) => words.startsWith('Correct!'));

    bot = await serve();
    const stored = `SELECT outcome, told, points, (SELECT sum(points) FROM scores WHERE round = id) AS shared,
      (SELECT count(*) FROM results WHERE round = id AND board IN (1, 3)) AS results FROM rounds WHERE id > ${last}`;
    await expect.poll(() => rows(bot.database, stored)).toEqual([expect.objectContaining({ told: 1 })]);
    const [round] = rows(bot.database, stored);
    if (confirmed || round.outcome === 'solved')
      expect(round).toMatchObject({ outcome: 'solved', shared: round.points, results: 1 });
    else expect(round).toMatchObject({ outcome: 'void', shared: null, results: 0 });
    expect(heard()).toContainEqual(expect.stringMatching(ENDING));
    await expectReset(namespace);
    return round.outcome;
  }
  return { killAt };
}
