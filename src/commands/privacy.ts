import { KubedrillError } from '../common/errors.ts';
import { type Reply, reply, text } from '../reply/reply.ts';
import { leaveRotations } from '../schedule/on-call.ts';
import { parseKeywords } from './arguments.ts';
import type { Call, Handler } from './command.ts';

async function forget({ store, game, player }: Call): Promise<Reply> {
  for (const channel of store.history.channelsOf(player.id)) {
    // A running round would write the name back.
    if ((await game.currentRound(channel)) !== 'idle')
      throw new KubedrillError('refused', 'A round is running in one of your channels. Ask again when it has ended.');
  }
  leaveRotations(store, player.id);
  store.players.forget(player.id);
  return reply(
    text(
      'Your name, your points and everything that you typed are deleted, and you are removed from every rotation. I cannot delete messages in the chat, or earlier backups.',
    ),
  );
}

async function answer(call: Call): Promise<Reply> {
  const { store, player, argument } = call;
  const [action, confirmed] = parseKeywords('privacy', argument, ['leave', 'join', 'forget', 'confirm']);
  if (action === 'forget' && confirmed === 'confirm') return forget(call);
  if (action === 'forget') {
    return reply(
      text(
        'This permanently deletes your name, your points and everything that you typed. Your teams keep their rounds. To continue, type `/drill privacy forget confirm`.',
      ),
    );
  }
  if (action === 'leave' || action === 'join') store.players.setHidden(player, action === 'leave');
  return reply(
    text(
      store.players.find(player.id)?.hidden
        ? 'You are not on the leaderboard, and only you can see your stats. `/drill privacy join` puts you back.'
        : 'You are on the leaderboard. `/drill privacy leave` takes you off it.',
      ' `/drill privacy forget` removes your data.',
    ),
  );
}

export const privacy: Handler = async (call) => ({ ...(await answer(call)), private: true });
