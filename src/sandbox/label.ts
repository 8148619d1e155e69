import { type Cluster, hasStatus } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { KubeObject } from '../cluster/objects.ts';
import { KubedrillError } from '../common/errors.ts';

export const SANDBOX_LABEL = 'kubedrill.io/sandbox';

const ADVICE =
  'Create sandboxes with `kubedrill setup --context NAME` or the manifests, and name them in KUBEDRILL_SANDBOXES.';

export class SandboxGone extends KubedrillError {
  readonly finding: string;

  constructor(finding: string) {
    super('sandbox', `${finding} ${ADVICE}`);
    this.finding = finding;
  }
}

export function isSandbox(namespace: KubeObject): boolean {
  return namespace.metadata.labels?.[SANDBOX_LABEL] === 'true';
}

/** Returns the Namespace, or throws if it is not a sandbox. It runs before a sandbox is taken and before each reset. */
export async function requireSandbox(cluster: Cluster): Promise<KubeObject> {
  const name = cluster.namespace;
  const namespace = await cluster.get(kinds.namespaces, name).catch((error: unknown) => {
    if (hasStatus(error, 404)) throw new SandboxGone(`The sandbox ${name} does not exist.`);
    if (!hasStatus(error, 403)) throw error;
    throw new SandboxGone(`The sandbox ${name} is missing, or the bot has no Role in it: ${error.message}.`);
  });
  if (!isSandbox(namespace)) {
    throw new KubedrillError(
      'sandbox',
      `kubedrill will not touch ${name}: it lacks the label ${SANDBOX_LABEL}=true. ${ADVICE}`,
    );
  }
  if (namespace.metadata.deletionTimestamp) throw new SandboxGone(`The sandbox ${name} is being deleted.`);
  return namespace;
}
