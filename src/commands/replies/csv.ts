import { stringify } from 'csv-stringify/sync';
import type { PastRound } from '../../store/history.ts';
import { isOnOwnApp } from './app-name.ts';

const seconds = (round: PastRound, at: number | null): number | null =>
  at === null ? null : Math.round((at - round.pagedAt) / 1000);

/** Makes a spreadsheet read a value as text. Otherwise it would run =1+1 as a formula, and read 007 or 3-4 as a number or a date. */
function asText(value: string | null): string | null {
  return value &&
    /^(?:[\s\d.=+@＝＋－＠-]|(?:true|false)$|(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[ .-]?\d+$)/i.test(
      value,
    )
    ? `'${value}`
    : value;
}

const COLUMNS: Record<string, (round: PastRound) => string | number | null> = {
  round: ({ id }) => id,
  paged_at: ({ pagedAt }) => new Date(pagedAt).toISOString(),
  channel: ({ channel }) => asText(channel),
  game_day: ({ gameDay }) => (gameDay ? 'yes' : 'no'),
  drill: ({ drill }) => asText(drill),
  victim: ({ victim }) => asText(victim),
  topic: ({ topic }) => asText(topic),
  difficulty: ({ difficulty }) => difficulty,
  practice: ({ practice }) => practice,
  outcome: ({ outcome }) => outcome,
  solved_by: ({ solver }) => asText(solver),
  seconds_to_acknowledge: (round) => seconds(round, round.acknowledgedAt),
  seconds_to_diagnose: (round) => seconds(round, round.diagnosedAt),
  seconds_to_fix: (round) => seconds(round, round.recoveredAt),
  hints: ({ hints }) => hints,
  wrong_guesses: ({ wrongGuesses }) => wrongGuesses,
  points: ({ points }) => points,
  // New columns go last, because people's spreadsheets count on the order.
  seconds_to_mitigate: (round) => seconds(round, round.mitigatedAt),
};

/** The rounds as CSV. It has a byte-order mark, or Excel would misread names that are not ASCII. */
export function roundsCsv(rounds: PastRound[]): string {
  const columns: typeof COLUMNS = rounds.some(isOnOwnApp) ? { ...COLUMNS, app: ({ app }) => asText(app) } : COLUMNS;
  const rows = rounds.map((round) => Object.values(columns).map((cell) => cell(round)));
  return stringify([Object.keys(columns), ...rows], {
    bom: true,
    record_delimiter: 'windows',
    quoted_match: /[\n\r;\t]/,
  });
}
