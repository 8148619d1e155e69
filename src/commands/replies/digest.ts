import { formatDuration } from '../../common/clock.ts';
import { median } from '../../common/median.ts';
import { commandFor } from '../../game/apps.ts';
import { heading, note, type Reply, reply, text } from '../../reply/reply.ts';
import type { PastRound } from '../../store/history.ts';
import { isOnOwnApp } from './app-name.ts';
import { counted } from './counted.ts';
import { roundsTable } from './history.ts';

export function digestReply(week: PastRound[]): Reply {
  const rounds = week.filter(({ outcome }) => outcome !== 'void');
  if (rounds.length === 0) return reply(text('No round was played here in the last seven days.'));
  const afterPage = (moment: 'acknowledgedAt' | 'diagnosedAt' | 'recoveredAt'): number[] =>
    rounds.flatMap((round) => (round[moment] === null ? [] : round[moment] - round.pagedAt));
  const medians = Object.entries({
    acknowledge: afterPage('acknowledgedAt'),
    diagnose: afterPage('diagnosedAt'),
    fix: afterPage('recoveredAt'),
  })
    .filter(([, times]) => times.length > 0)
    .map(([step, times]) => `${formatDuration(median(times) ?? 0)} to ${step}`);
  const points = rounds.reduce((sum, round) => sum + (round.practice ? 0 : (round.points ?? 0)), 0);
  const struggles = rounds.filter(
    ({ outcome, hints, wrongGuesses }) =>
      outcome !== 'unanswered' && (outcome !== 'solved' || hints + wrongGuesses > 0),
  );
  const weak = [...new Set(struggles.map(({ topic }) => topic))];
  const [first] = struggles;
  return reply(
    heading('The week in drills'),
    text(
      `${counted(rounds.length, 'round')}, ${afterPage('diagnosedAt').length} solved, for ${counted(points, 'ranked point')}.`,
      medians.length > 0 ? ` Medians: ${medians.join(', ')}.` : '',
    ),
    roundsTable(rounds.toReversed()),
    first &&
      text(
        { strong: 'Topics to practise: ' },
        `${weak.join(', ')}. Try ${commandFor('start', { name: first.app, isBuiltIn: !isOnOwnApp(first) }, first.topic)}.`,
      ),
    note('`/drill leaderboard week teams` compares the teams. `/drill digest off` stops the Monday post.'),
  );
}
