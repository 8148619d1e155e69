import { readFile } from 'node:fs/promises';
import { describeError, log } from './log.ts';
import { request } from './request.ts';
import { required } from './settings.ts';

const ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount';
const REFRESH_MS = 3000;
const LONGEST_PAUSE_MS = 300_000;

async function fetchConfig(): ReturnType<typeof request> {
  const read = (file: string): Promise<string> => readFile(`${ACCOUNT}/${file}`, 'utf8');
  const host = required('KUBERNETES_SERVICE_HOST');
  const server = `${host.includes(':') ? `[${host}]` : host}:${required('KUBERNETES_SERVICE_PORT')}`;
  return request(`https://${server}/api/v1/namespaces/${await read('namespace')}/configmaps/shop-config`, 2000, {
    ca: await read('ca.crt'),
    headers: { authorization: `Bearer ${await read('token')}` },
  });
}

/** Follows the carrier in the ConfigMap through the Kubernetes API, so that it can change without a restart. */
export function followCarrier(): () => Promise<string> {
  let carrier = 'post';
  let freshUntil = 0;
  let pauseMs = REFRESH_MS;
  return async () => {
    if (Date.now() < freshUntil) return carrier;
    // Some networks keep pods from the API server. That is no reason to stop shipping; a refusal is.
    const answer = await fetchConfig().catch((error: unknown) => {
      log.warn('keeping the last known carrier', { error: describeError(error) });
    });
    if (answer) {
      const { data, message } = JSON.parse(answer.body) as { data?: { carrier?: string }; message?: string };
      if (answer.status !== 200) throw new Error(`reading the carrier: HTTP ${answer.status}: ${message}`);
      carrier = data?.carrier ?? carrier;
    }
    // One slow answer, as under a CPU limit, must not leave it blind for minutes.
    pauseMs = answer ? REFRESH_MS : Math.min(2 * pauseMs, LONGEST_PAUSE_MS);
    freshUntil = Date.now() + pauseMs;
    return carrier;
  };
}
