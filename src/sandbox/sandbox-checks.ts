import type { App } from '../app/app.ts';
import type { Drill } from '../catalog/drill.ts';
import { type Cluster, unlessMissing } from '../cluster/cluster.ts';
import { kinds } from '../cluster/kinds.ts';
import type { KubeObject, PersistentVolumeClaim } from '../cluster/objects.ts';
import { type Finding, failure } from '../reply/finding.ts';
import { describeBlockers, findBlockers } from './blockers.ts';
import { appProblems } from './health.ts';
import { type Installation, planInstallation } from './installation.ts';
import { appNameOf, requireSandbox } from './label.ts';
import { leaseState } from './lease.ts';
import { whyMissing } from './needs.ts';
import { guardsFor } from './own-app/guards.ts';
import { whyNotIsolated } from './own-app/isolation.ts';
import { adviceFor } from './platform/advice.ts';
import { checkDrills, checkFailedDrills, checkPlatform } from './platform/platform-checks.ts';
import { type PlatformSettings, settingsFor } from './platform/settings.ts';
import { actionsOf, roleRules } from './role.ts';
import { withinRole } from './role-guard.ts';
import { pollUntilEmpty } from './wait.ts';

export interface CheckOptions {
  app: App;
  drills: Drill[];
  /** The apps that a sandbox may run instead. */
  ownApps?: { app: App; drills: Drill[] }[];
  platform: PlatformSettings;
}

function setupAdvice({ isBuiltIn, name }: App): string {
  return isBuiltIn
    ? 'Run `kubedrill setup --context NAME` as a cluster admin, or apply the manifests again.'
    : `Run \`kubedrill setup --context NAME --app ${name}\` as a cluster admin.`;
}

const HICCUP = { timeoutMs: 15_000 };

const OPTIONAL = {
  netpol: {
    met: 'NetworkPolicy is enforced',
    advice: 'Use a CNI that enforces it. Until then the default-deny guard does nothing.',
  },
  metrics: { met: 'metrics-server answers', advice: 'Install metrics-server, or do without `top`.' },
  node: {
    met: 'node drills can run',
    advice: 'They are optional. To use them, run that command and label the nodes that you can spare.',
  },
};

async function rights(cluster: Cluster, app: App): Promise<Finding> {
  const lacking = new Set<string>();
  for (const rule of roleRules(app)) {
    const asked = actionsOf(rule).map(async (action) => {
      if (!(await cluster.allows(action)))
        lacking.add(`${action.verb} ${[action.resource, action.subresource].filter(Boolean).join('/')}`);
    });
    await Promise.all(asked);
  }
  if (lacking.size === 0) return { status: 'ok', says: 'the bot has every right of its Role' };
  return {
    status: 'failed',
    says: `the bot may not ${[...lacking].sort().join(', ')}`,
    advice: setupAdvice(app),
    rulesOut: 'ns',
  };
}

/** Whether the actual value has all that is wanted. */
function covers(actual: unknown, wanted: unknown): boolean {
  if (typeof wanted !== 'object' || wanted === null) return actual === wanted;
  return Object.entries(wanted).every(([key, value]) => covers(Object(actual)[key], value));
}

async function guards(cluster: Cluster, app: App): Promise<Finding> {
  const changed: string[] = [];
  for (const { kind, object } of guardsFor(app, cluster.namespace).filter(
    (each) => each.kind.group !== kinds.roles.group,
  )) {
    const actual = await unlessMissing(cluster.get<KubeObject>(kind, object.metadata.name));
    if (!covers(actual, object))
      changed.push(kind === kinds.namespaces ? 'the Pod Security label' : `${kind.kind} ${object.metadata.name}`);
  }
  if (changed.length === 0) return { status: 'ok', says: 'its label and guards are in place' };
  return { status: 'failed', says: `missing or changed: ${changed.join(', ')}`, advice: setupAdvice(app) };
}

async function isolation(cluster: Cluster, app: App): Promise<Finding[]> {
  const reason = app.isBuiltIn ? undefined : await whyNotIsolated(cluster, app);
  return reason ? [{ status: 'failed', says: `${app.title} cannot start: ${reason}`, rulesOut: 'ns' }] : [];
}

async function storage(cluster: Cluster, app: App): Promise<Finding[]> {
  const { data } = app;
  if (!data) return [];
  const claim = await unlessMissing(cluster.get<PersistentVolumeClaim>(kinds.persistentVolumeClaims, data.claim));
  if (claim?.status?.phase === 'Bound') return [{ status: 'ok', says: "the database's volume is bound" }];
  if (!claim) return [{ status: 'warning', says: 'the database has no volume yet', advice: setupAdvice(app) }];
  const advice = 'Give the cluster a default StorageClass that can make a 1Gi volume.';
  const says = `the PersistentVolumeClaim ${data.claim} is ${claim.status?.phase}`;
  return [{ status: 'failed', says, advice, rulesOut: 'ns' }];
}

