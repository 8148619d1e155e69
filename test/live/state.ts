import { expect } from 'vitest';
import { adminKubectl } from './access.ts';

export const kubectlIn = (namespace) => (line) => adminKubectl('-n', namespace, ...line.split(' '));

export function claimOn(namespace) {
  const { spec, metadata } = JSON.parse(kubectlIn(namespace)('get lease kubedrill-claim -o json'));
  if (spec.holderIdentity) return 'held';
  return metadata.annotations?.['kubedrill.io/shop'] ? 'reset' : 'unfinished';
}

/** Waits until the sandbox is given back, and then looks at the shop itself. */
export async function expectReset(namespace) {
  await expect.poll(() => claimOn(namespace), { interval: 1000 }).toBe('reset');
  const kubectl = kubectlIn(namespace);
  expect(kubectl('get sts,deploy -o jsonpath={.items[*].status.readyReplicas}')).toBe('1 2 1 1 1');
  expect(kubectl('logs deploy/traffic --tail=10')).toContain('checkout completed');
}
