import { formatDuration } from '../common/clock.ts';
import { reply, text } from '../reply/reply.ts';
import { wordsOf } from './arguments.ts';
import type { Handler } from './command.ts';
import { causePicker, guessReply } from './replies/guess.ts';
import { drawableList } from './replies/help.ts';
import { hintReply, statusReply } from './replies/status.ts';

export const start: Handler = async ({ game, channel, player, argument }) => {
  await game.start(channel, { startedBy: player }, wordsOf(argument));
  return reply();
};

export const listDrills: Handler = async ({ game, channel, argument }) => {
  const [name] = wordsOf(argument);
  return drawableList(name ? game.apps.named(name) : game.appIn(channel), game.apps);
};

export const status: Handler = async ({ game, channel }) => {
  const round = await game.currentRound(channel);
  if (round === 'idle') return reply(text('No round is running here. Start one with `/drill start`.'));
  if (round === 'preparing')
    return reply(text('A drill is being prepared. I will page you when the fault is visible.'));
  return statusReply(await round.status(), round.stage.cluster);
};

export const acknowledge: Handler = async ({ game, channel, player }) => {
  const answer = await game.withRound(channel, (round) => round.acknowledge(player));
  const said = ` ${answer.isFirst ? 'acknowledged' : 'has already answered'} the page, after ${formatDuration(answer.afterMs)}.`;
  return { ...reply(text({ player: answer.player }, said)), private: !answer.isFirst };
};

export const hint: Handler = ({ game, channel, player }) =>
  game.withRound(channel, (round) => hintReply(round.hint(player)));

export const diagnose: Handler = ({ game, channel, player, argument }) =>
  game.withRound(channel, async (round) => {
    if (!argument) return { ...causePicker(game.appIn(channel).causes), round: round.id };
    const result = await round.diagnose(player, argument);
    return result === 'ended' ? reply() : { ...guessReply(result.guess, result.solution, round.app), round: round.id };
  });

export const restore: Handler = async ({ game, channel, player, argument }) => {
  const { app } = game.appIn(channel);
  await game.withRound(channel, (round) => round.restore(player, argument));
  return reply(text({ code: argument }, ` is restored from the manifests of ${app.title}.`));
};

export function ending(reason: 'gave-up' | 'aborted'): Handler {
  return async ({ game, channel, player }) =>
    reply(
      (await game.end(channel, player, reason)) === 'called-off' && text('The drill is cancelled. Nothing was scored.'),
    );
}