async function optional(cluster: Cluster, app: App, need: keyof typeof OPTIONAL): Promise<Finding> {
  const reason = await whyMissing[need](withinRole(cluster, app), app);
  const { met, advice } = OPTIONAL[need];
  return reason ? { status: 'warning', says: reason, advice, rulesOut: need } : { status: 'ok', says: met };
}

/** On a busy node, ready pods can serve badly for some seconds. That is waited out, since it would skip other checks. */
async function lastingProblems(cluster: Cluster, installation: Installation): Promise<string[]> {
  const ofCustomers = Object.values(installation.app.customer.problems);
  let problems: string[] | undefined;
  const mayPass = await pollUntilEmpty(async () => {
    problems = await appProblems(cluster, installation);
    return problems.every((problem) => ofCustomers.includes(problem)) ? problems : [];
  }, HICCUP);
  return problems ?? mayPass;
}

async function unhealthy(cluster: Cluster, { title }: App, problems: string[]): Promise<Finding> {
  const blockers = describeBlockers(await findBlockers(cluster));
  // A fault that a dead process left looks the same, and only a reset tells the two apart.
  const advice = `${adviceFor(blockers)} If a round was cut short here, \`kubedrill cleanup\` removes its fault.`;
  if (blockers) return { status: 'failed', says: `${title} cannot start: ${blockers}`, advice, rulesOut: 'ns' };
  return {
    status: 'warning',
    says: `${title} is not healthy: ${problems.join('; ')}`,
    advice: '`kubedrill cleanup` resets it, and so does the next round. NetworkPolicy can be checked after that.',
  };
}

function outdated({ title }: App): Finding {
  return {
    status: 'warning',
    says: `${title} was installed for other settings, other policies or another release, so its images and the drills were not checked`,
    advice: 'The next round installs it again, and so does `kubedrill cleanup`.',
  };
}

async function appAndDrills(cluster: Cluster, namespace: KubeObject, options: CheckOptions): Promise<Finding[]> {
  const { app } = options;
  const installation = await planInstallation(cluster, namespace, app, settingsFor(namespace, options.platform));
  const failed = await checkFailedDrills(cluster, installation, options.drills);
  // The state of the app would give a running drill away.
  const { held, left } = await leaseState(cluster);
  if (held)
    return [
      ...failed,
      { status: 'ok', says: `it is in use, so ${app.isBuiltIn ? `its ${app.name}` : app.title} was not looked at` },
    ];
  const [volume, problems, platform] = await Promise.all([
    storage(cluster, app),
    lastingProblems(cluster, installation),
    checkPlatform(cluster, installation),
  ]);
  const general = [...failed, ...volume, ...platform];
  if (problems.length > 0) return [...general, await unhealthy(cluster, app, problems)];
  const [netpol, drills] = await Promise.all([
    optional(cluster, app, 'netpol'),
    // A dry run on pods that predate a new policy would rule out every drill.
    left === installation.version ? checkDrills(cluster, installation, options.drills) : [outdated(app)],
  ]);
  return [...general, { status: 'ok', says: `${app.title} is healthy` }, netpol, ...drills];
}

async function examine(cluster: Cluster, given: CheckOptions): Promise<Finding[]> {
  const namespace = await requireSandbox(cluster);
  const name = appNameOf(namespace);
  const catalog = [given, ...(given.ownApps ?? [])].find(({ app }) => app.name === name);
  if (!catalog)
    return [
      {
        status: 'failed',
        says: `it was set up for ${name}, which is not used`,
        advice: "Add that app's folder to KUBEDRILL_APPS.",
      },
    ];
  const options = { ...given, ...catalog };
  const granted = await rights(cluster, options.app);
  const rest = [
    guards(cluster, options.app),
    isolation(cluster, options.app),
    appAndDrills(cluster, namespace, options),
    optional(cluster, options.app, 'metrics'),
    ...(options.app.isBuiltIn ? [optional(cluster, options.app, 'node')] : []),
  ];
  return [granted, ...(await Promise.all(rest.map((check) => check.catch(failure)))).flat()];
}

/** Looks at a sandbox, and changes nothing. */
export async function checkSandbox(cluster: Cluster, options: CheckOptions): Promise<Finding[]> {
  const findings = await examine(cluster, options).catch((error: unknown) => failure(error, 'ns'));
  return findings.map((finding) => ({ ...finding, says: `${cluster.namespace}: ${finding.says}` }));
}
