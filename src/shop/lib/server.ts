import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { describeError, type Fields, log, millisecondsSince } from './log.ts';
import { RequestMetrics } from './metrics.ts';
import { whyNotReady } from './readiness.ts';
import type { Answer } from './request.ts';
import { beforeExit } from './run.ts';
import { numeric } from './settings.ts';

export type Route = (query: URLSearchParams) => Promise<Answer & { fields?: Fields }>;

const PORT = 8080;
/** A release pipeline creates this file before it replaces the instance. */
const DRAINING = '/tmp/draining';
/** Long enough for every node's proxy to stop sending requests here. */
const DRAIN_MS = 3000;

export function json(status: number, value: unknown): Answer {
  return { status, body: JSON.stringify(value) };
}

async function ready(): Promise<Answer> {
  const reason = await whyNotReady();
  if (!reason) return json(200, { status: 'ready' });
  log.warn('not ready', { status: 503, reason });
  return json(503, { status: 'not ready', reason });
}

/** Serves the routes, keyed like `GET /orders`, beside the health, readiness and metrics endpoints. */
export async function serve(routes: Record<string, Route>, ownMetrics: () => string = () => ''): Promise<void> {
  const metrics = new RequestMetrics();
  const operational: Record<string, Route> = {
    'GET /health': async () => json(200, { status: 'ok' }),
    'GET /ready': ready,
    'GET /metrics': async () => ({ status: 200, body: `${metrics}${ownMetrics()}` }),
  };

  async function answer(method: string, { pathname, searchParams }: URL): Promise<Answer> {
    const name = `${method} ${pathname}`;
    const probe = operational[name];
    if (probe) return probe(searchParams);
    const started = performance.now();
    const route: Route = routes[name] ?? (async () => json(404, { error: 'not found' }));
    const { status, body, fields } = await route(searchParams).catch((error: unknown) => ({
      ...json(500, { error: 'internal error' }),
      fields: { error: describeError(error) },
    }));
    const duration = millisecondsSince(started);
    metrics.observe(status, duration / 1000);
    log[status < 400 ? 'info' : status < 500 ? 'warn' : 'error'](name, { status, duration_ms: duration, ...fields });
    return { status, body };
  }

  const warmup = numeric('WARMUP_SECONDS', 0);
  for (let second = 0; second < warmup; second += 2) {
    log.info('warming caches', { done: `${Math.round((100 * second) / warmup)}%` });
    await sleep(2000);
  }

  const server = createServer(({ method = 'GET', url = '/' }, response) => {
    void answer(method, new URL(url, 'http://localhost')).then(({ status, body }) => {
      const type = url === '/metrics' ? 'text/plain; version=0.0.4' : 'application/json';
      response.writeHead(status, { 'content-type': type }).end(`${body.trimEnd()}\n`);
    });
  });
  await once(server.listen(PORT), 'listening');
  log.info('listening', { port: PORT });
  beforeExit(async () => {
    if (existsSync(DRAINING)) await sleep(DRAIN_MS);
    await once(server.close(), 'close');
  });
}
