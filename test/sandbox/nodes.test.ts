import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { guardNodes, sandboxesThatChangedNodes, undoNodeChanges } from '../../src/sandbox/nodes.ts';
import { SEEDED } from '../kubectl/seeded.ts';
import { memoryCluster, mergePatch, NAMESPACE } from '../support/memory-cluster.ts';
import { forPlayers } from '../support/shop-objects.ts';

const NODE = [kinds.nodes, 'node-1'];
const OWN_TAINT = { key: 'dedicated', effect: 'NoSchedule' };
const DRILL_TAINT = { key: 'kubedrill.io/maintenance', effect: 'NoSchedule' };
const CORDON = { spec: { unschedulable: true } };
const UNCORDON = { spec: { unschedulable: null } };
const tainted = (...taints) => ({ spec: { taints } });
const change = (cluster, body) => cluster.patch(...NODE, { type: 'merge', body });

const node = {
  apiVersion: 'v1',
  kind: 'Node',
  metadata: { name: 'node-1', labels: { 'kubedrill.io/drillable': 'true' } },
  spec: { taints: [OWN_TAINT] },
  status: { conditions: [{ type: 'Ready', status: 'True' }] },
};
const OTHER_SANDBOX = { metadata: { annotations: { 'kubedrill.io/undo': 'kubedrill-2' } } };

test.each([
  ['a node without the label', { metadata: { labels: null } }, CORDON],
  ['a node that an admin cordoned', CORDON, UNCORDON],
  ['a node that is not ready', { status: { conditions: [{ type: 'Ready', status: 'Unknown' }] } }, CORDON],
  ["a node in another sandbox's drill", OTHER_SANDBOX, CORDON],
  ['a new label', {}, { metadata: { labels: { disk: 'fast' } } }],
  ["removing the node's own taint", {}, tainted()],
  ['a taint that evicts', {}, tainted(OWN_TAINT, { ...DRILL_TAINT, effect: 'NoExecute' })],
])('%s is refused', async (_, state, body) => {
  const cluster = memoryCluster([mergePatch(node, state)]);
  await expect(change(guardNodes(cluster), body)).rejects.toMatchObject({ code: 'refused' });
  expect(cluster.writes).toEqual([]);
});

test('nothing outside the sandbox is created, changed or deleted', async () => {
  const guarded = guardNodes(memoryCluster([node]));
  await expect(guarded.delete(...NODE)).rejects.toThrow('outside the sandbox');
  await expect(guarded.create(kinds.nodes, node)).rejects.toThrow('outside the sandbox');
  await expect(guarded.patch(kinds.namespaces, NAMESPACE, { type: 'merge', body: {} })).rejects.toThrow('outside');
});

test('whatever a drill does to a node, a reset undoes', async () => {
  const bodies = fc.constantFrom(CORDON, UNCORDON, tainted(OWN_TAINT, DRILL_TAINT), tainted(OWN_TAINT));
  const property = fc.asyncProperty(fc.array(bodies), async (changes) => {
    const cluster = memoryCluster([node]);
    for (const body of changes) await change(guardNodes(cluster), body);
    const { spec } = await cluster.get(...NODE);
    expect(spec).toEqual(changes.reduce(mergePatch, node).spec);
    const isChanged = spec.unschedulable || spec.taints.length > 1;
    expect(await sandboxesThatChangedNodes(cluster)).toEqual(isChanged ? [NAMESPACE] : []);
    await undoNodeChanges(cluster);
    expect(mergePatch(await cluster.get(...NODE), { metadata: { uid: null, resourceVersion: null } })).toEqual(node);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 100 });
});

test.each([{}, OTHER_SANDBOX])("a reset leaves someone else's cordon: %j", async (state) => {
  const cluster = memoryCluster([[CORDON, state].reduce(mergePatch, node)]);
  await undoNodeChanges(cluster);
  expect(cluster.writes).toEqual([]);
});

test('a taint that an admin adds at the same moment is not lost', async () => {
  const cluster = memoryCluster([node]);
  const { patch } = cluster;
  const taints = [OWN_TAINT, { key: 'new', effect: 'NoSchedule' }];
  cluster.patch = async (...request) => {
    cluster.patch = patch;
    const tried = await patch(...request);
    await change(cluster, { spec: { taints } });
    return tried;
  };
  expect((await change(guardNodes(cluster), CORDON)).spec).toEqual({ unschedulable: true, taints });
});

test("a player may undo a drill's cordon and taint, but add neither", async () => {
  const cluster = memoryCluster([node]);
  const player = await forPlayers(cluster);
  await expect(change(player, CORDON)).rejects.toMatchObject({ code: 'refused' });
  await expect(change(player, tainted(OWN_TAINT, DRILL_TAINT))).rejects.toMatchObject({ code: 'refused' });
  expect(cluster.writes).toEqual([]);
  await change(guardNodes(cluster), mergePatch(CORDON, tainted(OWN_TAINT, DRILL_TAINT)));
  await change(player, UNCORDON);
  expect((await change(player, tainted(OWN_TAINT))).spec).toEqual(node.spec);
});

test('a player who cordons a node is told why not', async () => {
  await expect(change(await forPlayers(memoryCluster([node])), CORDON)).rejects.toThrow('not cordon or taint one');
});
