import type { Log } from '../telemetry/log.ts';
import type { SlackSettings } from './client.ts';
import { SlackDirectory } from './directory.ts';
import { Outbox } from './outbox.ts';

/** What the bot's replies and its own posts share. */
export interface SlackServices {
  outbox: Outbox;
  directory: SlackDirectory;
  /** The new id of each channel whose id changed while the bot ran, by its old id. */
  newChannelIds: Map<string, string>;
  log: Log;
}

export function slackServices(settings: SlackSettings, log: Log): SlackServices {
  return {
    outbox: new Outbox(settings, log),
    directory: new SlackDirectory(settings, log),
    newChannelIds: new Map(),
    log,
  };
}
