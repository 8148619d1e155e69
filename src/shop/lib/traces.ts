import { log } from './log.ts';
import { request } from './request.ts';
import { optional } from './settings.ts';

const EXPORT_MS = 7000;

/** Reports to a trace collector in the background, if one is set. No request waits for it. */
export function exportTraces(): void {
  const endpoint = optional('OTEL_EXPORTER_OTLP_ENDPOINT');
  if (!endpoint) return;
  const send = (): Promise<unknown> =>
    request(`${endpoint}/v1/traces`, 1000, { method: 'POST' }).catch(() =>
      log.warn('could not export traces', { endpoint, retry_in: `${EXPORT_MS / 1000}s` }),
    );
  setTimeout(send, 500).unref();
  setInterval(send, EXPORT_MS).unref();
}
