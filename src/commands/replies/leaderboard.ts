import { DAY, formatDuration } from '../../common/clock.ts';
import { heading, note, type Part, type Reply, reply, type Span, text } from '../../reply/reply.ts';
import type { Standing, StandingStore } from '../../store/standings.ts';
import { counted } from './counted.ts';

const PLACES = 10;

function line({ rank, id, name, points, played, solved, medianMs, streak }: Standing, teams: boolean): Span[] {
  const record = [
    `${solved} of ${played} solved`,
    medianMs !== undefined && `median ${formatDuration(medianMs)}`,
    streak > 1 && `${streak} in a row`,
  ];
  const who = teams ? { channel: id } : { player: { id, name } };
  return [`${rank}. `, who, '  ', { strong: counted(points, 'point') }, `, ${record.filter(Boolean).join(', ')}`];
}

/** `days` is undefined for all time. */
export function leaderboardReply(
  store: StandingStore,
  { teams, days, now }: { teams: boolean; days: number | undefined; now: number },
): Reply {
  const period = days === undefined ? '' : `, last ${days} days`;
  const since = days === undefined ? undefined : now - days * DAY;
  const board = (title: string, practice: boolean): Part[] => {
    const lines = store.top({ teams, practice, since }, PLACES).flatMap((standing) => ['\n', ...line(standing, teams)]);
    return lines.length > 0 ? [heading(`${title}${teams ? ' of teams' : ''}${period}`), text(...lines.slice(1))] : [];
  };
  const [ranked, practice] = [board('Leaderboard', false), board('Practice leaderboard', true)];
  if (ranked.length + practice.length === 0)
    return reply(text(`The leaderboard${period && `${period},`} is empty. Be the first: \`/drill start\`.`));
  return reply(
    ...ranked,
    ...practice,
    practice.length > 0 && note('Recordings, drills picked by name and recent repeats count as practice.'),
  );
}
