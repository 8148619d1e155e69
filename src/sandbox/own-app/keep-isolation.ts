import { type App, WORKLOAD_KINDS } from '../../app/app.ts';
import { egressBreaches } from '../../app/manifest-rules.ts';
import { waitsForPolicies } from '../../app/policy-wait.ts';
import { CUSTOMER, POLICY_WAIT } from '../../app/reserved.ts';
import { podTemplateOf } from '../../app/workloads.ts';
import { type Cluster, type Patch, unlessMissing, type WriteOptions } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { KubeObject } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { isKept } from '../ownership.ts';

/** Refuses a drill's or a player's write that would open a way out, or change an admin's object, which no reset brings back. */
export function keepingIsolation(cluster: Cluster, app: App): Cluster {
  function refuse(reason: string): never {
    throw new KubedrillError('refused', `Nothing was changed: ${reason}.`);
  }
  async function write<T extends KubeObject>(
    kind: Kind,
    send: (options?: WriteOptions) => Promise<T>,
    options?: WriteOptions,
  ): Promise<T> {
    if (kind === kinds.networkPolicies && egressBreaches(await send({ dryRun: true })).length > 0)
      refuse('this NetworkPolicy would let pods out of the sandbox');
    const workload = WORKLOAD_KINDS.includes(kind) ? await send({ dryRun: true }) : undefined;
    const { name = '' } = workload?.metadata ?? {};
    const pod = name !== CUSTOMER && Object.hasOwn(app.components, name) && podTemplateOf(workload)?.spec;
    if (pod && !waitsForPolicies(pod)) refuse(`the init container ${POLICY_WAIT} must stay first, and as it is`);
    return send(options);
  }
  async function refuseKept(kind: Kind, name: string): Promise<void> {
    const object = [kinds.secrets, kinds.configMaps].includes(kind) && (await unlessMissing(cluster.get(kind, name)));
    if (object && isKept(object, kind)) refuse(`${kind.kind} ${name} belongs to the cluster's admins`);
  }
  return {
    ...cluster,
    create: <T extends KubeObject>(kind: Kind, object: KubeObject, options?: WriteOptions) =>
      write(kind, (each) => cluster.create<T>(kind, object, each), options),
    async patch<T extends KubeObject>(kind: Kind, name: string, patch: Patch, options?: WriteOptions) {
      await refuseKept(kind, name);
      return write(kind, (each) => cluster.patch<T>(kind, name, patch, each), options);
    },
    async delete(kind, name, options) {
      await refuseKept(kind, name);
      return cluster.delete(kind, name, options);
    },
  };
}
