import { formatOffset } from '../../reply/chart.ts';
import { columns } from '../../reply/columns.ts';
import type { PlayerAction, RoundRecord } from '../../store/round-record.ts';

interface TimelineEntry {
  at: number;
  who?: string;
  what: string;
  /** A command that found no evidence and changed nothing. These are left out first when the timeline is too long. */
  routine?: boolean;
}

const FIX_COMMANDS = 4;
const VERDICTS = { right: 'right', wrong: 'wrong', repeated: 'wrong again', unclear: 'unclear' };

/** A number is an answer to the bot's question, and says nothing without the option that it picked. */
function guessOf(typed: string, { reading, verdict }: PlayerAction): string {
  const isChoice = /^#?\d+\.?$/.test(typed) && reading && reading !== 'no cause';
  if (!isChoice) return `said "${typed}": ${VERDICTS[verdict ?? 'unclear']}`;
  return verdict === 'unclear' ? `chose ${reading}` : `chose ${reading}: ${VERDICTS[verdict ?? 'unclear']}`;
}

function remarksOn(action: PlayerAction, { actions }: RoundRecord): string[] {
  const { evidence, failed, write, unrelated, harmed, mitigated } = action;
  const isOnlyMitigation = actions.every((other) => other === action || !other.mitigated);
  return [
    evidence && 'evidence',
    // A failed request can be evidence, and a command can fail after its first write.
    failed && !evidence && !write && 'failed',
    unrelated && `${unrelated.replaceAll(' ', ' and ')} had no part in the fault`,
    harmed && 'customers were hurt after this',
    mitigated && (isOnlyMitigation ? 'mitigation' : 'possible mitigation'),
  ].filter((remark) => typeof remark === 'string');
}

function entryOf(action: PlayerAction, round: RoundRecord, maxWidth: number): TimelineEntry {
  const { player, at, kind, text, evidence, write } = action;
  const flat = text.replace(/\s+/g, ' ').trim() || '(removed)';
  const typed = flat.length > maxWidth ? `${flat.slice(0, maxWidth - 1)}…` : flat;
  const remarks = remarksOn(action, round);
  const what = {
    ack: 'acknowledged',
    hint: 'took a hint',
    guess: guessOf(typed, action),
    command: remarks.length > 0 ? `${typed}  <- ${remarks.join(', ')}` : typed,
  }[kind];
  return { at, who: player.name, what, routine: kind === 'command' && !evidence && !write };
}

/** Who did what, and when, counted from the page. */
export function timeline(round: RoundRecord, { lines, width }: { lines: number; width: number }): string {
  const { pagedAt, mitigatedAt, recoveredAt, traffic, actions } = round;
  // Older rounds do not say which commands were writes. There, the last commands before the recovery are the fix.
  const fix =
    recoveredAt === null || actions.some(({ write }) => write)
      ? []
      : actions.filter(({ at }) => at > (round.diagnosedAt ?? at)).slice(-FIX_COMMANDS);
  const entries: TimelineEntry[] = [
    ...(traffic?.injectedAt === undefined ? [] : [{ at: traffic.injectedAt, what: 'the fault was injected' }]),
    { at: pagedAt, what: 'the page was sent' },
    ...actions.map((action) => ({ ...entryOf(action, round, width), ...(fix.includes(action) && { routine: false }) })),
    ...(mitigatedAt === null ? [] : [{ at: mitigatedAt, what: 'customers were served again' }]),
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
