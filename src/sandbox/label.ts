import { BUILT_IN_NAME } from '../app/built-in.ts';
import { type Cluster, hasStatus } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { KubeObject } from '../cluster/objects.ts';
import { KubedrillError } from '../common/errors.ts';

export const SANDBOX_LABEL = 'kubedrill.io/sandbox';
/** The name of the team's app that a sandbox was set up for. The built-in app's sandboxes have none. */
export const APP_ANNOTATION = 'kubedrill.io/app';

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

export function appNameOf(namespace: KubeObject): string {
  return namespace.metadata.annotations?.[APP_ANNOTATION] ?? BUILT_IN_NAME;
}

export class NoSandboxForApp extends KubedrillError {
  constructor(app: string, sandboxes: { namespace: string }[]) {
    const names = sandboxes.map(({ namespace }) => namespace).join(', ');
    const setup = `kubedrill setup --context NAME${app === BUILT_IN_NAME ? '' : ` --app ${app}`}`;
    const advice = `Add a new name to KUBEDRILL_SANDBOXES, and run \`${setup}\`.`;
    super(
      'sandbox',
      `No sandbox was set up for ${app}: KUBEDRILL_SANDBOXES has only those of other apps (${names}). ${advice}`,
    );
  }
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
