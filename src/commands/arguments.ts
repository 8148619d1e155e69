import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import type { Call } from './command.ts';

export function wordsOf(argument: string): string[] {
  return argument.split(/\s+/).filter(Boolean);
}

/** Reads the argument of a command that takes only the `known` words. Any other word is an error. */
export function parseKeywords<Word extends string>(command: string, argument: string, known: readonly Word[]): Word[] {
  return wordsOf(argument.toLowerCase()).map((word) => {
    const match = known.find((each) => each === word || each === `${word}s` || `${each}ly` === word);
    if (match) return match;
    const takes = known.length > 0 ? known.join(', ') : 'nothing more';
    throw new KubedrillError(
      'usage',
      `\`/drill ${command}\` takes ${takes}, not "${word.slice(0, 40)}".${didYouMean(word, known)}`,
    );
  });
}

export function requireAdmin({ game, player }: Call, action: string): void {
  if (!game.isAdmin(player)) throw new KubedrillError('refused', `Only someone in KUBEDRILL_ADMINS can ${action}.`);
}
