import { isDeepStrictEqual } from 'node:util';
import { expect } from 'vitest';
import { unlessMissing } from '../../src/cluster/cluster.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { MINUTE } from '../../src/common/clock.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { revisionsOf, withoutHash } from '../../src/kubectl/rollout/revisions.ts';
import { podSpecOf } from '../../src/kubectl/write/pod-template.ts';
import { takeBaseline } from '../../src/sandbox/fix/baseline.ts';
import { guardWrites } from '../../src/sandbox/fix/write-guard.ts';
import { planInstallation } from '../../src/sandbox/installation.ts';
import { apply } from '../../src/sandbox/manifests.ts';
import { shop } from '../support/shop.ts';
import { healthySandbox } from './sandbox.ts';

const ROLLED_OUT = [kinds.deployments, kinds.statefulSets];
/** Lines of a drill that need a running pod or a node. */
const NEEDS_MORE = /^(rollout status|exec|wait|cordon|taint|evict) |\{pod\}/;

/** The shop's objects on the real API server, scaled to zero and never scheduled. So a fault takes a moment, and no CPU. */
export async function idleShop() {
  const { cluster: real, env, release } = await healthySandbox();
  const installation = await planInstallation(real, await real.get(kinds.namespaces, real.namespace), shop, {});
  const manifests = installation.manifests.map(({ kind, object }) => ({ kind, object: structuredClone(object) }));
  const touched = new Map();
  const touch = (kind, name, options?) => options?.dryRun || touched.set(`${kind.kind}/${name}`, { kind, name });
  for (const { kind, object } of manifests) {
    if (object.spec?.template || object.spec?.jobTemplate) podSpecOf(object).schedulingGates = [{ name: 'never' }];
    if (object.spec?.replicas) object.spec.replicas = 0;
    touch(kind, object.metadata.name);
  }
  const cluster = {
    ...real,
    create: (kind, object, options) => touch(kind, object.metadata.name, options) && real.create(kind, object, options),
    patch: (kind, name, patch, options) => touch(kind, name, options) && real.patch(kind, name, patch, options),
    delete: (kind, name, options) => touch(kind, name, options) && real.delete(kind, name, options),
  };

  /** Waits until the controllers have numbered each revision. */
  async function settled() {
    const isBehind = async (each) =>
      !isDeepStrictEqual(withoutHash((await revisionsOf(real, each)).at(-1)?.template), each.spec.template);
    const behind = async () =>
      Promise.all((await Promise.all(ROLLED_OUT.map((kind) => real.list(kind)))).flat().map(isBehind));
    await expect.poll(behind, { interval: 50 }).not.toContain(true);
  }

  /** Gives the component a pod, and waits for it. */
  async function hasPod(app) {
    const { kind } = manifests.find((each) => ROLLED_OUT.includes(each.kind) && each.object.metadata.name === app);
    const { uid } = (await cluster.patch(kind, app, { type: 'merge', body: { spec: { replicas: 1 } } })).metadata;
    // The pods of the workload's namesake from before may still be there.
    const isOwnedBy = (uids) => (each) => uids.includes(each.metadata.ownerReferences?.[0].uid);
    async function pods() {
      const replicaSets = (await real.list(kinds.replicaSets)).filter(isOwnedBy([uid]));
      return (await real.list(kinds.pods)).filter(isOwnedBy([uid, ...replicaSets.map(({ metadata }) => metadata.uid)]));
    }
    await expect.poll(pods, { interval: 50 }).not.toEqual([]);
  }

  /** Makes each object anew that was written to, so that no revision of an earlier fault is left. */
  async function renew() {
    for (const { kind, name } of touched.values()) {
      if (kind === kinds.pods)
        await unlessMissing(real.patch(kind, name, { type: 'merge', body: { metadata: { finalizers: null } } }));
      await unlessMissing(real.delete(kind, name));
      const manifest = manifests.find((each) => each.kind === kind && each.object.metadata.name === name);
      if (manifest) await apply(real, manifest);
    }
    touched.clear();
    await settled();
  }

  /** The cluster as players get it, after these lines of a drill. */
  async function after(lines, isDiagnosed = false) {
    await renew();
    const baseline = await takeBaseline(real, { ...installation, manifests });
    // A fault's `rollout restart` is dated back, because a fix's restart in the same second would be refused.
    const earlier = { ...cluster, now: () => real.now() - MINUTE };
    for (const line of lines.filter((each) => !NEEDS_MORE.test(each))) {
      if (line.startsWith('patch pod')) await hasPod('db');
      else if (line.startsWith('delete pod')) continue;
      expect(await runKubectl(line, { cluster: earlier, access: 'author' }), line).toMatchObject({ exitCode: 0 });
    }
    await settled();
    return guardWrites(cluster, baseline, () => isDiagnosed);
  }

  return { after, settled, hasPod, env, release };
}
