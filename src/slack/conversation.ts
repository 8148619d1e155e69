import { webApi } from '@slack/bolt';
import { chartText } from '../reply/chart-text.ts';
import { note, output, type Part, type Reply, reply } from '../reply/reply.ts';
import type { Log } from '../telemetry/log.ts';
import { OUTPUT_BUDGET, type SlackMessage, toMessages } from './blocks.ts';
import { type Outbox, POST_TIMEOUT_MS } from './outbox.ts';
import { reasonOf } from './slack-errors.ts';
import { splitToFit } from './truncate.ts';

const NO_UNFURLS = { unfurl_links: false, unfurl_media: false };
const MAX_PIECES = 3;
/** An upload is retried only briefly, because its content can be sent as messages instead. */
const UPLOAD_RETRY_MS = 1000;

export interface Destination {
  channel: string;
  thread?: string | undefined;
  /** Who asked, if anyone did. */
  user?: string;
  responseUrl?: string | undefined;
}

/** Posts to a response URL. Bolt's own respond() is not used, because it has no timeout. */
async function postTo(responseUrl: string, body: object): Promise<boolean> {
  const response = await fetch(responseUrl, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(POST_TIMEOUT_MS),
  });
  await response.arrayBuffer();
  if (response.status === 429)
    throw new webApi.WebAPIRateLimitedError(Number(response.headers.get('retry-after')) || 1);
  return response.ok;
}

/** Sends replies to one channel or thread: by response URL, as a post, or as a file. */
export class Conversation {
  readonly #outbox: Outbox;
  readonly #destination: Destination;
  readonly #log: Log;

  constructor(destination: Destination, { outbox, log }: { outbox: Outbox; log: Log }) {
    this.#outbox = outbox;
    this.#destination = destination;
    this.#log = log;
  }

  /** Sends a reply. What does not fit in a message follows as a file. Returns the id of the last message, if it has one. */
  async say(content: Reply): Promise<string | undefined> {
    const id = await this.#send(content);
    const attached = this.#attachAll(content);
    if (!content.urgent) await attached;
    return id;
  }

  /** Never rejects. */
  async #attachAll(content: Reply): Promise<void> {
    for (const part of content.parts) {
      await this.#attach(part, !!content.private).catch((error: unknown) =>
        this.#warn('an attachment was lost', error),
      );
    }
  }

  async #attach(part: Part, isPrivate: boolean): Promise<void> {
    if (part.kind === 'chart') {
      const draw = async (): Promise<Buffer> => (await import('./chart-png.ts')).toPng(part.chart);
      const refused = await this.#upload(part.chart.file, part.chart.title, draw);
      if (refused) await this.#send(reply(output(chartText(part.chart))));
    } else if (part.kind === 'file') {
      const refused = await this.#upload(part.name, part.name, async () => Buffer.from(part.content));
      if (refused) await this.#sendInPieces(part.content, `Slack refused the file (${refused})`, false);
    } else if (part.kind === 'output' && part.text.trimEnd().length > OUTPUT_BUDGET) {
      // A file is always for the whole channel.
      if (isPrivate) return this.#sendInPieces(part.text, 'The whole output follows', true);
      const refused = await this.#upload('output.txt', 'The whole output', async () => Buffer.from(part.text));
      if (refused) await this.#sendInPieces(part.text, `Slack refused the whole output as a file (${refused})`, false);
    }
  }

  /** Uploads a file. Returns the cause if that fails. */
  async #upload(filename: string, title: string, make: () => Promise<Buffer>): Promise<string | undefined> {
    const { channel: channel_id, thread: thread_ts } = this.#destination;
    try {
      const file = { filename, title, file: await make() };
      const upload = thread_ts ? { ...file, channel_id, thread_ts } : { ...file, channel_id };
      await this.#outbox.send('upload', (client) => client.filesUploadV2(upload), UPLOAD_RETRY_MS);
      return undefined;
    } catch (error) {
      return this.#warn('a file upload failed', error);
    }
  }

  async #sendInPieces(content: string, lead: string, isPrivate: boolean): Promise<void> {
    const all = splitToFit(content, OUTPUT_BUDGET);
    const parts =
      all.length <= MAX_PIECES
        ? [
            note(`${lead}. Here it is${all.length > 1 ? ` in ${all.length} parts` : ''}.`),
            ...all.map((piece) => output(piece)),
          ]
        : [note(`${lead}, and it is too long for messages. Narrow it with \`| grep\`, \`| head\` or \`| tail\`.`)];
    await this.#send({ ...reply(...parts), private: isPrivate });
  }

  async #send(content: Reply): Promise<string | undefined> {
    const { channel, thread: thread_ts, user } = this.#destination;
    let id: string | undefined;
    for (const message of toMessages(content)) {
      if (await this.#respond(message, !!content.private)) continue;
      const post = { channel, thread_ts, ...message };
      if (content.private && user)
        await this.#outbox.send('ephemeral', ({ chat }) => chat.postEphemeral({ ...post, user }));
      else
        id = (await this.#outbox.send(`post ${channel}`, ({ chat }) => chat.postMessage({ ...post, ...NO_UNFURLS })))
          .ts;
    }
    return id;
  }

  /** Tries the response URL. It works in channels that the bot is not in, but only five times and for half an hour. */
  async #respond(message: SlackMessage, isPrivate: boolean): Promise<boolean> {
    const { channel, responseUrl, thread } = this.#destination;
    if (!responseUrl || thread) return false;
    const body = {
      ...message,
      ...NO_UNFURLS,
      response_type: isPrivate ? 'ephemeral' : 'in_channel',
      replace_original: false,
    };
    return this.#outbox.send(`respond ${channel}`, () => postTo(responseUrl, body), 0).catch(() => false);
  }

  #warn(message: string, error: unknown): string {
    const cause = reasonOf(error);
    this.#log.warn(message, { channel: this.#destination.channel, cause });
    return cause;
  }
}
