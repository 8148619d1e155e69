import type { Pod } from '../../cluster/objects.ts';

// A team's app is known by its synthetic customer's pod, which a recording has too.

export const CUSTOMER = 'synthetic-customer';
/** The init container that holds each of the team's pods back until its NetworkPolicies apply. */
export const POLICY_WAIT = 'wait-for-network-policy';

export function isCustomerPod({ metadata }: Pod): boolean {
  return metadata.labels?.app === CUSTOMER;
}

export function isOwnApp({ pods }: { pods: Pod[] }): boolean {
  return pods.some(isCustomerPod);
}

/** The http addresses that the synthetic customer asks for. */
export function checkedUrls({ pods }: { pods: Pod[] }): URL[] {
  const variables = pods.find(isCustomerPod)?.spec?.containers[0]?.env ?? [];
  try {
    const checks: { url: string }[] = JSON.parse(variables.find(({ name }) => name === 'CHECKS')?.value ?? '[]');
    return checks.map(({ url }) => new URL(url)).filter(({ protocol }) => protocol === 'http:');
  } catch {
    // A team's own drill may have broken the variable.
    return [];
  }
}
