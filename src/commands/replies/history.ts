import { formatDuration } from '../../common/clock.ts';
import { columns } from '../../reply/columns.ts';
import { note, output, type Part, type Reply, reply, text } from '../../reply/reply.ts';
import type { PastRound } from '../../store/history.ts';
import { isOnOwnApp } from './app-name.ts';

export function roundsTable(rounds: PastRound[]): Part {
  const appColumn = (cell: string): string[] => (rounds.some(isOnOwnApp) ? [cell] : []);
  const rows = rounds.map(({ id, app, pagedAt, diagnosedAt, drill, outcome, solver, points, practice }) => [
    String(id),
    new Date(pagedAt).toISOString().slice(0, 10),
    ...appColumn(app),
    drill,
    diagnosedAt === null ? (outcome ?? '') : `solved in ${formatDuration(diagnosedAt - pagedAt)}`,
    solver ?? '',
    points === null ? '' : `${points}${practice ? ' (practice)' : ''}`,
  ]);
  return output(columns([['N', 'DATE (UTC)', ...appColumn('APP'), 'DRILL', 'RESULT', 'BY', 'POINTS'], ...rows]));
}

export function historyReply(rounds: PastRound[]): Reply {
  if (rounds.length === 0) return reply(text('No round has ended here yet. Start one with `/drill start`.'));
  return reply(
    roundsTable(rounds),
    note('`/drill debrief N` shows one again, and `/drill export` exports all rounds.'),
  );
}
