import { isDeepStrictEqual } from 'node:util';
import type { App } from '../../app/app.ts';
import type { Cluster, Patch, WriteOptions } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { CronJob, Job, KubeObject, NetworkPolicy, StatefulSet } from '../../cluster/objects.ts';
import { isKept } from '../ownership.ts';
import { SWEPT_KINDS } from '../sweep.ts';
import { allowanceFor } from './allow-list.ts';
import { type Baseline, earlierVersions, referenceTo } from './baseline.ts';
import { fieldsOf } from './fields.ts';
import { type Refusal, refusalError, refusalOf } from './refusal.ts';

/** Whether this PersistentVolumeClaim is one of the app's, or one that its StatefulSets made. */
function holdsData({ objects }: App, claim: string): boolean {
  return objects.some((object) => {
    const { name } = object.metadata;
    if (object.kind === kinds.persistentVolumeClaims.kind) return name === claim;
    const templates = (object as StatefulSet).spec?.volumeClaimTemplates ?? [];
    return templates.some(({ metadata }) => claim.replace(/-\d+$/, '') === `${metadata?.name}-${name}`);
  });
}

/** Players' writes, each judged by the object that a server-side dry run returns. */
export function guardWrites(cluster: Cluster, baseline: Baseline, isDiagnosed: () => boolean = () => false): Cluster {
  const { app } = baseline;
  const playersSecrets = new Set<string>();
  /** Each object as it was before the players' first write to it, so that they can take a write back. */
  const asFound = new Map<string, KubeObject>();
  // One at a time, so that nothing comes between a dry run and its real write.
  let queue: Promise<unknown> = Promise.resolve();
  function inTurn<T>(write: () => Promise<T>): Promise<T> {
    const result = queue.then(write);
    queue = result.catch(() => undefined);
    return result;
  }

  function refuse(refusal: Refusal): never {
    throw refusalError(refusal, isDiagnosed());
  }

  async function judge(before: KubeObject, after: KubeObject): Promise<void> {
    const reference = referenceTo(after);
    // A node is shared, so its cordon or taint may not come back once it is gone.
    if (!asFound.has(reference) && after.kind !== kinds.nodes.kind) asFound.set(reference, before);
    const [old, changed] = [fieldsOf(before), fieldsOf(after)];
    const harmless = (baseline.versions.get(reference) ?? []).map(fieldsOf);
    // The faulty revision counts too: refusing a rollback to it would point at the fault.
    const since = [asFound.get(reference) ?? before, ...(await earlierVersions(cluster, before))].map(fieldsOf);
    const known = [...harmless, ...since, old];
    const newPaths = [...new Set([...old.keys(), ...changed.keys()])].filter(
      (path) => !known.some((fields) => isDeepStrictEqual(fields.get(path), changed.get(path))),
    );
    const changesLabels = newPaths.some((path) => path.includes('.labels['));
    const policies = changesLabels ? await cluster.list<NetworkPolicy>(kinds.networkPolicies) : [];
    const write = { after, harmless, known, baseline, namespace: cluster.namespace, playersSecrets, policies };
    for (const path of newPaths) {
      const allowance = allowanceFor(after.kind, path, app);
      const key = allowance?.path.exec(path)?.[1] ?? '';
      const change = { ...write, path, key, value: changed.get(path), previous: old.get(path) };
      if (!allowance?.accepts(change)) refuse(refusalOf(change, allowance));
    }
  }

  async function writable(kind: Kind, name: string): Promise<KubeObject> {
    const object = await cluster.get(kind, name);
    const reference = referenceTo(object);
    const isOthers = isKept(object, kind) || baseline.others.has(reference);
    const isTheApps = baseline.versions.has(reference) || (SWEPT_KINDS.includes(kind) && !isOthers);
    if (!isTheApps && kind !== kinds.nodes) refuse({ reason: `${kind.kind} ${name} is not part of ${app.title}` });
    return object;
  }

  async function judgeNew(kind: Kind, created: KubeObject): Promise<void> {
    const { name, namespace = '' } = created.metadata;
    if (kind === kinds.configMaps || kind === kinds.secrets)
      return judge({ apiVersion: created.apiVersion, kind: created.kind, metadata: { name, namespace } }, created);
    const templates = (await cluster.list<CronJob>(kinds.cronJobs)).map(
      ({ spec }) => spec?.jobTemplate.spec?.template.spec,
    );
    const isRerun =
      kind === kinds.jobs && templates.some((spec) => isDeepStrictEqual(spec, (created as Job).spec?.template.spec));
    if (!isRerun) refuse({ reason: 'a fix may create only a ConfigMap, a Secret, or a Job from a CronJob' });
  }

  return {
    ...cluster,
    create: <T extends KubeObject>(kind: Kind, object: KubeObject, options?: WriteOptions) =>
      inTurn(async () => {
        await judgeNew(kind, await cluster.create(kind, object, { dryRun: true }));
        const created = await cluster.create<T>(kind, object, options);
        // A Secret with the name of one of the app's can get the app's value back, by `restore`.
        const isPlayers = kind === kinds.secrets && !options?.dryRun && !baseline.versions.has(referenceTo(created));
        if (isPlayers) playersSecrets.add(created.metadata.name);
        return created;
      }),
    patch: <T extends KubeObject>(kind: Kind, name: string, patch: Patch, options?: WriteOptions) =>
      inTurn(async () => {
        await judge(await writable(kind, name), await cluster.patch(kind, name, patch, { dryRun: true }));
        return cluster.patch<T>(kind, name, patch, options);
      }),
    delete: (kind, name, options) =>
      inTurn(async () => {
        if (kind === kinds.persistentVolumeClaims && holdsData(app, name))
          refuse({ reason: `deleting ${name} would lose ${app.title}'s data` });
        await writable(kind, name);
        return cluster.delete(kind, name, options);
      }),
    deleteAll: async (kind) => refuse({ reason: `${kind.plural} are deleted by name` }),
  };
}
