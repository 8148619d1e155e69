import { type ClientRequest, type IncomingMessage, STATUS_CODES } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { KubedrillError } from '../common/errors.ts';
import { ApiError } from './cluster.ts';
import type { CredentialCache, Credentials } from './credentials.ts';
import { describeRoute, explainFailure, explainUnauthorized } from './kubeconfig/advice.ts';
import { ProxyError } from './kubeconfig/route.ts';

const REQUEST_TIMEOUT_MS = 20_000;
const ATTEMPTS = 3;
const LONGEST_PAUSE_MS = 2000;
const MAX_RESPONSE_BYTES = 32 * 1024 * 1024;

export interface ApiServer {
  credentials: CredentialCache;
}

export interface ApiRequest {
  method?: 'GET' | 'POST' | 'PATCH' | 'DELETE';
  path: string;
  accept?: string;
  contentType?: string;
  body?: unknown;
  /** How long to read a response that does not end, such as a watch. */
  streamSeconds?: number;
}

export interface ApiResponse {
  status: number;
  text: string;
  warnings: string[];
  retryAfterSeconds: number;
  /** A redirect or HTML, as from a login page in front of the cluster. */
  isWebPage: boolean;
}

/** The cluster answered 401. */
class Unauthorized extends KubedrillError {}

/** After a 401, renews the credentials and tries once more. That is safe for a write too, since it was not done. */
export async function withCredentials<T>(
  server: ApiServer,
  attempt: (credentials: Credentials) => Promise<T>,
): Promise<T> {
  const credentials = await server.credentials.current();
  return attempt(credentials)
    .catch(async (error: unknown) => {
      if (!(error instanceof Unauthorized)) throw error;
      server.credentials.refused(credentials);
      return attempt(await server.credentials.current());
    })
    .catch((error: unknown) => Promise.reject(unreachable(server, error)));
}

export function send(server: ApiServer, request: ApiRequest): Promise<ApiResponse> {
  return withCredentials(server, async (credentials) => {
    for (let attempt = 1; ; attempt += 1) {
      const response = await sendOnce(server, credentials, request);
      if (response.status < 300 && !response.isWebPage) return response;
      if (attempt === ATTEMPTS || !shouldRetry(request, response)) throw errorFromResponse(server, response);
      await sleep(Math.min(response.retryAfterSeconds * 1000 || 100 * attempt, LONGEST_PAUSE_MS));
    }
  });
}

/**
 * A 429 is retried, and so is a read that got a 5xx. A write that got a 5xx is not, since it may have been done.
 * Nor is an eviction's 429, which is a PodDisruptionBudget's refusal.
 */
function shouldRetry({ method = 'GET', path }: ApiRequest, { status }: ApiResponse): boolean {
  if (status === 429) return !path.includes('/eviction');
  return status >= 500 && method === 'GET';
}

function start(
  server: ApiServer,
  { route, headers }: Credentials,
  request: ApiRequest,
  signal?: AbortSignal,
): ClientRequest {
  const { method = 'GET', path, accept = 'application/json, */*', contentType = 'application/json' } = request;
  // With a string for a body, Node would write the headers in the body's encoding.
  const body = request.body === undefined ? undefined : Buffer.from(JSON.stringify(request.body));
  const bodyHeaders = body && { 'content-type': contentType, 'content-length': body.length };
  const options = { method, signal, headers: { ...headers, ...bodyHeaders, accept } };
  return route.request(server.credentials.context.url + path, options).end(body);
}

/** Opens a streaming response, which ends when the signal aborts. It does not keep the process alive. */
export function openStream(server: ApiServer, path: string, signal: AbortSignal): Promise<IncomingMessage> {
  return withCredentials(server, async (credentials) => {
    const outgoing = start(server, credentials, { path }, signal);
    outgoing.on('socket', (socket) => socket.unref());
    const incoming = await new Promise<IncomingMessage>((resolve, reject) => {
      outgoing.on('response', resolve).on('error', reject);
    });
    if (incoming.statusCode !== 200) throw errorFromResponse(server, await readResponse(incoming));
    return incoming;
  });
}

