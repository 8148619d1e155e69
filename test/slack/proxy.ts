// A company's forward proxy, on loopback. It resolves no name: it tunnels only to the loopback ports in its routes.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { onTestFinished } from 'vitest';
import { scratchFolder } from '../support/program.ts';

export const PASSWORD = 'p@ss:w/rd';

/** A key and a certificate for these hosts, which a program trusts only if it is given `file`. */
export function selfSigned(hosts) {
  const folder = scratchFolder();
  const names = hosts.map((host) => `DNS:${host}`).join();
  const request = `req -x509 -days 2 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=inspection -addext subjectAltName=${names} -keyout key.pem -out cert.pem`;
  execFileSync('openssl', request.split(' '), { cwd: folder, stdio: 'pipe' });
  const file = `${folder}/cert.pem`;
  return { key: readFileSync(`${folder}/key.pem`), cert: readFileSync(file), file };
}

/** `routes` are pairs of `host:port` and a loopback port. Any other target gets a 403, and a wrong password a 407. */
export async function companyProxy(routes) {
  const proxy = { routes: new Map(routes), tunnels: [], refused: [] };
  const clients = new Set();
  const server = createServer((_, response) => response.writeHead(405).end());
  server.on('connect', ({ url: target, headers }, client) => {
    clients.add(client.on('error', () => client.destroy()));
    const isKnown = headers['proxy-authorization'] === `Basic ${btoa(`bot:${PASSWORD}`)}`;
    if (!isKnown || !proxy.routes.has(target)) {
      proxy.refused.push(target);
      const status = isKnown ? '403 Forbidden' : '407 Proxy Authentication Required\r\nproxy-authenticate: Basic';
      client.end(`HTTP/1.1 ${status}\r\ncontent-length: 0\r\n\r\n`);
      return;
    }
    proxy.tunnels.push(target);
    client.write('HTTP/1.1 200 Connection established\r\n\r\n');
    pipeline(client, connect(proxy.routes.get(target), '127.0.0.1'), client, () => client.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const client of clients) client.destroy();
  });
  const address = `127.0.0.1:${server.address().port}`;
  return Object.assign(proxy, { address, url: `http://bot:${encodeURIComponent(PASSWORD)}@${address}` });
}
