import { execFileSync } from 'node:child_process';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { toScenario } from '../../../src/catalog/drill.ts';
import { kinds } from '../../../src/cluster/kinds.ts';
import { systemClock } from '../../../src/common/clock.ts';
import { tryAcquireLease } from '../../../src/sandbox/lease.ts';
import { DRILL_TAINT, DRILLABLE_LABEL, guardNodes, undoNodeChanges } from '../../../src/sandbox/nodes.ts';
import { SandboxPool } from '../../../src/sandbox/pool.ts';
import { drills } from '../../support/game.ts';
import { kubedrill } from '../../support/program.ts';
import { shop } from '../../support/shop.ts';
import { admin, adminKubectl, botAccess, forbidNodeDrills } from '../access.ts';
import { liveGame } from '../live-game.ts';
import { connectAsBot, SANDBOXES } from '../sandbox.ts';

const kubectl = (line) => adminKubectl(...line.split(' '));
const firstNode = (selector) => kubectl(`get nodes -l ${selector} -o jsonpath={.items[0].metadata.name}`);
const drillable = firstNode(DRILLABLE_LABEL);
const other = firstNode(`!${DRILLABLE_LABEL}`);
const merge = (body) => ({ type: 'merge', body });
const CORDON = merge({ spec: { unschedulable: true } });
const nodeState = () => kubectl('get nodes -o jsonpath={.items[*].spec}{.items[*].metadata.annotations}');

/** Kubernetes takes a cordon's taint away a moment after the cordon. */
async function restingNodeState() {
  await expect.poll(nodeState).not.toContain('unschedulable');
  return nodeState();
}

function botClusters() {
  const { connection } = connectAsBot();
  onTestFinished(() => connection.close());
  return SANDBOXES.map((name) => connection.namespace(name));
}

test('without the opt-in, a node drill is not drawn, and by name it says why and offers its recording', async () => {
  forbidNodeDrills();
  const { say, posted, query } = liveGame({
    drills: drills.filter(({ id }) => ['taint', 'node-drain', 'false-alarm'].includes(id)),
  });
  expect(await say('start taint')).toMatch(
    /taint cannot run here: node drills are not switched on.*start taint recording/,
  );
  await say('start taint recording');
  expect(posted.at(-1)).toContain('on a recording');
  await say('abort');
  await say('start', { channel: 'C2' });
  expect(query('SELECT drill FROM rounds')).toEqual([{ drill: 'taint' }, { drill: 'false-alarm' }]);
  expect(await say('get nodes', { channel: 'C2' })).toMatch(/Forbidden.*node.drills/s);
});

