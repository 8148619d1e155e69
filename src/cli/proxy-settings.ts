import { KubedrillError } from '../common/errors.ts';
import type { Proxies, ProxySetting } from '../network/http-proxy.ts';

/** The upper-case name wins, as it does for kubectl and so for the cluster. */
function variable(name: string): { setting: string; value: string } | undefined {
  return [name, name.toLowerCase()]
    .map((setting) => ({ setting, value: process.env[setting]?.trim() ?? '' }))
    .find(({ value }) => value !== '');
}

function parse(value: string): URL | undefined {
  try {
    const url = new URL(value.includes('://') ? value.replace(/^socks5h:/, 'socks5:') : `http://${value}`);
    // This throws on a stray %.
    decodeURIComponent(`${url.username}:${url.password}`);
    return /^(https?|socks5):$/.test(url.protocol) && url.pathname.length <= 1 && !url.hash && !url.search
      ? url
      : undefined;
  } catch {
    return undefined;
  }
}

function proxyIn(name: string): ProxySetting | undefined {
  const found = variable(name);
  if (!found) return undefined;
  const url = parse(found.value);
  if (url) return { setting: found.setting, url };
  // The value is not quoted, since it may hold a password.
  throw new KubedrillError(
    'settings',
    `${found.setting} is not a proxy's address. Write it as http://HOST:PORT or http://USER:PASSWORD@HOST:PORT, with special characters percent-encoded (%23 for #).`,
  );
}

/** Call it after `readSettings`, which loads `.env`. */
export function readProxies(): Proxies {
  return {
    http: proxyIn('HTTP_PROXY'),
    https: proxyIn('HTTPS_PROXY'),
    exceptions: (variable('NO_PROXY')?.value ?? '').split(/[\s,]+/).filter(Boolean),
  };
}
