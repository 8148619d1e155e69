import { onTestFinished } from 'vitest';
import { SandboxPool } from '../../src/sandbox/pool.ts';
import { manualClock } from '../support/clock.ts';
import { shop } from '../support/shop.ts';
import { gameTable } from '../support/table.ts';
import { connectAsBot, SANDBOX } from './sandbox.ts';
import { kubectlIn } from './state.ts';

/** A game in this process on one live sandbox, with an admin's kubectl to look behind it. */
export function liveTable({ clock = manualClock(), ...options } = {}) {
  const { connection } = connectAsBot();
  onTestFinished(() => connection.close());
  const sandboxes = new SandboxPool([connection.namespace(SANDBOX)], { app: shop, clock });
  return { ...gameTable({ sandboxes, clock, ...options }), kubectl: kubectlIn(SANDBOX) };
}
