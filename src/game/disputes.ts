import { KubedrillError } from '../common/errors.ts';
import type { Player } from '../reply/reply.ts';
import type { Dispute, Ruling } from '../store/disputes.ts';
import type { Store } from '../store/store.ts';
import { scoreRound } from './score.ts';

export interface DisputeResult {
  dispute: Dispute;
  /** What the round now scores. Undefined when no score changed. */
  points: number | undefined;
}

/**
 * Accepts or rejects a dispute. Accepting scores the round as if the guess had been judged right when it was made.
 * The score stays the same if an earlier guess was right.
 */
export function ruleOnDispute(store: Store, channel: string, id: number, ruling: Ruling, admin: Player): DisputeResult {
  return store.durably(() => {
    const dispute = store.disputes.find(channel, id);
    if (!dispute)
      throw new KubedrillError(
        'usage',
        `This channel has no dispute ${id}. \`/drill dispute list\` shows the open ones.`,
      );
    if (dispute.ruling) throw new KubedrillError('refused', `Dispute ${id} has already been ${dispute.ruling}.`);
    store.disputes.rule(id, ruling, admin);

    const { at, diagnosedAt, round } = dispute;
    if (ruling === 'rejected' || (diagnosedAt !== null && diagnosedAt < at)) return { dispute, points: undefined };
    store.rounds.solve(round, { id: dispute.playerId, name: dispute.playerName }, at);
    return { dispute, points: scoreRound(store.rounds, round) };
  });
}
