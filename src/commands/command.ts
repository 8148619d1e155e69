import type { Clock } from '../common/clock.ts';
import type { Random } from '../common/random.ts';
import type { Game } from '../game/game.ts';
import type { Directory } from '../reply/chat.ts';
import type { Saved } from '../reply/edit.ts';
import type { Finding } from '../reply/finding.ts';
import type { Mentions, Player, Reply } from '../reply/reply.ts';
import type { PagerDuty } from '../schedule/pagerduty.ts';
import type { Store } from '../store/store.ts';

/** A line that someone typed, or a choice that they clicked. */
export interface Message {
  channel: string;
  player: Player;
  /** Plain text: the front end has already read its own markup. */
  line: string;
  mentions?: Mentions | undefined;
  /** For a click: the round that the choice was offered in. */
  round?: number | undefined;
  /** For the line of a draft: what the player saved. */
  saved?: Saved | undefined;
}

export interface Services {
  game: Game;
  store: Store;
  clock: Clock;
  random: Random;
  directory: Directory;
  pagerDuty: PagerDuty | undefined;
  runDoctor(channel: string): Promise<Finding[]>;
}

/** `argument` is the rest of the line after the command's name. */
export type Call = Message & Services & { argument: string };
export type Handler = (call: Call) => Promise<Reply>;

export interface DrillCommand {
  /** What follows the name in help. */
  takes?: string;
  does: string;
  /** Neither the line nor a mistake in it is shown to the channel. */
  private?: boolean;
  run: Handler;
}
