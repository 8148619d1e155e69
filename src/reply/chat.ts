import type { Group, Player, Reply } from './reply.ts';

/** Who is who in the chat. Each answer is undefined where the chat does not know. */
export interface Directory {
  timeZoneOf(player: Player): Promise<string | undefined>;
  personWithEmail(email: string): Promise<Player | undefined>;
  group(handle: string): Promise<Group | undefined>;
  /** Whether the person is known to be deactivated, or unable to see the channel. */
  isGone?(id: string, channel?: string): Promise<boolean>;
  /** Why a post to the channel would be refused, and what to do about it. */
  whyCannotPost?(channel: string): Promise<string | undefined>;
}

/** A front end, for the messages that kubedrill sends by itself, such as a page. */
export interface Chat extends Directory {
  /** Posts a message, and resolves once it is delivered. A temporary failure has the code `unreachable`. */
  post(channel: string, content: Reply): Promise<void>;
  /** Whether the channel belongs to this front end. Slack and the terminal may share a database. */
  serves(channel: string): boolean;
}

export const TERMINAL_CHANNEL = 'terminal';
