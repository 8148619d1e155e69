import type { Outcome, RoundRow } from '../store/round-record.ts';
import type { Meter } from '../telemetry/meter.ts';

/** Counts a round that has ended, with its times. `round` is undefined if it ended before its page. */
export function recordRoundMetrics(meter: Meter, outcome: Outcome, round: RoundRow | undefined): void {
  const sincePage = (at: number | null | undefined): number | undefined =>
    round && typeof at === 'number' ? at - round.pagedAt : undefined;
  meter.roundEnded(round?.outcome ?? outcome, {
    page: round?.sandbox ? round.pagedAt - round.startedAt : undefined,
    acknowledge: sincePage(round?.acknowledgedAt),
    mitigate: sincePage(round?.mitigatedAt),
    diagnose: sincePage(round?.diagnosedAt),
    fix: sincePage(round?.recoveredAt),
  });
}
