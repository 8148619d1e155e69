// The faults that kubedrill never injects. Here they are caused in the test cluster itself, to check that each drill
// still tells the truth. With KUBEDRILL_TEST_RECORD=1 (`npm run record:dangerous`) their recordings are saved.

import { readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { toScenario } from '../../../src/catalog/drill.ts';
import { awaitEvidence, missingEvidence } from '../../../src/sandbox/inject.ts';
import { awaitBaseline } from '../../../src/sandbox/measure/baseline.ts';
import { startMeasuring } from '../../../src/sandbox/measure/collector.ts';
import { injectWithNoise } from '../../../src/sandbox/noise/inject-with-noise.ts';
import { recordScenario } from '../../../src/sandbox/verify.ts';
import { drills } from '../../support/game.ts';
import { shop } from '../../support/shop.ts';
import { adminKubectl, allowNodeDrills, clusterState, forbidNodeDrills } from '../access.ts';
import { healthySandbox, SANDBOX } from '../sandbox.ts';

const kubectl = (line) => adminKubectl(...line.split(' '));
const kubelet = `${clusterState}/node-2/kubelet.yaml`;
const nodeTaints = () => kubectl('get node node-2 -o jsonpath={.spec.taints}');

/** Each causes its fault, and returns how to end it. */
const FAULTS = {
  'image-rate-limit': () => {
    writeFileSync(`${clusterState}/rate-limited`, '');
    // A pull that was answered before the limit began is over, so the pods are made to pull again.
    kubectl(`-n ${SANDBOX} delete pods -l app=api`);
    return () => rmSync(`${clusterState}/rate-limited`);
  },
  'cluster-dns-down': () => {
    kubectl('-n kube-system scale deploy/coredns --replicas=0');
    return () => {
      kubectl('-n kube-system scale deploy/coredns --replicas=1');
      kubectl('-n kube-system rollout status deploy/coredns');
    };
  },
  'node-not-ready': () => {
    renameSync(kubelet, `${kubelet}.off`);
    return () => renameSync(`${kubelet}.off`, kubelet);
  },
  'node-pressure': () => {
    const healthy = readFileSync(kubelet, 'utf8');
    writeFileSync(kubelet, healthy.replace('memory.available: 100Mi', 'nodefs.available: 99%'));
    return () => writeFileSync(kubelet, healthy);
  },
};

if (!clusterState)
  console.warn('SKIPPED: the dangerous faults are caused only in the cluster of `npm run cluster:up`.');

describe.skipIf(!clusterState)('a dangerous fault', () => {
  beforeAll(async () => {
    allowNodeDrills();
    // All that watches the fault must survive it, so the shop starts afresh on the other node.
    kubectl('cordon node-2');
    await (await healthySandbox()).release();
    kubectl('uncordon node-2');
  });
  afterAll(forbidNodeDrills);

  test.each(drills.filter(({ needs }) => needs.includes('rec')))(
    '$id shows its evidence, and the shop recovers',
    async (drill) => {
      const { cluster, release } = await healthySandbox();
      const scenario = toScenario(drill, drill.victims[0], cluster.namespace);
      onTestFinished(async () => {
        await expect.poll(nodeTaints).toBe('');
        kubectl('cordon node-2');
        await release().finally(() => kubectl('uncordon node-2'));
      }, 240_000);

      if (process.env.KUBEDRILL_TEST_RECORD) await awaitBaseline(cluster, shop);
      const measuring = new AbortController();
      onTestFinished(() => measuring.abort());
      const collector = await startMeasuring(cluster, shop, measuring.signal);
      const measurements = () => collector.read();
      const { faultMark: mark, redHerrings } = await injectWithNoise(cluster, scenario, { signal: measuring.signal });
      const end = FAULTS[drill.id]();
      try {
        await awaitEvidence(cluster, scenario, mark, { timeoutMs: 180_000 });
        if (process.env.KUBEDRILL_TEST_RECORD)
          await recordScenario({ cluster, faultMark: mark, measurements, redHerrings }, scenario);
      } finally {
        end();
      }
      await expect
        .poll(() => missingEvidence(cluster, scenario))
        .toContainEqual(expect.stringContaining('bear out the page'));
    },
  );
});
