import type { webApi } from '@slack/bolt';
import { MINUTE } from '../common/clock.ts';
import type { Directory } from '../reply/chat.ts';
import type { Group, Player } from '../reply/reply.ts';
import type { Log } from '../telemetry/log.ts';
import { type SlackSettings, webClient } from './client.ts';
import { retryOn429 } from './retry-on-429.ts';
import { reasonOf, slackErrorCode } from './slack-errors.ts';

/** The timeout for a look-up that delays a reply to someone. */
const QUICK_TIMEOUT_MS = 2500;
const CACHE_MS = 10 * MINUTE;

const INVITE = 'Type `/invite @kubedrill` there.';

export type SlackUser = NonNullable<webApi.UsersInfoResponse['user']>;

/** Why the bot cannot post in a channel, and what to do. Rejects where Slack does not say. */
export async function inspectChannel(
  client: webApi.WebClient,
  channel: string,
): Promise<{ name: string; isPrivate?: boolean | undefined; obstacle?: 'outside' | 'archived' | 'unseen' }> {
  try {
    const { channel: found, response_metadata } = await client.conversations.info({ channel });
    const { is_member, is_archived, is_private: isPrivate, name = channel } = found ?? {};
    if (is_archived) return { name, obstacle: 'archived' };
    const mayPost = is_member || (!isPrivate && response_metadata?.scopes?.includes('chat:write.public'));
    return mayPost ? { name, isPrivate } : { name, obstacle: 'outside' };
  } catch (error) {
    // To the bot, a private channel without it looks the same as one that was deleted or got a new id.
    if (slackErrorCode(error) === 'channel_not_found') return { name: channel, obstacle: 'unseen' };
    throw error;
  }
}

/** Looks up people and channels. A failure gives undefined, because every caller can continue without the answer. */
export class SlackDirectory implements Directory {
  readonly #client: webApi.WebClient;
  readonly #quickClient: webApi.WebClient;
  readonly #log: Log;
  readonly #users = new Map<string, Promise<SlackUser | undefined>>();

  constructor(settings: SlackSettings, log: Log) {
    this.#client = webClient(settings, log);
    this.#quickClient = webClient(settings, log, { timeout: QUICK_TIMEOUT_MS, retryConfig: { retries: 0 } });
    this.#log = log;
  }

  /** Looks up a user with a short timeout, and caches the answer. */
  user(id: string): Promise<SlackUser | undefined> {
    const known = this.#users.get(id);
    if (known !== undefined) return known;
    const asked = this.#quickClient.users.info({ user: id }).then(
      ({ user }) => user,
      (error: unknown) => {
        if (!slackErrorCode(error)) this.#users.delete(id);
        return this.#logFailure(error);
      },
    );
    this.#users.set(id, asked);
    setTimeout(() => this.#users.delete(id), CACHE_MS).unref();
    return asked;
  }

  /** The player with this id. If Slack gives no name, the id is the name. */
  async player(id: string, name?: string): Promise<Player> {
    return { id, name: name || (await this.user(id))?.name || id };
  }

  /** Whether people of other organisations can be in the channel. */
  async isSharedOutside(channel: string): Promise<boolean | undefined> {
    const found = (await this.#lookUp(() => this.#client.conversations.info({ channel })))?.channel;
    return found && !!found.is_ext_shared;
  }

  async timeZoneOf({ id }: Player): Promise<string | undefined> {
    return (await this.#lookUp(() => this.#client.users.info({ user: id })))?.user?.tz;
  }

  async personWithEmail(email: string): Promise<Player | undefined> {
    const { id, name, deleted } = (await this.#lookUp(() => this.#client.users.lookupByEmail({ email })))?.user ?? {};
    return id && !deleted ? { id, name: name ?? id } : undefined;
  }

  /** Finds a user group by its handle. Only paid plans have user groups. */
  async group(handle: string): Promise<Group | undefined> {
    const groups = (await this.#lookUp(() => this.#client.usergroups.list()))?.usergroups;
    const id = groups?.find((group) => group.handle === handle.toLowerCase())?.id;
    return id ? { id, handle } : undefined;
  }

  async isGone(id: string, channel?: string): Promise<boolean> {
    const isDeactivated = await retryOn429(() => this.#client.users.info({ user: id })).then(
      ({ user }) => user?.deleted,
      (error: unknown) => slackErrorCode(error) === 'user_not_found' || this.#logFailure(error),
    );
    if (isDeactivated || !channel) return !!isDeactivated;
    return !!(await this.#lookUp(() => this.#cannotSee(id, channel)));
  }

  async whyCannotPost(channel: string): Promise<string | undefined> {
    if (channel.startsWith('D')) return 'I cannot post in a direct message. Use a channel.';
    const obstacle = (await this.#lookUp(() => inspectChannel(this.#client, channel)))?.obstacle;
    if (obstacle === 'archived') return 'The channel is archived.';
    return obstacle && `I am not in the channel. ${INVITE}`;
  }

  async #cannotSee(id: string, channel: string): Promise<boolean> {
    if (!(await inspectChannel(this.#client, channel)).isPrivate) return false;
    for await (const page of this.#client.paginate('conversations.members', { channel })) {
      if ((page as webApi.ConversationsMembersResponse).members?.includes(id)) return false;
    }
    return true;
  }

  #lookUp<T>(call: () => Promise<T>): Promise<T | undefined> {
    return retryOn429(call).catch((error: unknown) => this.#logFailure(error));
  }

  #logFailure(error: unknown): undefined {
    this.#log.info('a look-up in Slack failed', { cause: reasonOf(error) });
  }
}
