import { accessSync, constants, existsSync } from 'node:fs';
import type { App } from '../app/app.ts';
import type { AppCatalog } from '../catalog/catalog.ts';
import { possibleVictims } from '../catalog/drill.ts';
import { pairName, readVerified, verifiedFile } from '../catalog/verified.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { pruneSharedValues } from '../cluster/recording-file.ts';
import { formatDuration } from '../common/clock.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { median } from '../common/median.ts';
import { wordingCollisions } from '../judge/collisions.ts';
import { recordingsFolder } from '../sandbox/drill-recordings.ts';
import { appNameOf, NoSandboxForApp, requireSandbox, SandboxGone } from '../sandbox/label.ts';
import { appFindings } from '../sandbox/own-app/app-report.ts';
import { parsePlatformSettings } from '../sandbox/platform/settings.ts';
import { escapeControlCharacters } from '../terminal/render.ts';
import { connectTo } from './connection.ts';
import { appFlag, chooseApp, loadDrills } from './drills.ts';
import { readSettings } from './settings.ts';
import { watchForShutdown } from './shutdown.ts';
import { type Result, type Verification, verifyTarget } from './verify-target.ts';
import { namedTargets, nameOf, sampleTargets, type Target } from './verify-targets.ts';

export interface VerifyFlags {
  context?: string;
  record?: boolean;
  app?: string;
  all?: boolean;
}

function summarise(results: Result[]): string {
  const count = (status: Result['status']): number => results.filter((result) => result.status === status).length;
  const times = results.flatMap(({ pageMs }) => pageMs ?? []);
  const typical = median(times);
  const timing = typical
    ? ` Time to the page: median ${formatDuration(typical)}, longest ${formatDuration(Math.max(...times))}.`
    : '';
  const leftOut = count('left out') > 0 ? `, ${count('left out')} left out` : '';
  return `${count('ok')} ok, ${count('FAILED')} failed, ${count('skipped')} skipped${leftOut}.${timing}`;
}

/** The judge would ask a player to choose between such drills, or take the wrong one. */
function warnOfWordings({ app, causes }: AppCatalog, targets: Target[]): void {
  for (const drill of new Set(targets.map((target) => target.drill).filter(({ isShipped }) => !isShipped)))
    for (const collision of wordingCollisions(app, causes, drill))
      console.error(escapeControlCharacters(`warning: ${collision}`));
}

function reportOnApp({ app, drills }: AppCatalog): string {
  const verified = readVerified(app);
  const pairs = drills.flatMap((drill) =>
    possibleVictims(drill).map((victim) => ({ drill, result: verified[pairName(drill.id, victim)] })),
  );
  const working = pairs.filter(({ result }) => result && 'page' in result);
  const untried = pairs.filter(({ result }) => !result).length;
  const findings = appFindings(app, verified);
  return [
    '',
    `${new Set(working.map(({ drill }) => drill)).size} of ${drills.length} drills work on ${app.title}, in ${working.length} pairs of drill and victim.`,
    working.length > 0 && `Rounds draw only these pairs. Keep ${verifiedFile(app)} with the app's folder.`,
    untried > 0 && `${untried} pairs have not been tried. Run verify again to add some, or add --all for every one.`,
    findings.length > 0 && `\nWhat this shows about ${app.title}:`,
    ...findings.map((finding) => `- ${finding}`),
  ]
    .filter((line) => line !== false)
    .join('\n');
}

function requireWritableFolder({ folder }: App): void {
  try {
    accessSync(folder, constants.W_OK);
  } catch (error) {
    throw new KubedrillError(
      'settings',
      `verify keeps what it learns in ${folder}, but cannot write there: ${messageOf(error)}.`,
    );
  }
}

async function sandboxesOf({ name, isBuiltIn }: App, clusters: Cluster[]): Promise<Cluster[]> {
  const namespaces = await Promise.all(clusters.map(requireSandbox)).catch((error: unknown) => {
    if (isBuiltIn || !(error instanceof SandboxGone)) throw error;
    throw new KubedrillError('sandbox', `${error.finding} Run \`kubedrill setup --context NAME --app ${name}\` first.`);
  });
  const apps = namespaces.map(appNameOf);
  const own = clusters.filter((_, index) => apps[index] === name);
  if (own.length === 0) throw new NoSandboxForApp(name, clusters);
  return own;
}

