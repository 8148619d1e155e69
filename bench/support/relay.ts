import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { botAccess } from '../../test/live/access.ts';

export interface Relay {
  /** Settings under which the bot reaches the cluster through the relay. */
  access: Record<string, string>;
  /** From now on, connections are accepted and nothing passes through them. */
  hang(): void;
  close(): void;
}

/** Passes TCP from loopback to the API server. */
export async function relay(): Promise<Relay> {
  const access = botAccess();
  const config = JSON.parse(readFileSync(access.KUBECONFIG, 'utf8'));
  const { hostname, port } = new URL(config.clusters[0].cluster.server);
  const sockets: Socket[] = [];
  let hangs = false;
  const server = createServer((near) => {
    const far = connect(Number(port) || 443, hostname);
    for (const socket of [near, far]) sockets.push(socket.on('error', () => undefined));
    if (!hangs) near.pipe(far).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const address = `https://127.0.0.1:${(server.address() as AddressInfo).port}`;
  Object.assign(config.clusters[0].cluster, { server: address, 'tls-server-name': 'kubernetes.default.svc' });
  writeFileSync(access.KUBECONFIG, JSON.stringify(config));
  return {
    access,
    hang() {
      hangs = true;
      for (const socket of sockets) socket.unpipe();
    },
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
}
