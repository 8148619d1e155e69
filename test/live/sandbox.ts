import { connect } from '../../src/cluster/connect.ts';
import { acquireSandbox } from '../../src/sandbox/live-sandbox.ts';
import { setUpSandbox } from '../../src/sandbox/setup.ts';
import { shop } from '../support/shop.ts';
import { admin, botAccess } from './access.ts';

export const SANDBOXES = process.env.KUBEDRILL_TEST_SANDBOX?.split(',') ?? [1, 2, 3, 4].map((n) => `kubedrill-${n}`);

/** Test files run side by side, and this is the running one's own. */
export const SANDBOX = SANDBOXES[(Number(process.env.VITEST_POOL_ID ?? 1) - 1) % SANDBOXES.length];

/** Applies one sandbox's guards and Role, as `setup` does, without touching the others. */
export async function setUpAgain(name) {
  process.env.KUBECONFIG = admin.kubeconfig;
  const connection = connect(admin.context);
  await setUpSandbox(connection.namespace(name)).finally(connection.close);
}

/** A connection with the bot's own rights, and the settings that give a program or the real kubectl the same. */
export function connectAsBot() {
  const env = botAccess();
  process.env.KUBECONFIG = env.KUBECONFIG;
  return { connection: connect(env.KUBEDRILL_CONTEXT), env };
}

/** Claims a sandbox with a healthy shop. Call `release` when done: it resets the shop, whatever was done to it. */
export async function healthySandbox(name = SANDBOX) {
  const { connection, env } = connectAsBot();
  const cluster = connection.namespace(name);
  const sandbox = await acquireSandbox(cluster, { app: shop });
  if (!sandbox) throw new Error(`${name} is claimed by another process.`);
  return {
    cluster,
    sandbox,
    env,
    async release() {
      sandbox.markTouched();
      await sandbox.release();
      connection.close();
    },
  };
}
