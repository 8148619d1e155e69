import { once } from 'node:events';
import { createServer } from 'node:http';
import { KubedrillError, messageOf } from '../common/errors.ts';
import type { GaugeSources, Metrics } from '../telemetry/metrics.ts';

/** Less than the time that a probe waits, so that a check that hangs still gets named. */
const CHECK_TIMEOUT_MS = 2000;

interface HttpResponse {
  status: number;
  body: string;
  type?: string;
}

export interface StatusSources {
  metrics: Metrics;
  readings: GaugeSources;
  /** By name. Each throws unless that part is ready. */
  checks: Record<string, () => unknown>;
}

async function readiness({ checks }: StatusSources): Promise<HttpResponse> {
  const timeout = once(AbortSignal.timeout(CHECK_TIMEOUT_MS), 'abort').then(() => 'no answer');
  const results = Object.entries(checks).map(async ([name, check]) => {
    const verdict = Promise.resolve()
      .then(check)
      .then(() => 'ok', messageOf);
    return { name, verdict: await Promise.race([verdict, timeout]) };
  });
  const all = await Promise.all(results);
  const body = all.map(({ name, verdict }) => `${name}: ${verdict}\n`).join('');
  return { status: all.every(({ verdict }) => verdict === 'ok') ? 200 : 503, body };
}

async function answer(path: string | undefined, sources: StatusSources): Promise<HttpResponse> {
  if (path === '/healthz') return { status: 200, body: 'ok\n' };
  if (path === '/readyz') return readiness(sources);
  if (path !== '/metrics') return { status: 404, body: 'There are /metrics, /healthz and /readyz.\n' };
  return { status: 200, body: await sources.metrics.scrape(sources.readings), type: sources.metrics.contentType };
}

/** Serves metrics and health checks. Returns a function that stops the server. */
export async function serveStatus(port: number, sources: StatusSources): Promise<() => void> {
  const server = createServer((request, response) => {
    void answer(request.url?.split('?')[0], sources)
      .catch((error: unknown): HttpResponse => ({ status: 500, body: `${messageOf(error)}\n` }))
      .then(({ status, body, type = 'text/plain; charset=utf-8' }) =>
        response.writeHead(status, { 'content-type': type }).end(body),
      );
  });
  await once(server.listen(port), 'listening').catch((error: unknown) => {
    throw new KubedrillError(
      'settings',
      `Cannot listen: ${messageOf(error)}. Set KUBEDRILL_METRICS_PORT to a free port.`,
    );
  });
  return () => server.close().closeAllConnections();
}
