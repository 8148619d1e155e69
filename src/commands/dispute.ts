import { KubedrillError } from '../common/errors.ts';
import { ruleOnDispute } from '../game/disputes.ts';
import { list, type Reply, reply, type Span, text } from '../reply/reply.ts';
import type { Dispute } from '../store/disputes.ts';
import { requireAdmin } from './arguments.ts';
import type { Call, Handler } from './command.ts';
import { onApp } from './replies/app-name.ts';

function disputedBy({ playerId: id, playerName: name }: Dispute): Span {
  return { player: { id, name } };
}

function open({ store, clock, channel, player, argument }: Call): Reply {
  const opened = store.disputes.open(channel, player, argument, clock.now());
  if (!opened)
    throw new KubedrillError(
      'refused',
      'There is nothing to dispute. You can dispute only a guess that cost points, from your last round in this channel, and only once.',
    );
  return reply(
    text(`Dispute ${opened.id} is open, for the guess `, { code: opened.text }, '.'),
    text(
      `After the round, an admin can type \`/drill dispute accept ${opened.id}\` or \`/drill dispute reject ${opened.id}\`.`,
    ),
  );
}

function listOpen({ store, channel }: Call): Reply {
  const items = store.disputes
    .listOpen(channel)
    .map((each): Span[] => [
      { strong: `Dispute ${each.id}: ` },
      disputedBy(each),
      ' said ',
      { code: each.text },
      `, which was read as ${each.reading}. The answer was ${[each.drill, each.victim].filter(Boolean).join(' in ')}${onApp(each)}.`,
      each.reason && ` Their reason: ${each.reason}`,
    ]);
  return reply(items.length > 0 ? list(items) : text('No dispute is open here.'));
}

function rule(call: Call, verb: string, id: number): Reply {
  const { store, channel, player } = call;
  requireAdmin(call, 'accept or reject a dispute');
  const { dispute, points } = ruleOnDispute(store, channel, id, verb === 'accept' ? 'accepted' : 'rejected', player);
  if (verb === 'reject') return reply(text(`Dispute ${id} is rejected. The verdict does not change.`));
  if (points === undefined)
    return reply(
      text(`Dispute ${id} is accepted. The score does not change, because there was an earlier right answer.`),
    );
  return reply(
    text(
      `Dispute ${id} is accepted. The round now counts as solved by `,
      disputedBy(dispute),
      `, for ${points} points.`,
    ),
  );
}

export const dispute: Handler = async (call) => {
  const [, verb, id] = /^(accept|reject|list)(?: #?(\d+))?$/.exec(call.argument.toLowerCase()) ?? [];
  if (!verb) return open(call);
  // Either would show the answer of a round that is still being played.
  if ((await call.game.currentRound(call.channel)) !== 'idle')
    throw new KubedrillError(
      'refused',
      'Wait until the round ends. Then disputes can be listed, accepted or rejected.',
    );
  return verb === 'list' || !id ? listOpen(call) : rule(call, verb, Number(id));
};
