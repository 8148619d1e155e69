import { BlockList, isIP, isIPv4 } from 'node:net';
import {
  Agent,
  type buildConnector,
  DecoratorHandler,
  type Dispatcher,
  Pool,
  ProxyAgent,
  Socks5ProxyAgent,
  setGlobalDispatcher,
} from 'undici';
import { messageOf } from '../common/errors.ts';

/** Shorter than every request's timeout, so that the error is about the connection and can name the proxy. */
const CONNECT_TIMEOUT_MS = 8000;
const UNTRUSTED_CERTIFICATE = /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)|CERT_UNTRUSTED|CERT_SIGNATURE/;

export interface ProxySetting {
  /** The variable that names it, for messages. */
  setting: string;
  url: URL;
}

export interface Proxies {
  http: ProxySetting | undefined;
  https: ProxySetting | undefined;
  /** The entries of NO_PROXY. */
  exceptions: string[];
}

/** A request that got no answer. The message is a clause that names the cause and what to do, and no password. */
export class NetworkError extends Error {}

function isInRange(address: string, range: string): boolean {
  const [network = '', bits] = range.split('/');
  if (!isIPv4(address) || !isIPv4(network) || !(Number(bits) >= 0 && Number(bits) <= 32)) return false;
  const list = new BlockList();
  list.addSubnet(network, Math.floor(Number(bits)));
  return list.check(address);
}

function isException({ hostname, port, protocol }: URL, exception: string): boolean {
  const [, name = '', onlyPort] = /^(?:\*?\.)?(.*?)(?::(\d+))?$/.exec(exception.toLowerCase()) ?? [];
  if (exception === '*' || hostname === `[${exception}]` || isInRange(hostname, exception)) return true;
  if (onlyPort && onlyPort !== (port || (protocol === 'https:' ? '443' : '80'))) return false;
  return hostname === name || hostname.endsWith(`.${name}`);
}

export function proxyFor(target: URL, { http, https, exceptions }: Proxies): ProxySetting | undefined {
  if (exceptions.some((exception) => isException(target, exception))) return undefined;
  return target.protocol === 'https:' ? (https ?? http) : http;
}

function explain(
  error: NodeJS.ErrnoException,
  { host }: URL,
  proxy: ProxySetting | undefined,
  proxies: Proxies,
): string {
  // A name with several addresses fails with one error for each, and no message of its own.
  const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error).trim();
  if (UNTRUSTED_CERTIFICATE.test(error.code ?? '')) {
    return `the certificate shown for ${host} is not trusted (${cause}). If your network inspects TLS, set NODE_EXTRA_CA_CERTS to a PEM file with its CA certificate. Set it in the environment, not in .env`;
  }
  if (!proxy) {
    const advice = proxies.https ? 'Check the network and NO_PROXY' : 'If your network needs a proxy, set HTTPS_PROXY';
    return `the direct connection to ${host} failed (${cause}). ${advice}`;
  }
  const theProxy = `the proxy ${proxy.url.host}`;
  const status = /^Proxy response \((\d+)\)/.exec(cause)?.[1];
  if (status === '407') {
    return proxy.url.username
      ? `${theProxy} refused the user name and password (407). Check them in ${proxy.setting}`
      : `${theProxy} asks for a user name and password (407). Write ${proxy.setting} as http://USER:PASSWORD@${proxy.url.host}`;
  }
  if (status) return `${theProxy} refused a connection to ${host} (${status}). Ask its admin to allow that host`;
  return `the connection to ${host} through ${theProxy} failed (${cause}). Check ${proxy.setting}`;
}

/** undici gives a proxy's IP address as the TLS server name, which Node refuses. */
function withoutAddressAsName(connect: buildConnector.connector): buildConnector.connector {
  return ({ servername, ...options }, callback) =>
    connect(servername && !isIP(servername.replace(/^\[|\]$/g, '')) ? { ...options, servername } : options, callback);
}

function agentFor({ url }: ProxySetting): Dispatcher {
  if (url.protocol === 'socks5:') return new Socks5ProxyAgent(url);
  const timeout = CONNECT_TIMEOUT_MS;
  return new ProxyAgent({
    uri: url.href,
    // Also for http:// addresses, so that a refusal is the proxy's own and can be explained.
    proxyTunnel: true,
    proxyTls: { timeout },
    requestTls: { timeout },
    clientFactory: (origin, options) => {
      const { connect } = options as { connect: buildConnector.connector };
      return new Pool(origin, { ...options, connect: withoutAddressAsName(connect), headersTimeout: timeout });
    },
  });
}

/** Passes a request's events on, with `rewrite` applied to its error. */
export class ErrorRewriter extends DecoratorHandler {
  readonly #handler: Dispatcher.DispatchHandler;
  readonly #rewrite: (error: Error) => Error;

  constructor(handler: Dispatcher.DispatchHandler, rewrite: (error: Error) => Error) {
    super(handler);
    this.#handler = handler;
    this.#rewrite = rewrite;
  }

  onResponseError(controller: Dispatcher.DispatchController, error: Error): void {
    this.#handler.onResponseError?.(controller, this.#rewrite(error));
  }
}

let inUse: string | undefined;

/** From now on, every `fetch` and Slack's socket take these proxies. The cluster's client has its own route. */
export function useProxies(proxies: Proxies): void {
  if (inUse === JSON.stringify(proxies)) return;
  inUse = JSON.stringify(proxies);
  const direct = new Agent({ connect: { timeout: CONNECT_TIMEOUT_MS } });
  const agents = new Map([proxies.http, proxies.https].map((proxy) => [proxy, proxy && agentFor(proxy)]));
  setGlobalDispatcher(
    direct.compose((dispatch) => (request, handler) => {
      const target = new URL(String(request.origin));
      const proxy = proxyFor(target, proxies);
      const explaining = new ErrorRewriter(
        handler,
        (cause) => new NetworkError(explain(cause, target, proxy, proxies), { cause }),
      );
      return agents.get(proxy)?.dispatch(request, explaining) ?? dispatch(request, explaining);
    }),
  );
}

/** Why a request failed. `fetch` itself says only "fetch failed", and libraries wrap that again. */
export function causeOf(error: unknown): string {
  const isLast = error instanceof NetworkError || !(error instanceof Error) || error.cause === undefined;
  return isLast ? messageOf(error) : causeOf(error.cause);
}
