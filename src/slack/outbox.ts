import { setTimeout as sleep } from 'node:timers/promises';
import type { webApi } from '@slack/bolt';
import PQueue from 'p-queue';
import pRetry from 'p-retry';
import { MINUTE } from '../common/clock.ts';
import type { Log } from '../telemetry/log.ts';
import { type SlackSettings, webClient } from './client.ts';
import { isTemporary, rateLimitWaitMs } from './slack-errors.ts';

/** Slack may show a message long before it answers, and sending it again would show it twice. So a post waits long. */
export const POST_TIMEOUT_MS = 2 * MINUTE;
const RATE_LIMIT_RETRY_MS = 10 * MINUTE;
const FIRST_PAUSE_MS = 250;
const OUTAGE_RETRY_MS = 30_000;
/** Slack takes about one message a second in a channel, so more than this would wait too long. */
const MAX_WAITING = 500;

/** Retries a temporary failure, and doubles the pause each time. A rate limit is left to the queue. */
function retryInOutage<T>(call: () => Promise<T>, retryForMs: number): Promise<T> {
  const deadline = Date.now() + retryForMs;
  return pRetry(call, {
    minTimeout: FIRST_PAUSE_MS,
    shouldRetry: ({ error, retriesConsumed }) =>
      rateLimitWaitMs(error) === undefined &&
      isTemporary(error) &&
      Date.now() + FIRST_PAUSE_MS * 2 ** retriesConsumed <= deadline,
  });
}

/** Gets messages and files to Slack through its rate limits and short outages. */
export class Outbox {
  readonly #client: webApi.WebClient;
  /** One for each limit that Slack is enforcing now. */
  readonly #queues = new Map<string, PQueue>();

  constructor(settings: SlackSettings, log: Log) {
    this.#client = webClient(settings, log, { timeout: POST_TIMEOUT_MS, retryConfig: { retries: 0 } });
  }

  /** Makes a call, with retries. `limit` names its rate limit: once Slack enforces that, its calls go one at a time. */
  async send<T>(
    limit: string,
    call: (client: webApi.WebClient) => Promise<T>,
    retryForMs = OUTAGE_RETRY_MS,
  ): Promise<T> {
    const deadline = Date.now() + RATE_LIMIT_RETRY_MS;
    let notBefore = 0;
    const attempt = (): Promise<{ result: T } | undefined> =>
      retryInOutage(() => call(this.#client), retryForMs).then(
        (result) => ({ result }),
        (error: unknown) => {
          notBefore = Date.now() + (rateLimitWaitMs(error) ?? Number.POSITIVE_INFINITY);
          if (notBefore > deadline) throw error;
          return undefined;
        },
      );
    const atOnce = this.#queues.has(limit) ? undefined : await attempt();
    if (atOnce) return atOnce.result;
    return this.#queueFor(limit).add(async () => {
      for (;;) {
        await sleep(Math.max(0, notBefore - Date.now()));
        const sent = await attempt();
        if (sent) return sent.result;
      }
    });
  }

  #queueFor(limit: string): PQueue {
    const queue = this.#queues.getOrInsertComputed(limit, () => {
      const created = new PQueue({ concurrency: 1 });
      created.addEventListener('idle', () => this.#queues.delete(limit), { once: true });
      return created;
    });
    if (queue.size >= MAX_WAITING) throw new Error(`${MAX_WAITING} messages are waiting for Slack's rate limit`);
    return queue;
  }
}
