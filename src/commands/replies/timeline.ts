import { formatOffset } from '../../reply/chart.ts';
import { columns } from '../../reply/columns.ts';
import type { PlayerAction, RoundRecord } from '../../store/round-record.ts';

interface TimelineEntry {
  at: number;
  who?: string;
  what: string;
  /** A command that found no evidence. These are left out first when the timeline is too long. */
  routine?: boolean;
}

const FIX_COMMANDS = 4;
const VERDICTS = { right: 'right', wrong: 'wrong', repeated: 'wrong again', unclear: 'unclear' };

function entryOf({ player, at, kind, text, evidence, verdict }: PlayerAction, maxWidth: number): TimelineEntry {
  const flat = text.replace(/\s+/g, ' ').trim() || '(removed)';
  const typed = flat.length > maxWidth ? `${flat.slice(0, maxWidth - 1)}…` : flat;
  const what = {
    ack: 'acknowledged',
    hint: 'took a hint',
    guess: `said "${typed}": ${VERDICTS[verdict ?? 'unclear']}`,
    command: evidence ? `${typed}  <- evidence` : typed,
  }[kind];
  return { at, who: player.name, what, routine: kind === 'command' && !evidence };
}

/** Who did what, and when, counted from the page. */
export function timeline(round: RoundRecord, { lines, width }: { lines: number; width: number }): string {
  const { pagedAt, recoveredAt, traffic, actions } = round;
  // The last commands before the recovery are the fix.
  const fix =
    recoveredAt === null ? [] : actions.filter(({ at }) => at > (round.diagnosedAt ?? at)).slice(-FIX_COMMANDS);
  const entries: TimelineEntry[] = [
    ...(traffic?.injectedAt === undefined ? [] : [{ at: traffic.injectedAt, what: 'the fault was injected' }]),
    { at: pagedAt, what: 'the page was sent' },
    ...actions.map((action) => ({ ...entryOf(action, width), ...(fix.includes(action) && { routine: false }) })),
    ...(recoveredAt === null ? [] : [{ at: recoveredAt, what: 'everything was healthy again' }]),
  ].sort((a, b) => a.at - b.at);
  const byImportance = entries.toSorted(
    (a, b) => Number(!!(a as TimelineEntry).routine) - Number(!!(b as TimelineEntry).routine),
  );
  const kept = new Set(byImportance.slice(0, lines));
  const rows = entries
    .filter((entry) => kept.has(entry))
    .map(({ at, who = '', what }: TimelineEntry) => [formatOffset(at - pagedAt), who, what]);
  const leftOut = entries.length - kept.size;
  return columns(leftOut > 0 ? [...rows, ['', '', `and ${leftOut} more, in the postmortem`]] : rows);
}
