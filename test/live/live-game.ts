import { onTestFinished } from 'vitest';
import { SandboxPool } from '../../src/sandbox/pool.ts';
import { manualClock } from '../support/clock.ts';
import { testGame } from '../support/game.ts';
import { shop } from '../support/shop.ts';
import { connectAsBot, SANDBOX } from './sandbox.ts';
import { kubectlIn } from './state.ts';

/** A game in this process on one live sandbox, with an admin's kubectl to look behind it. */
export function liveGame({ clock = manualClock(), ...options } = {}) {
  const { connection } = connectAsBot();
  onTestFinished(() => connection.close());
  const sandboxes = new SandboxPool([connection.namespace(SANDBOX)], { app: shop, clock });
  return { ...testGame({ sandboxes, clock, ...options }), kubectl: kubectlIn(SANDBOX) };
}
