import type { Cluster } from '../../cluster/cluster.ts';
import { formatDuration } from '../../common/clock.ts';
import type { Round, RoundStatus } from '../../game/round.ts';
import { HINT_FACTOR } from '../../game/score.ts';
import { list, note, type Reply, reply, text } from '../../reply/reply.ts';
import { counted } from './counted.ts';
import { percent } from './guess.ts';

export function statusReply(
  { elapsedMs, remainingMs, hints, wrongGuesses, servedAfterMs, fixing }: RoundStatus,
  { source, namespace }: Cluster,
): Reply {
  const left = `${formatDuration(remainingMs)} left`;
  if (fixing) {
    const { solution, problems } = fixing;
    return reply(
      text(
        { player: solution.player },
        ` found the cause in ${formatDuration(solution.diagnosisMs)}. There is ${left} for the fix.`,
      ),
      text(
        problems.length > 0
          ? 'Still wrong:'
          : 'Nothing looks wrong now. The fix counts if it stays that way for a short time.',
      ),
      problems.length > 0 && list(problems.map((problem) => [problem])),
    );
  }
  const tally = `${counted(hints.length, 'hint')} and ${counted(wrongGuesses, 'wrong guess', 'wrong guesses')}`;
  return reply(
    text(`The clock is running: ${formatDuration(elapsedMs)} since the page, ${left}. So far, ${tally}.`),
    servedAfterMs !== undefined && text(`Customers were served again ${formatDuration(servedAfterMs)} after the page.`),
    hints.length > 0 &&
      list(
        hints.map((hint) => [hint]),
        true,
      ),
    note(`${source === 'live' ? 'Live' : 'A recording'}, in the namespace \`${namespace}\`.`),
  );
}

export function hintReply({ hint, taken }: ReturnType<Round['hint']>): Reply {
  if (!hint)
    return reply(text('There are no more hints. `/drill status` repeats them, and `/drill giveup` shows the answer.'));
  return reply(
    text({ strong: `Hint ${taken} of 3. ` }, hint),
    note(`Each hint costs ${percent(HINT_FACTOR)} of the points.`),
  );
}
