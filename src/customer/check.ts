import http from 'node:http';
import https from 'node:https';
import { connect } from 'node:net';

export interface Check {
  url: string;
  status?: number;
  contains?: string;
}

/** The fields for the log. Undefined means that the check passed. */
export type Failure = { url: string; status?: number; error?: string } | undefined;

const CONNECT_MS = 3000;
const ANSWER_MS = 10_000;
const MOST_CHARACTERS = 1_000_000;
/** Asking for both kinds of address would double every lookup. */
const family = process.env.KUBERNETES_SERVICE_HOST?.includes(':') ? 6 : 4;

/** Resolves once a connection is accepted. */
export function tryConnection(host: string, port: number, timeout = CONNECT_MS): Promise<void> {
  const socket = connect({ host, port, family, timeout });
  return new Promise<void>((resolve, reject) => {
    socket.on('connect', resolve).on('error', reject);
    socket.on('timeout', () => reject(new Error(`connection to ${host}:${port} timed out`)));
  }).finally(() => socket.destroy());
}

/** Each request has a connection of its own, so that a change to a Service or a NetworkPolicy shows at once. */
function get(url: URL): Promise<{ status: number; body: string }> {
  // A certificate in a sandbox is not a real one.
  const options = { agent: false, family, rejectUnauthorized: false, headers: { 'user-agent': 'synthetic-customer' } };
  const request = (url.protocol === 'https:' ? https : http).get(url, options);
  const giveUp = (reason: string): unknown => request.destroy(new Error(reason));
  const connecting = setTimeout(
    () => request.socket?.connecting && giveUp(`connection to ${url.host} timed out`),
    CONNECT_MS,
  );
  const answering = setTimeout(() => giveUp(`no answer within ${ANSWER_MS} ms`), ANSWER_MS);
  return new Promise<{ status: number; body: string }>((resolve, reject) => {
    request.on('error', reject).on('response', (response) => {
      let body = '';
      response.setEncoding('utf8').on('data', (chunk: string) => {
        if (body.length < MOST_CHARACTERS) body += chunk;
      });
      response.on('error', reject).on('end', () => resolve({ status: response.statusCode ?? 0, body }));
    });
  }).finally(() => [connecting, answering].forEach(clearTimeout));
}

export async function runCheck({ url, status: wanted, contains }: Check): Promise<Failure> {
  const address = new URL(url);
  try {
    if (address.protocol === 'tcp:') return void (await tryConnection(address.hostname, Number(address.port)));
    const { status, body } = await get(address);
    if (wanted ? status !== wanted : status >= 400) return { url, status };
    return contains && !body.includes(contains)
      ? { url, status, error: 'the answer lacks the expected text' }
      : undefined;
  } catch (error) {
    return { url, error: (error as Error).message };
  }
}
