import { componentNames, fillExamples } from '../app/app.ts';
import { KubedrillError } from '../common/errors.ts';
import { type Reply, reply, text } from '../reply/reply.ts';
import { databaseAdvice } from '../store/database.ts';
import type { Log } from '../telemetry/log.ts';
import type { Meter } from '../telemetry/meter.ts';
import type { Message, Services } from './command.ts';
import { runKubectlLine } from './kubectl-line.ts';
import { start } from './round-commands.ts';
import { route } from './route.ts';

const MAX_LINE_LENGTH = 4000;

/** Runs a line from any front end. It never rejects: a failure is a reply too. */
export type Commands = (message: Message) => Promise<Reply>;

/** Whether a line must be kept from the channel: `/drill start image-tag` would give the answer away. */
export function isPrivate(line: string): boolean {
  try {
    const target = route(line.slice(0, MAX_LINE_LENGTH));
    return target.to === 'drill' && !!target.command.private;
  } catch {
    // A mistyped `start` can hold the answer too.
    return true;
  }
}

async function dispatch(message: Message, services: Services, meter: Meter): Promise<Reply> {
  const { channel, line, round: offeredIn } = message;
  if (line.length > MAX_LINE_LENGTH) {
    throw new KubedrillError('usage', `That line is too long: the limit is ${MAX_LINE_LENGTH} characters.`);
  }
  if (offeredIn !== undefined) {
    const current = await services.game.currentRound(channel);
    if (typeof current === 'string' || current.id !== offeredIn) {
      if (message.saved) throw new KubedrillError('usage', 'That round is over, so your changes were not saved.');
      throw new KubedrillError('refused', 'That button belongs to a round that is over.');
    }
  }
  const target = route(line, componentNames(services.game.appIn(channel).app));
  const began = performance.now();
  try {
    if (target.to === 'kubectl') return await runKubectlLine(message, target.line, services);
    return await target.command.run({ ...message, ...services, argument: target.argument });
  } finally {
    // A start lasts until the page, and that time would hint at the drill.
    if (target.to === 'kubectl' || target.command.run !== start)
      meter.commandAnswered(target.to, performance.now() - began);
  }
}

export function createCommands(services: Services, { log, meter }: { log: Log; meter: Meter }): Commands {
  return (message) =>
    dispatch(message, services, meter).catch((error: unknown): Reply => {
      if (error instanceof KubedrillError) {
        const isHidden = error.code === 'usage' && isPrivate(message.line);
        return {
          ...reply(text(fillExamples(error.message, services.game.appIn(message.channel).app))),
          failure: error.code,
          private: isHidden,
        };
      }
      log.error('a command failed', error, { channel: message.channel });
      const storage = databaseAdvice(error);
      if (storage)
        return {
          ...reply(text(`The database could not store that: ${storage}. Then try again.`)),
          failure: 'storage',
        };
      const apology = 'That failed inside kubedrill, and its log says why. A running round continues. Try again.';
      return { ...reply(text(apology)), failure: 'internal' };
    });
}