describe('with the opt-in', () => {
  beforeAll(async () => {
    const env = { KUBECONFIG: admin.kubeconfig, KUBEDRILL_CONTEXT: admin.context, PATH: process.env.PATH };
    execFileSync(process.execPath, ['dist/kubedrill.js', 'setup', '--node-drills'], { env });
    const { connection } = connectAsBot();
    const refusal = () =>
      connection
        .namespace(SANDBOXES[0])
        .patch(kinds.nodes, other, CORDON, { dryRun: true })
        .catch((error) => error.message);
    await vi.waitFor(async () => expect(await refusal()).toContain('ValidatingAdmissionPolicy'), 60_000);
    connection.close();
  });
  afterAll(forbidNodeDrills);

  test.each([
    ['cordon another node', other, CORDON],
    ['label its way in', other, merge({ metadata: { labels: { [DRILLABLE_LABEL]: 'true' } } })],
    ['label a drillable node', drillable, merge({ metadata: { labels: { pool: 'mine' } } })],
    ['annotate it', drillable, merge({ metadata: { annotations: { note: 'mine' } } })],
    ['use NoExecute', drillable, merge({ spec: { taints: [{ key: DRILL_TAINT, effect: 'NoExecute' }] } })],
    ['use another taint', drillable, merge({ spec: { taints: [{ key: 'mine', effect: 'NoSchedule' }] } })],
  ])('the API server does not let the bot %s, and nor does the bot itself', async (_, node, patch) => {
    const [cluster] = botClusters();
    await expect(cluster.patch(kinds.nodes, node, patch, { dryRun: true })).rejects.toThrow(
      "ValidatingAdmissionPolicy 'kubedrill-nodes'",
    );
    await expect(guardNodes(cluster).patch(kinds.nodes, node, patch, { dryRun: true })).rejects.toThrow(/kubedrill/);
  });

  test("a change is undone from the node alone, and someone else's cordon is never taken over", async () => {
    const [cluster, neighbour] = botClusters();
    const before = await restingNodeState();
    await guardNodes(cluster).patch(kinds.nodes, drillable, CORDON);
    await undoNodeChanges(neighbour);
    expect(kubectl(`get node ${drillable}`)).toContain('SchedulingDisabled');
    await undoNodeChanges(cluster);
    await expect.poll(nodeState).toBe(before);

    kubectl(`cordon ${drillable}`);
    onTestFinished(() => void kubectl(`uncordon ${drillable}`));
    await expect(guardNodes(cluster).patch(kinds.nodes, drillable, CORDON)).rejects.toThrow("not this drill's doing");
    await undoNodeChanges(cluster);
    expect(kubectl(`get node ${drillable}`)).toContain('SchedulingDisabled');
  });

  test('cleanup finds a cordon and a taint by itself, even when their sandbox is gone', async () => {
    const { connection, env } = connectAsBot();
    const before = await restingNodeState();
    const taints = [{ key: DRILL_TAINT, effect: 'NoSchedule' }];
    await guardNodes(connection.namespace('kubedrill-99')).patch(
      kinds.nodes,
      drillable,
      merge({ spec: { unschedulable: true, taints } }),
    );
    connection.close();
    expect(nodeState()).toContain(DRILL_TAINT);
    const { code, stdout } = await kubedrill(['cleanup', '--expired'], { env });
    expect({ code, stdout }).toEqual({ code: 0, stdout: expect.stringContaining('kubedrill-99: nothing to reset') });
    await expect.poll(nodeState).toBe(before);
  });

  test('a node drill and another round never run together', async () => {
    const clusters = botClusters();
    const taint = drills.find(({ id }) => id === 'taint');
    const sandbox = await new SandboxPool(clusters, { app: shop, clock: systemClock }).acquire();
    const scenario = toScenario(taint, 'api', sandbox.namespace);
    const elsewhere = await tryAcquireLease(clusters.at(-1));
    expect(await sandbox.reserve(scenario)).toContain('another round is running');
    await elsewhere.release(elsewhere.found);
    expect(await sandbox.reserve(scenario)).toBeUndefined();
    await expect(new SandboxPool(clusters, { app: shop, clock: systemClock }).acquire()).rejects.toThrow(
      'Every sandbox is in use',
    );
    await sandbox.release();
  });

  test('the node drills go through their whole lives, and leave a pod outside the sandbox alone', async () => {
    kubectl(
      `-n default run bystander --image=node:22-alpine --overrides={"spec":{"nodeName":"${drillable}"}} --command -- sleep 3600`,
    );
    onTestFinished(() => void kubectl('-n default delete pod bystander --now'));
    kubectl('-n default wait --for=condition=Ready pod/bystander');
    // The kubelet fills in other parts of the status by itself.
    const bystander = () => {
      const { metadata, spec, status } = JSON.parse(kubectl('-n default get pod bystander -o json'));
      const [{ containerID, restartCount, ready }] = status.containerStatuses;
      return { uid: metadata.uid, deletedAt: metadata.deletionTimestamp, spec, containerID, restartCount, ready };
    };
    const before = [bystander(), await restingNodeState()];

    const ids = drills.filter(({ needs }) => needs.includes('node')).map(({ id }) => id);
    const { stdout } = await kubedrill(['verify', ...ids], {
      env: { ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOXES.join() },
    });
    expect(stdout).toContain('3 ok, 0 failed, 0 skipped');
    expect([bystander(), nodeState()]).toEqual(before);
  });
});
