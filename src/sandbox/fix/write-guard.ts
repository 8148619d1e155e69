import { isDeepStrictEqual } from 'node:util';
import type { App } from '../../app/app.ts';
import type { Cluster, Patch, WriteOptions } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { CronJob, Job, KubeObject } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { isKept } from '../ownership.ts';
import { SWEPT_KINDS } from '../sweep.ts';
import { objection } from './allow-list.ts';
import { type Baseline, referenceTo } from './baseline.ts';
import { fieldsOf } from './fields.ts';

export { addHarmlessVersion, type Baseline, takeBaseline } from './baseline.ts';

function refuse({ title }: App, reason: string): never {
  throw new KubedrillError(
    'refused',
    `Nothing was changed: ${reason}. \`/drill restore KIND/NAME\` puts an object back as ${title}'s manifests have it.`,
  );
}

function judge(before: KubeObject, after: KubeObject, baseline: Baseline, namespace: string): void {
  const [old, changed] = [fieldsOf(before), fieldsOf(after)];
  const harmless = (baseline.versions.get(referenceTo(after)) ?? []).map((version) => fieldsOf(version));
  for (const path of new Set([...old.keys(), ...changed.keys()])) {
    const [previous, value] = [old.get(path), changed.get(path)];
    if ([old, ...harmless].some((fields) => isDeepStrictEqual(fields.get(path), value))) continue;
    // Taking a probe or a setting away runs nothing. The app's state then shows whether it is fixed.
    if (value === undefined && /(Probe\.|\.resources\b)/.test(path)) continue;
    if (isDeepStrictEqual(value, {}) && /\.(resources|lifecycle)$/.test(path)) continue;
    const reason = objection(after.kind, path, {
      value,
      previous,
      namespace,
      app: baseline.app,
      images: baseline.images,
    });
    if (reason) refuse(baseline.app, reason);
  }
}

/** Players' writes, each judged by the object that a server-side dry run returns. */
export function guardWrites(cluster: Cluster, baseline: Baseline, onWrite: () => void): Cluster {
  const { app } = baseline;
  // One at a time, so that nothing comes between a dry run and its real write.
  let queue: Promise<unknown> = Promise.resolve();
  function inTurn<T>(write: () => Promise<T>): Promise<T> {
    const result = queue.then(write);
    queue = result.then(onWrite, () => undefined);
    return result;
  }

  async function writable(kind: Kind, name: string): Promise<KubeObject> {
    const object = await cluster.get(kind, name);
    const reference = referenceTo(object);
    const isOthers = isKept(object, kind) || baseline.others.has(reference);
    const isTheApps = baseline.versions.has(reference) || (SWEPT_KINDS.includes(kind) && !isOthers);
    if (!isTheApps && kind !== kinds.nodes) refuse(app, `${kind.kind} ${name} is not part of ${app.title}`);
    return object;
  }

  async function judgeNew(kind: Kind, created: KubeObject): Promise<void> {
    const { name, namespace = '' } = created.metadata;
    if (kind === kinds.configMaps || kind === kinds.secrets) {
      return judge(
        { apiVersion: created.apiVersion, kind: created.kind, metadata: { name, namespace } },
        created,
        baseline,
        namespace,
      );
    }
    const templates = (await cluster.list<CronJob>(kinds.cronJobs)).map(
      ({ spec }) => spec?.jobTemplate.spec?.template.spec,
    );
    const isRerun =
      kind === kinds.jobs && templates.some((spec) => isDeepStrictEqual(spec, (created as Job).spec?.template.spec));
    if (!isRerun) refuse(app, 'a fix may create only a ConfigMap, a Secret, or a Job from a CronJob');
  }

  return {
    ...cluster,
    create: <T extends KubeObject>(kind: Kind, object: KubeObject, options?: WriteOptions) =>
      inTurn(async () => {
        await judgeNew(kind, await cluster.create(kind, object, { dryRun: true }));
        return cluster.create<T>(kind, object, options);
      }),
    patch: <T extends KubeObject>(kind: Kind, name: string, patch: Patch, options?: WriteOptions) =>
      inTurn(async () => {
        const before = await writable(kind, name);
        judge(before, await cluster.patch(kind, name, patch, { dryRun: true }), baseline, cluster.namespace);
        return cluster.patch<T>(kind, name, patch, options);
      }),
    delete: (kind, name, options) =>
      inTurn(async () => {
        if (kind === kinds.persistentVolumeClaims && name === app.data?.claim)
          refuse(app, `deleting ${name} would lose ${app.title}'s data`);
        await writable(kind, name);
        return cluster.delete(kind, name, options);
      }),
    deleteAll: async (kind) => refuse(app, `${kind.plural} are deleted by name`),
  };
}
