import { createServer } from 'node:net';
import { tryConnection } from './check.ts';

// With a host, tries a connection to it and prints the result. With none, accepts connections.

const PORT = 8080;
const WAIT_MS = 1500;

const [host] = process.argv.slice(2);
if (host) {
  console.log(
    await tryConnection(host, PORT, WAIT_MS).then(
      () => 'open',
      () => 'closed',
    ),
  );
} else {
  process.on('SIGTERM', () => process.exit());
  createServer((socket) => socket.on('error', () => undefined).end()).listen(PORT);
}
