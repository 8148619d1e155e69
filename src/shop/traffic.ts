import { randomInt } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, log, millisecondsSince } from './lib/log.ts';
import { awaitNetwork } from './lib/network.ts';
import { PRODUCTS } from './lib/prices.ts';
import { request } from './lib/request.ts';
import { run } from './lib/run.ts';
import { optional, required } from './lib/settings.ts';

const CUSTOMERS = 3;
const THINKING_MS = 1200;
const PATIENCE_MS = 10_000;
const LATE_AFTER_MS = 4000;
const CRAWL_MS = 6000;
const CRAWLED = ['/robots.txt', '/favicon.ico', '/sitemap.xml', '/wp-login.php'];

run('traffic', async () => {
  const shop = required('WEB_URL');
  let tracking = false;

  /** Follows one order at a time until it is shipped. */
  async function track(order: string): Promise<void> {
    tracking = true;
    const placed = performance.now();
    for (let waiting = true; waiting;) {
      await sleep(1500);
      const answer = await request(`${shop}/orders?id=${order}`, PATIENCE_MS).catch(() => undefined);
      if (answer?.status !== 200) break;
      waiting = !(JSON.parse(answer.body) as { shipped: boolean }).shipped;
      const waited = millisecondsSince(placed);
      if (!waiting) log.info('delivery confirmed', { order, waited_ms: waited });
      else if (waited > LATE_AFTER_MS) log.warn('delivery overdue', { order, waited_ms: waited });
    }
    tracking = false;
  }

  async function checkout(): Promise<void> {
    const started = performance.now();
    try {
      const url = `${shop}/checkout?product=${randomInt(PRODUCTS)}`;
      const { status, body } = await request(url, PATIENCE_MS, { method: 'POST' });
      const fields = { status, duration_ms: millisecondsSince(started) };
      if (status !== 201) return log.error('checkout failed', fields);
      const { id } = JSON.parse(body) as { id: string };
      log.info('checkout completed', { ...fields, order: id });
      if (!tracking) void track(id);
    } catch (error) {
      log.error('checkout failed', { duration_ms: millisecondsSince(started), error: describeError(error) });
    }
  }

  async function customer(index: number): Promise<never> {
    await sleep((index * THINKING_MS) / CUSTOMERS);
    for (;;) {
      await checkout();
      await sleep(THINKING_MS);
    }
  }

  const { hostname, port } = new URL(shop);
  await awaitNetwork(hostname, Number(port));
  const crawl = (): Promise<unknown> =>
    request(`${shop}${CRAWLED[randomInt(CRAWLED.length)]}`, PATIENCE_MS).catch(() => undefined);
  if (optional('CRAWLER') === 'on') setInterval(crawl, CRAWL_MS);
  log.info('shopping', { url: shop, customers: CUSTOMERS });
  await Promise.all(Array.from({ length: CUSTOMERS }, (_, index) => customer(index)));
});
