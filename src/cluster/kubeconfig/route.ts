import { setMaxListeners } from 'node:events';
import http, { type Agent, type ClientRequest, type RequestOptions } from 'node:http';
import https from 'node:https';
import type { Socket } from 'node:net';
import { unescape as unescapeUrl } from 'node:querystring';
import type { ConnectionOptions } from 'node:tls';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { SocksProxyAgent } from 'socks-proxy-agent';
import { messageOf } from '../../common/errors.ts';
import type { Environment } from './files.ts';
import { hostOf } from './proxy.ts';
import { type TlsSettings, tlsOptions } from './tls.ts';

/** The way to one server, direct or through a proxy. Its connections are kept open and reused. */
export interface NetworkRoute {
  request(url: string, options: RequestOptions): ClientRequest;
  /** For a WebSocket, which makes its own request. */
  agent: Agent;
  /** Lets running requests finish, and keeps no connection after that. */
  retire(): void;
  close(): void;
}

/** The proxy could not be reached, or would not connect to the server. */
export class ProxyError extends Error {}

export function openRoute(server: URL, proxy: URL | undefined, settings: TlsSettings, env: Environment): NetworkRoute {
  const usesTls = server.protocol === 'https:' || proxy?.protocol === 'https:';
  const tlsFor = usesTls ? tlsOptions(settings, env) : () => ({});
  const direct = (url: URL): Agent => new (clientFor(url).Agent)({ keepAlive: true, ...tlsFor(hostOf(url)) });
  const closed = new AbortController();
  setMaxListeners(0, closed.signal);
  const agent = proxy ? tunnel(server, proxy, tlsFor, closed.signal) : direct(server);
  // An HTTP proxy is asked to forward plain HTTP, since many allow a tunnel only to port 443.
  const forwarder = server.protocol === 'http:' && proxy?.protocol.startsWith('http') ? direct(proxy) : undefined;
  const agents = forwarder ? [agent, forwarder] : [agent];
  return {
    agent,
    request(url, options) {
      if (!proxy || !forwarder) return clientFor(server).request(url, { ...options, agent });
      const login = Buffer.from(unescapeUrl(`${proxy.username}:${proxy.password}`)).toString('base64');
      const proxyHeaders = { host: server.host, ...(proxy.username && { 'proxy-authorization': `Basic ${login}` }) };
      const headers = { ...options.headers, ...proxyHeaders };
      return clientFor(proxy).request(proxy.origin, { ...options, path: url, headers, agent: forwarder });
    },
    retire() {
      for (const each of agents) {
        each.maxFreeSockets = 0;
        for (const socket of Object.values(each.freeSockets).flat()) socket?.destroy();
      }
    },
    close() {
      for (const each of agents) each.destroy();
      closed.abort();
    },
  };
}

const clientFor = ({ protocol }: URL): typeof http | typeof https => (protocol === 'https:' ? https : http);

/**
 * An agent that connects through a proxy. It wraps the libraries' `connect`, because they take TLS options only with
 * each request, and report a proxy's refusal as if the server had sent it.
 */
function tunnel(server: URL, proxy: URL, tlsFor: (host: string) => ConnectionOptions, signal: AbortSignal): Agent {
  // With socks5h the proxy looks up the name, as it does for kubectl.
  const agent = proxy.protocol.startsWith('socks')
    ? new SocksProxyAgent(proxy.href.replace(/^socks5:/, 'socks5h:'), { keepAlive: true })
    : new HttpsProxyAgent(proxy, { keepAlive: true, signal, ...(tlsFor(hostOf(proxy)) as object) });
  const connect = agent.connect.bind(agent);
  const toServer = { ...tlsFor(hostOf(server)), secureEndpoint: server.protocol === 'https:' };
  agent.protocol = server.protocol;
  agent.connect = async (request, options): Promise<Socket> => {
    let refusal: string | undefined;
    request.once('proxyConnect', ({ statusCode, statusText }: { statusCode: number; statusText: string }) => {
      if (statusCode !== 200) refusal = `it answered ${statusCode} ${statusText}`;
    });
    // The SOCKS library's errors hold the proxy's password, so only the message is kept.
    const socket = await connect(request, { ...options, ...toServer } as typeof options).catch((error: unknown) => {
      throw new ProxyError(messageOf(error) || (error as NodeJS.ErrnoException).code);
    });
    if (refusal) throw new ProxyError(refusal);
    return socket;
  };
  return agent;
}
