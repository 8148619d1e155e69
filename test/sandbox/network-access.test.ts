import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { labelMatcher, selectorText } from '../../src/cluster/selectors.ts';
import { SEEDED } from '../kubectl/seeded.ts';
import { forPlayers, shopCluster } from '../support/shop-objects.ts';

const APPS = ['api', 'web', 'worker', 'db', 'other'];
const PORTS = [53, 443, 5432];
const PODS = [{}, ...APPS.map((app) => ({ app }))];
const OTHER_ENDS = [
  { place: 'outside' },
  ...['sandbox', 'cluster'].flatMap((place) => PODS.map((labels) => ({ place, labels }))),
];

const selects = (selector, labels) => labelMatcher(selectorText(selector))(labels);

function isPeer({ ipBlock, namespaceSelector, podSelector }, { place, labels }) {
  if (ipBlock) return place === 'outside';
  return (place === 'sandbox' || (place === 'cluster' && !!namespaceSelector)) && selects(podSelector, labels);
}

/** Every connection that a policy allows, found by trying each. */
function connections({ podSelector, policyTypes, ingress = [], egress = [] }) {
  return policyTypes.flatMap((direction) =>
    (direction === 'Ingress' ? ingress : egress).flatMap(({ from, to, ports = [] }) => {
      const peers = from ?? to ?? [];
      const ends = OTHER_ENDS.filter((end) => peers.length === 0 || peers.some((peer) => isPeer(peer, end)));
      const open = PORTS.filter(
        (number) => ports.length === 0 || ports.some(({ port, endPort = port }) => port <= number && number <= endPort),
      );
      return PODS.filter((labels) => selects(podSelector, labels)).flatMap((pod) =>
        ends.flatMap((end) => open.map((port) => JSON.stringify([direction, pod, end, port]))),
      );
    }),
  );
}

const requirement = fc.oneof(
  fc.record({
    operator: fc.constantFrom('In', 'In', 'NotIn'),
    values: fc.subarray(APPS, { minLength: 1, maxLength: 2 }),
  }),
  fc.record({ operator: fc.constantFrom('Exists', 'DoesNotExist') }),
);
const selector = fc
  .array(requirement, { maxLength: 2 })
  .map((all) => ({ matchExpressions: all.map((each) => ({ key: 'app', ...each })) }));
const peer = fc
  .constantFrom({}, {}, { namespaceSelector: {} }, undefined)
  .chain((namespace) =>
    namespace
      ? selector.map((podSelector) => ({ ...namespace, podSelector }))
      : fc.constant({ ipBlock: { cidr: '192.0.2.0/24' } }),
  );
const port = fc.constantFrom(...PORTS.map((number) => ({ port: number })), { port: 53, endPort: 443 });
const spec = fc
  .tuple(selector, fc.boolean(), fc.array(peer, { maxLength: 2 }), fc.array(port, { maxLength: 2 }))
  .map(([podSelector, isIngress, peers, ports]) =>
    isIngress
      ? { podSelector, policyTypes: ['Ingress'], ingress: [{ from: peers, ports }] }
      : { podSelector, policyTypes: ['Egress'], egress: [{ to: peers, ports }] },
  );

test("no policy that the guard accepts allows a connection that the shop's own do not", async () => {
  const cluster = shopCluster();
  const allowed = new Set((await cluster.list(kinds.networkPolicies)).flatMap((policy) => connections(policy.spec)));
  const player = await forPlayers(cluster);
  const verdicts = new Set();
  const property = fc.asyncProperty(spec, async (value) => {
    const patch = { type: 'json', body: [{ op: 'add', path: '/spec', value }] };
    const verdict = await player.patch(kinds.networkPolicies, 'allow-db', patch, { dryRun: true }).then(
      () => 'accepted',
      ({ code }) => code,
    );
    verdicts.add(verdict);
    if (verdict === 'accepted') expect(connections(value).filter((each) => !allowed.has(each))).toEqual([]);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 400 });
  expect([...verdicts].sort()).toEqual(['accepted', 'refused']);
});
