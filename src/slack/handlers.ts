import type { Services } from '../commands/command.ts';
import type { Commands } from '../commands/commands.ts';
import { homeReply } from '../commands/home.ts';
import type { Player, Reply } from '../reply/reply.ts';

/** What Slack's listeners ask of the game. */
export interface Handlers {
  commands: Commands;
  home(player: Player): Promise<Reply>;
  moveChannel(from: string, to: string): void;
  /** Keeps a workflow off the leaderboard. */
  hide(player: Player): void;
}

export function gameHandlers(
  services: Services & { commands: Commands },
  newChannelIds: Map<string, string>,
): Handlers {
  const { game, store, commands } = services;
  return {
    async commands(message) {
      // A round that was on when its channel got a new id plays to its end under the old one.
      const [oldId] = [...newChannelIds].find(([, newId]) => newId === message.channel) ?? [];
      if (!oldId || (await game.currentRound(oldId)) === 'idle') return commands(message);
      const answer = await commands({ ...message, channel: oldId });
      store.moveChannel(oldId, message.channel);
      return answer;
    },
    home: (player) => homeReply(services, player),
    moveChannel: store.moveChannel,
    hide: (player) => store.players.setHidden(player, true),
  };
}
