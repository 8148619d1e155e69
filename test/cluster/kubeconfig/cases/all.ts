import { messageOf } from '../../../../src/common/errors.ts';
import type { Setup } from '../setup.ts';
import { loading } from './loading.ts';
import { plugins } from './plugins.ts';
import { routes } from './routes.ts';
import { users } from './users.ts';

export const cases = [...loading, ...users, ...plugins, ...routes].map((each) => [each.name, each] as const);

/** Asks for the server's version, as `kubectl version` does. Resolves to the error's message, if there is one. */
export async function askVersion(setup: Setup): Promise<string | undefined> {
  try {
    await setup.cluster().version();
    return undefined;
  } catch (error) {
    return messageOf(error);
  }
}
