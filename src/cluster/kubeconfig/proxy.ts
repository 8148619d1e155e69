import { BlockList, isIP } from 'node:net';
import { KubedrillError } from '../../common/errors.ts';
import type { Environment } from './files.ts';

export interface ProxyServer {
  /** May hold a password, so it is never shown. */
  url: URL;
  /** The setting that named it. */
  source: string;
}

export function parseProxy(address: string): URL | undefined {
  return /^(https?|socks(4a?|5h?)?):\/\/./i.test(address) && URL.canParse(address) ? new URL(address) : undefined;
}

export function hostOf({ hostname }: URL): string {
  return hostname.replace(/^\[|\]$/g, '');
}

/** The proxy that kubectl would use: `proxy-url`, or else the environment's by the rules of Go's net/http. */
export function kubectlProxyFor(server: URL, proxyUrl: string, env: Environment): ProxyServer | undefined {
  if (proxyUrl) return { url: new URL(proxyUrl), source: 'proxy-url' };
  const variable = server.protocol === 'https:' ? 'HTTPS_PROXY' : 'HTTP_PROXY';
  const source = env[variable] ? variable : variable.toLowerCase();
  const address = env[source];
  const direct = `${env.NO_PROXY || env.no_proxy || ''},127.0.0.0/8,::1`.toLowerCase().split(',');
  if (!address || server.hostname === 'localhost' || direct.some((rule) => matches(rule.trim(), server))) {
    return undefined;
  }
  const url = parseProxy(address.includes('://') ? address : `http://${address}`);
  if (!url) throw new KubedrillError('settings', `${source} must be an http://, https:// or socks5:// address.`);
  return { url, source };
}

/** One entry of NO_PROXY: `*`, a CIDR range, or an address or a domain with an optional port. */
function matches(rule: string, server: URL): boolean {
  if (rule === '*') return true;
  const host = hostOf(server);
  const [, network, bits] = /^(.+)\/(\d+)$/.exec(rule) ?? [];
  if (network) return inRange(host, network, Number(bits));
  const [, name = rule, port] = /^\[(.+)\]:(\d+)$/.exec(rule) ?? /^([^:]+):(\d+)$/.exec(rule) ?? [];
  if (port && port !== (server.port || (server.protocol === 'https:' ? '443' : '80'))) return false;
  if (isIP(name) || isIP(host)) return inRange(host, name);
  const domain = name.replace(/^\*\./, '.');
  return domain.startsWith('.') ? host.endsWith(domain) : domain !== '' && `.${host}`.endsWith(`.${domain}`);
}

function inRange(address: string, network: string, bits?: number): boolean {
  const version = isIP(network);
  const [family, allBits] = version === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  if (version === 0 || version !== isIP(address) || (bits ?? 0) > allBits) return false;
  const range = new BlockList();
  range.addSubnet(network, bits ?? allBits, family);
  return range.check(address, family);
}