async function sendOnce(server: ApiServer, credentials: Credentials, request: ApiRequest): Promise<ApiResponse> {
  const outgoing = start(server, credentials, request);
  let deadline: NodeJS.Timeout | undefined;
  try {
    return await new Promise<ApiResponse>((resolve, reject) => {
      const giveUp = (): void => {
        // A request that still waits for a proxy's tunnel reports no error when it is destroyed.
        reject(new Error(`no answer in ${REQUEST_TIMEOUT_MS / 1000} s`));
        outgoing.destroy();
      };
      deadline = setTimeout(giveUp, REQUEST_TIMEOUT_MS + (request.streamSeconds ?? 0) * 1000);
      outgoing.on('error', reject);
      outgoing.on('response', (incoming) => readResponse(incoming, request.streamSeconds).then(resolve, reject));
    });
  } catch (error) {
    // The server may close an idle connection just as it is reused. Only a read is safe to repeat.
    const wasStale = outgoing.reusedSocket && (error as NodeJS.ErrnoException).code === 'ECONNRESET';
    if (wasStale && outgoing.method === 'GET') return sendOnce(server, credentials, request);
    throw error;
  } finally {
    clearTimeout(deadline);
  }
}

export function readResponse(incoming: IncomingMessage, streamSeconds?: number): Promise<ApiResponse> {
  return new Promise((resolve, reject) => {
    const chunks: Buffer[] = [];
    let bytes = 0;
    const finish = (): void => {
      clearTimeout(listening);
      const warnings = [...(incoming.headers.warning ?? '').matchAll(/299 - "((?:[^"\\]|\\.)*)"/g)];
      resolve({
        status: incoming.statusCode ?? 0,
        text: Buffer.concat(chunks).toString(),
        retryAfterSeconds: Number(incoming.headers['retry-after'] ?? 0),
        isWebPage:
          Math.floor((incoming.statusCode ?? 0) / 100) === 3 ||
          /^text\/html/.test(incoming.headers['content-type'] ?? ''),
        warnings: warnings.map(([, text = '']) => text.replace(/\\(.)/g, '$1')),
      });
      if (!incoming.complete) incoming.destroy();
    };
    const listening = streamSeconds === undefined ? undefined : setTimeout(finish, streamSeconds * 1000);
    incoming.on('data', (chunk: Buffer) => {
      chunks.push(chunk);
      bytes += chunk.length;
      if (bytes > MAX_RESPONSE_BYTES) incoming.destroy(new ApiError(413, 'TooLarge', 'the answer is over 32 MiB'));
    });
    incoming.on('end', finish).on('error', reject);
  });
}

export function errorFromResponse(server: ApiServer, { status, text, isWebPage }: ApiResponse): KubedrillError {
  const { context, rereadProblem } = server.credentials;
  const cluster = `The cluster of context "${context.name}"`;
  if (status === 401) {
    const advice = rereadProblem ?? explainUnauthorized(context);
    return new Unauthorized('unreachable', `${cluster} refused its credentials. ${advice}`);
  }
  if (status === 407) return unreachable(server, new ProxyError('it answered 407'));
  if (status < 400 && isWebPage) {
    const advice = "Check that server is the API server's address, and log in to any gateway in front of it.";
    return new KubedrillError(
      'unreachable',
      `${cluster} answered with a web page, at ${describeRoute(context)}. ${advice}`,
    );
  }
  const fallback = { reason: (STATUS_CODES[status] ?? '').replaceAll(' ', ''), message: text.trim().slice(0, 500) };
  try {
    const { reason = '', message = fallback.message } = JSON.parse(text) as Partial<typeof fallback>;
    return new ApiError(status, reason, message);
  } catch {
    return new ApiError(status, fallback.reason, fallback.message);
  }
}

function unreachable({ credentials: { context } }: ApiServer, cause: unknown): KubedrillError {
  if (cause instanceof KubedrillError) return cause;
  const cluster = `the cluster of context "${context.name}" at ${describeRoute(context)}`;
  return new KubedrillError('unreachable', `Cannot reach ${cluster}: ${explainFailure(context, cause)}`, { cause });
}
