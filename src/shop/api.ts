import { setImmediate as yieldToRequests } from 'node:timers/promises';
import { openDatabase } from './lib/database.ts';
import { log } from './lib/log.ts';
import { LookupMetrics } from './lib/metrics.ts';
import { loadPrices } from './lib/prices.ts';
import { run } from './lib/run.ts';
import { json, type Route, serve } from './lib/server.ts';
import { numeric, optional, required } from './lib/settings.ts';

const RECENT_RECEIPTS = 2;
const RECEIPT_BYTES = 3 * 2 ** 20;
const OFFER_SEARCH_CPU_MICROS = 20_000;

/** Looks for the cheapest comparable offer within a budget of CPU time, so the cost is the same on any machine. */
async function bestOffer(prices: Uint32Array, product: number): Promise<number> {
  let best = prices[product] ?? 0;
  const floor = best * 0.9;
  let next = product;
  for (let spent = 0; spent < OFFER_SEARCH_CPU_MICROS; await yieldToRequests()) {
    const before = process.cpuUsage();
    for (const end = next + 100_000; next < end; next += 1) {
      const price = prices[next % prices.length] ?? best;
      if (price >= floor && price < best) best = price;
    }
    const { user, system } = process.cpuUsage(before);
    spent += user + system;
  }
  return best;
}

run('api', async () => {
  const currency = required('CURRENCY');
  const keepsAll = optional('CACHE_POLICY', 'lru') === 'keep-all';
  const cacheLimit = keepsAll ? Number.POSITIVE_INFINITY : numeric('RECEIPT_CACHE_ENTRIES', RECENT_RECEIPTS);
  const query = openDatabase();
  const prices = loadPrices();
  const receipts: Buffer[] = [];
  const lookups = new LookupMetrics();

  function cacheReceipt(line: string): void {
    const reused = receipts.length >= cacheLimit ? receipts.shift() : undefined;
    receipts.push((reused ?? Buffer.allocUnsafe(RECEIPT_BYTES)).fill(line));
  }

  const routes: Record<string, Route> = {
    'POST /orders': async (parameters) => {
      const product = Number(parameters.get('product'));
      if (prices[product] === undefined) return json(400, { error: 'no such product' });
      const cents = await bestOffer(prices, product);
      const [order] = await query<{ id: string }>(
        'INSERT INTO orders (product, cents, currency) VALUES ($1, $2, $3) RETURNING id',
        [product, cents, currency],
      );
      cacheReceipt(`order ${order?.id}: ${cents} ${currency}\n`);
      return { ...json(201, order), fields: { order: order?.id } };
    },
    'GET /orders': async (parameters) => {
      const [order] = await query('SELECT id, shipped_at IS NOT NULL AS shipped FROM orders WHERE id = $1', [
        parameters.get('id'),
      ]);
      if (!order) return json(404, { error: 'no such order' });
      lookups.observe(order.shipped);
      return json(200, order);
    },
  };
  await serve(routes, () => String(lookups));

  setInterval(() => {
    const { heapUsed, external } = process.memoryUsage();
    log.info('runtime stats', { heap_mb: Math.round((heapUsed + external) / 2 ** 20), cache_entries: receipts.length });
  }, 5000);
});
