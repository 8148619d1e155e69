import { formatDuration } from '../../common/clock.ts';
import { columns } from '../../reply/columns.ts';
import { note, output, type Part, type Reply, reply, text } from '../../reply/reply.ts';
import type { PastRound } from '../../store/history.ts';

export function roundsTable(rounds: PastRound[]): Part {
  const rows = rounds.map(({ id, pagedAt, diagnosedAt, drill, outcome, solver, points, practice }) => [
    String(id),
    new Date(pagedAt).toISOString().slice(0, 10),
    drill,
    diagnosedAt === null ? (outcome ?? '') : `solved in ${formatDuration(diagnosedAt - pagedAt)}`,
    solver ?? '',
    points === null ? '' : `${points}${practice ? ' (practice)' : ''}`,
  ]);
  return output(columns([['N', 'DATE (UTC)', 'DRILL', 'RESULT', 'BY', 'POINTS'], ...rows]));
}

export function historyReply(rounds: PastRound[]): Reply {
  if (rounds.length === 0) return reply(text('No round has ended here yet. Start one with `/drill start`.'));
  return reply(
    roundsTable(rounds),
    note('`/drill debrief N` shows one again, and `/drill export` exports all rounds.'),
  );
}
