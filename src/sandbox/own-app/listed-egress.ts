import { isIP } from 'node:net';
import { LISTED_EGRESS } from '../../app/reserved.ts';
import type { NetworkPolicy } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';

/** Addresses outside the sandbox that an admin lets the app reach. With no port, it is every port. */
export interface Destination {
  cidr: string;
  port: number | undefined;
}

/** Reads `ADDRESS[/BITS][:PORT]`. An IPv6 address needs its `/BITS` before a port. */
export function parseDestination(text: string): Destination {
  const [, address = '', bits, port] =
    /^([^/]+)\/(\d+)(?::(\d+))?$/.exec(text) ?? /^([\d.]+)():(\d+)$/.exec(text) ?? /^(.+)$/.exec(text) ?? [];
  const most = isIP(address) === 6 ? 128 : 32;
  const isPort = port === undefined || (Number(port) >= 1 && Number(port) <= 65_535);
  if (isIP(address) && Number(bits || 0) <= most && isPort)
    return { cidr: `${address}/${bits || most}`, port: port === undefined ? undefined : Number(port) };
  throw new KubedrillError(
    'usage',
    `--allow-egress is "${text}". It takes addresses and an optional TCP port, such as 10.20.0.0/24 or 10.20.0.5/32:5432. A NetworkPolicy cannot name a host.`,
  );
}

/** One of the guards, so the bot cannot write it. */
export function listedEgressPolicy(destinations: Destination[]): NetworkPolicy {
  const egress = destinations.map(({ cidr, port }) => ({
    to: [{ ipBlock: { cidr } }],
    ...(port && { ports: [{ port }] }),
  }));
  return {
    apiVersion: 'networking.k8s.io/v1',
    kind: 'NetworkPolicy',
    metadata: { name: LISTED_EGRESS },
    spec: { podSelector: {}, policyTypes: ['Egress'], egress },
  };
}
