import { once } from 'node:events';
import { createServer } from 'node:net';

// The system hands out ports from 32768 up to any connection, and could take one before the program listens on it.
// So each test worker counts through a lower block of its own.
const BLOCK = 500;
const FIRST = 20_000 + (Number(process.env.VITEST_POOL_ID ?? 0) % 20) * BLOCK;
let turn = Math.floor(Math.random() * BLOCK);

/** A port for a program that a test starts, and may start again. */
export async function freePort() {
  for (let tries = 0; tries < BLOCK; tries += 1) {
    turn += 1;
    const port = FIRST + (turn % BLOCK);
    const server = createServer().listen(port);
    const isFree = await once(server, 'listening').then(
      () => true,
      () => false,
    );
    if (!isFree) continue;
    await once(server.close(), 'close');
    return port;
  }
  throw new Error(`No port from ${FIRST} to ${FIRST + BLOCK - 1} is free.`);
}