/** Prints each result as it comes. A target that is left out adds its next victim to the total. */
async function runAll(
  targets: Target[],
  sandboxes: Cluster[],
  verification: Verification,
): Promise<{ results: Result[]; total: number }> {
  const results: Result[] = [];
  const usable = new Set(sandboxes);
  let total = targets.length;

  async function work(queue: Target[], cluster: Cluster): Promise<void> {
    while (!verification.stop.aborted && usable.has(cluster)) {
      const target = queue.shift();
      if (!target) return;
      const result = await verifyTarget(target, cluster, verification);
      if (result.whyUnusable) usable.delete(cluster);
      if (result.status === 'left out' && target.fallbacks?.length) {
        queue.push({ drill: target.drill, victim: target.fallbacks[0], fallbacks: target.fallbacks.slice(1) });
        total += 1;
      }
      results.push(result);
      console.log(
        escapeControlCharacters(
          `[${results.length}/${total}] ${result.status.padEnd(7)} ${nameOf(target)}: ${result.detail}`,
        ),
      );
    }
  }

  // A node drill needs every sandbox to itself, so those go last, one at a time.
  const needsNodes = ({ drill }: Target): boolean => drill.needs.includes('node');
  const parallel = targets.filter((target) => !needsNodes(target));
  await Promise.all(sandboxes.map((cluster) => work(parallel, cluster)));
  await Promise.all([...usable].slice(0, 1).map((cluster) => work(targets.filter(needsNodes), cluster)));
  return { results, total };
}

export async function verify(names: string[], flags: VerifyFlags): Promise<void> {
  const settings = readSettings(flags);
  const catalog = await loadDrills(settings);
  const chosen = chooseApp(catalog, flags.app);
  const { app, drills } = chosen;
  const isSample = !app.isBuiltIn && names.length === 0 && !flags.all;
  const targets = isSample
    ? sampleTargets(drills, readVerified(app))
    : namedTargets(names, drills, `kubedrill list${appFlag(app)}`);
  if (!app.isBuiltIn) requireWritableFolder(app);
  warnOfWordings(chosen, targets);
  const platform = parsePlatformSettings(settings.platform);
  const connection = await connectTo(settings.context);
  const clusters = settings.sandboxes.map((name) => connection.namespace(name));
  const sandboxes = await sandboxesOf(app, clusters);
  const shutdown = watchForShutdown();
  const { stop } = shutdown;

  const where = sandboxes.map(({ namespace }) => namespace).join(', ');
  const resumes = app.isBuiltIn ? '' : ' Each result is saved at once, so you can stop with Ctrl-C and play.';
  console.error(`Verifying ${targets.length} in ${where}. Each takes about a minute.${resumes}`);
  const verification = { ...shutdown, clusters, platform, record: !!flags.record, explains: names.length > 0 };
  const { results, total } = await runAll(targets, sandboxes, verification);
  connection.close();
  for (const folder of new Set(flags.record ? targets.map(({ drill }) => recordingsFolder(drill)) : [])) {
    if (existsSync(folder)) await pruneSharedValues(folder);
  }

  console.log(summarise(results));
  if (!app.isBuiltIn) console.log(escapeControlCharacters(reportOnApp(chosen)));
  const why = results.findLast(({ whyUnusable }) => whyUnusable)?.whyUnusable;
  if (total > results.length && !stop.aborted)
    console.error(`${total - results.length} more were not tried, because ${why}.`);
  const has = (status: Result['status']): boolean => results.some((result) => result.status === status);
  const isUnproven = (names.length > 0 && has('skipped')) || (has('left out') && !has('ok'));
  if (catalog.problems.length > 0 || stop.aborted || isUnproven || has('FAILED')) process.exitCode = 1;
}
