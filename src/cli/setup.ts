import type { App } from '../app/app.ts';
import { type Cluster, hasStatus } from '../cluster/cluster.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { planInstallation } from '../sandbox/installation.ts';
import { NoSandboxForApp, requireSandbox } from '../sandbox/label.ts';
import { acquireSandbox } from '../sandbox/live-sandbox.ts';
import { DRILLABLE_LABEL } from '../sandbox/nodes.ts';
import { isPolicyRefusal } from '../sandbox/platform/admission.ts';
import { checkPlatform } from '../sandbox/platform/platform-checks.ts';
import { parsePlatformSettings, settingsFor } from '../sandbox/platform/settings.ts';
import { BOT_NAMESPACE } from '../sandbox/role.ts';
import { appSetUpIn, assertCanBecomeSandbox, setUpCluster, setUpSandbox } from '../sandbox/setup.ts';
import { escapeControlCharacters } from '../terminal/render.ts';
import { connectTo } from './connection.ts';
import { appFlag, chooseApp, readCatalog } from './drills.ts';
import { readSettings, type Settings } from './settings.ts';
import { describeSetup, ownAppSetup, type SetupFlags } from './setup-flags.ts';

function sandboxNames(count: number | undefined, { sandboxes, sandboxesAreNamed }: Settings): string[] {
  if (count === undefined) return sandboxes;
  const names = Array.from({ length: count }, (_, index) => `kubedrill-${index + 1}`);
  const others = sandboxesAreNamed ? sandboxes.filter((name) => !names.includes(name)) : [];
  if (others.length > 0)
    console.error(
      `--sandboxes makes ${names.join(', ')}. Leave it out to make ${others.join(', ')}, from KUBEDRILL_SANDBOXES.`,
    );
  return names;
}

/** Those that are new, or are the app's already. A sandbox keeps its app, so one list of names can serve all apps. */
async function sandboxesFor(app: App, named: Cluster[]): Promise<Cluster[]> {
  await Promise.all(named.map(assertCanBecomeSandbox));
  const apps = await Promise.all(named.map(appSetUpIn));
  const own = named.filter((_, index) => (apps[index] ?? app.name) === app.name);
  if (own.length === 0) throw new NoSandboxForApp(app.name, named);
  for (const [index, cluster] of named.entries())
    if (!own.includes(cluster))
      console.log(escapeControlCharacters(`${cluster.namespace}: it belongs to ${apps[index]}, and was left alone`));
  return own;
}

/** Says at once what the doctor would say. A start takes longer to fail, and some mistakes do not make it fail. */
async function warnOfPlatform(cluster: Cluster, app: App): Promise<void> {
  const namespace = await requireSandbox(cluster);
  const findings = await checkPlatform(
    cluster,
    await planInstallation(cluster, namespace, app, settingsFor(namespace)),
  );
  for (const { says, advice = '' } of findings.filter(({ status }) => status !== 'ok'))
    console.error(escapeControlCharacters(`${cluster.namespace}: warning: ${says}. ${advice}`));
}

export async function setup(flags: SetupFlags): Promise<void> {
  const settings = readSettings(flags);
  const { context } = settings;
  const platform = parsePlatformSettings(settings.platform);
  const { app } = chooseApp(await readCatalog({ ...settings, ownDrills: undefined }), flags.app);
  const own = ownAppSetup(app, flags);
  const connection = await connectTo(context);
  const names = sandboxNames(flags.sandboxes, settings);
  try {
    const sandboxes = await sandboxesFor(
      app,
      names.map((name) => connection.namespace(name)),
    );
    await setUpCluster(connection.namespace(BOT_NAMESPACE), { nodeDrills: !!flags.nodeDrills });
    for (const sandbox of sandboxes) await setUpSandbox(sandbox, platform, own);
    for (const line of own ? describeSetup(own) : []) console.log(escapeControlCharacters(line));
    const where = sandboxes.map(({ namespace }) => namespace).join(', ');
    console.log(`The guards and the bot's Role are in place in ${where}. Starting ${app.title}...`);
    // Each sandbox releases its Lease before the program ends, even if another has failed.
    const starts = await Promise.allSettled(
      sandboxes.map(async (cluster) => {
        await warnOfPlatform(cluster, app);
        const sandbox = await acquireSandbox(cluster, { app, reinstall: !!own });
        await sandbox?.release();
        console.log(
          `${cluster.namespace}: ${sandbox ? `${app.title} is healthy` : 'a round is on, and was left alone'}`,
        );
      }),
    );
    const failures = starts.flatMap((start) => (start.status === 'rejected' ? [start.reason] : []));
    for (const failure of failures.slice(1)) console.error(escapeControlCharacters(`kubedrill: ${messageOf(failure)}`));
    if (failures.length > 0) throw failures[0];
  } catch (error) {
    if (!hasStatus(error, 403) || isPolicyRefusal(error)) throw error;
    throw new KubedrillError(
      'cluster',
      `${error.message}. Setup needs a context that may create namespaces, Roles and a PriorityClass.`,
    );
  } finally {
    connection.close();
  }
  if (flags.nodeDrills)
    console.log(`Node drills touch only nodes that you label: kubectl label node NAME ${DRILLABLE_LABEL}=true`);
  if (names.join() !== settings.sandboxes.join())
    console.log(`To use every sandbox, set KUBEDRILL_SANDBOXES=${names.join()}`);
  if (own)
    console.log(`Find the drills that work on it: kubedrill verify --context ${context}${appFlag(app)} --record`);
  console.log(`Play with: kubedrill play --context ${context}${appFlag(app)}`);
}
