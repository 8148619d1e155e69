import { formatDuration } from '../../common/clock.ts';
import { median } from '../../common/median.ts';
import { columns } from '../../reply/columns.ts';
import { output, type Player, type Reply, reply, text } from '../../reply/reply.ts';
import type { Participation } from '../../store/standings.ts';
import { counted } from './counted.ts';

const TREND_ROUNDS = 5;
const BAR_LENGTH = 10;

const timesOf = (rounds: Participation[]): number[] => rounds.flatMap(({ diagnosisMs }) => diagnosisMs ?? []);

/** Compares the latest solved rounds with the same number before them. */
function trend(times: number[]): string {
  const count = Math.min(TREND_ROUNDS, Math.floor(times.length / 2));
  const [before, lately] = [median(times.slice(-2 * count, -count)), median(times.slice(-count))];
  if (count < 2 || before === undefined || lately === undefined) return 'A trend needs four solved rounds.';
  const direction = lately < before * 0.9 ? 'faster' : lately > before * 1.1 ? 'slower' : 'steady';
  return `Trend: ${direction}. The median time of the last ${count} solved rounds is ${formatDuration(lately)}. For the ${count} before them, it was ${formatDuration(before)}.`;
}

function mitigations(rounds: Participation[]): string {
  const times = rounds.flatMap(({ mitigationMs }) => mitigationMs ?? []);
  const middle = median(times);
  if (middle === undefined) return '';
  return ` The median time to mitigate is ${formatDuration(middle)}, over ${counted(times.length, 'round')}.`;
}

function topicTable(rounds: Participation[]): string {
  const topics = [...new Set(rounds.map(({ topic }) => topic))].map((topic) => {
    const played = rounds.filter((round) => round.topic === topic);
    const times = timesOf(played);
    return {
      topic,
      played: played.length,
      solved: times.length,
      share: times.length / played.length,
      medianMs: median(times),
    };
  });
  const rows = topics
    .sort((a, b) => b.share - a.share || (a.medianMs ?? 0) - (b.medianMs ?? 0))
    .map(({ topic, played, solved, share, medianMs }) => [
      topic,
      '█'.repeat(Math.round(share * BAR_LENGTH)).padEnd(BAR_LENGTH, '░'),
      `${solved} of ${played}`,
      medianMs === undefined ? '-' : formatDuration(medianMs),
      share <= 0.5 ? 'weak' : share >= 0.8 && played > 1 ? 'strong' : '',
    ]);
  return columns([['TOPIC', '', 'SOLVED', 'MEDIAN', ''], ...rows]);
}

/** A player's statistics. A round counts as solved for everyone who took part in it. */
export function statsReply(player: Player, rounds: Participation[]): Reply {
  if (rounds.length === 0)
    return reply(text({ player }, ' has not finished a round yet. Start one with `/drill start`.'));
  const points = (practice: number): number =>
    rounds.reduce((sum, round) => sum + (round.practice === practice ? round.points : 0), 0);
  const times = timesOf(rounds);
  const earned = `${counted(points(0), 'point')} and ${counted(points(1), 'practice point')}`;
  return reply(
    text(
      { player },
      ` took part in ${counted(rounds.length, 'round')}, ${times.length} solved, for ${earned}. ${trend(times)}${mitigations(rounds)}`,
    ),
    output(topicTable(rounds)),
  );
}
