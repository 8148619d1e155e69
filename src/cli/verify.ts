import { existsSync } from 'node:fs';
import { fillExamples } from '../app/app.ts';
import { type Drill, possibleVictims, toScenario } from '../catalog/drill.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { pruneSharedValues } from '../cluster/recording-file.ts';
import { formatDuration } from '../common/clock.ts';
import { didYouMean } from '../common/did-you-mean.ts';
import { hasCode, KubedrillError, messageOf } from '../common/errors.ts';
import { median } from '../common/median.ts';
import { isAlwaysRecorded } from '../game/drill-selection.ts';
import { recordingsFolder } from '../sandbox/drill-recordings.ts';
import { InjectionError } from '../sandbox/inject.ts';
import { requireSandbox } from '../sandbox/label.ts';
import { acquireSandbox } from '../sandbox/live-sandbox.ts';
import { awaitBaseline } from '../sandbox/measure/baseline.ts';
import { type PlatformSettings, parsePlatformSettings } from '../sandbox/platform/settings.ts';
import { SandboxesBusy, type Stage } from '../sandbox/sandbox.ts';
import { recordScenario, verifyLive, verifyRecording } from '../sandbox/verify.ts';
import { escapeControlCharacters } from '../terminal/render.ts';
import { connectTo } from './connection.ts';
import { loadDrills } from './drills.ts';
import { readSettings } from './settings.ts';
import { type Shutdown, watchForShutdown } from './shutdown.ts';

interface Target {
  drill: Drill;
  victim: string | undefined;
}

interface Result {
  status: 'ok' | 'FAILED' | 'skipped';
  detail: string;
  pageMs?: number;
}

/** No drill can be tried in that sandbox, so no further one is. */
class AppDidNotStart extends Error {}

/** `image-tag` stands for each of its victims, and `image-tag/web` for one. */
function targetsFor(names: string[], drills: Drill[]): Target[] {
  const all = drills.flatMap((drill) => possibleVictims(drill).map((victim) => ({ drill, victim })));
  const named = names.flatMap((name) => {
    const targets = all.filter((target) => target.drill.id === name || nameOf(target) === name);
    if (targets.length > 0) return targets;
    const suggestion = didYouMean(name, [...drills.map(({ id }) => id), ...all.map(nameOf)]);
    throw new KubedrillError('usage', `No drill is called "${name}".${suggestion} \`kubedrill list\` shows them all.`);
  });
  return names.length > 0 ? [...new Set(named)] : all;
}

function nameOf({ drill, victim }: Target): string {
  return [drill.id, victim].filter(Boolean).join('/');
}

interface Verification extends Shutdown {
  clusters: Cluster[];
  platform: PlatformSettings;
  record: boolean;
}

async function live({ drill, victim }: Target, cluster: Cluster, verification: Verification): Promise<Result> {
  const { clusters, platform, record, stop: signal, outOfTime } = verification;
  if (drill.alertProblem) return { status: 'FAILED', detail: drill.alertProblem };
  if (isAlwaysRecorded(drill)) {
    await verifyRecording(drill, victim, cluster.namespace);
    return { status: 'ok', detail: 'its recording holds the evidence; this fault is never injected' };
  }
  const started = Date.now();
  const neighbours = clusters.filter((other) => other !== cluster);
  const sandbox = await acquireSandbox(cluster, { app: drill.app, neighbours, outOfTime, platform }).catch(
    (error: unknown) => {
      throw hasCode(error, 'sandbox') ? new AppDidNotStart(error.message) : error;
    },
  );
  if (!sandbox) throw new SandboxesBusy([cluster]);
  let pageMs: number;
  try {
    const scenario = toScenario(drill, victim, cluster.namespace);
    const reason = await sandbox.reserve(scenario);
    if (reason) return { status: 'skipped', detail: reason };
    const acquireMs = Date.now() - started;
    if (record) await awaitBaseline(cluster, drill.app, signal);
    const onShow = record ? (shown: Stage) => recordScenario(shown, scenario, signal) : undefined;
    pageMs = acquireMs + (await verifyLive(sandbox, drill, scenario, { signal, onShow })).evidenceMs;
  } finally {
    await sandbox.release();
  }
  return {
    status: 'ok',
    pageMs,
    detail: `page after ${formatDuration(pageMs)}, ${formatDuration(Date.now() - started)} in all`,
  };
}

function summarise(results: Result[]): string {
  const count = (status: Result['status']): number => results.filter((result) => result.status === status).length;
  const times = results.flatMap(({ pageMs }) => pageMs ?? []);
  const typical = median(times);
  const timing = typical
    ? ` Time to the page: median ${formatDuration(typical)}, longest ${formatDuration(Math.max(...times))}.`
    : '';
  return `${count('ok')} ok, ${count('FAILED')} failed, ${count('skipped')} skipped.${timing}`;
}

export async function verify(names: string[], flags: { context?: string; record?: boolean }): Promise<void> {
  const settings = readSettings(flags);
  const { app, drills, problems } = await loadDrills(settings);
  const targets = targetsFor(names, drills);
  const platform = parsePlatformSettings(settings.platform);
  const connection = await connectTo(settings.context);
  const clusters = settings.sandboxes.map((name) => connection.namespace(name));
  await Promise.all(clusters.map(requireSandbox));
  const shutdown = watchForShutdown();
  const { stop } = shutdown;
  const verification = { ...shutdown, clusters, platform, record: !!flags.record };
  const results: Result[] = [];
  const unusable = new Set<Cluster>();

  async function work(queue: Target[], cluster: Cluster): Promise<void> {
    while (!stop.aborted && !unusable.has(cluster)) {
      const target = queue.shift();
      if (!target) return;
      const result = await live(target, cluster, verification).catch((error: unknown): Result => {
        if (error instanceof AppDidNotStart) unusable.add(cluster);
        const more = error instanceof InjectionError ? ` ${error.detail}\n${error.report}` : '';
        return { status: 'FAILED', detail: fillExamples(`${messageOf(error)}${more}`.trimEnd(), app) };
      });
      results.push(result);
      console.log(
        escapeControlCharacters(
          `[${results.length}/${targets.length}] ${result.status.padEnd(7)} ${nameOf(target)}: ${result.detail}`,
        ),
      );
    }
  }

  console.error(`Verifying ${targets.length} in ${settings.sandboxes.join(', ')}. Each takes about a minute.`);
  // A node drill needs every sandbox to itself, so those go last, one at a time.
  const needsNodes = ({ drill }: Target): boolean => drill.needs.includes('node');
  const parallel = targets.filter((target) => !needsNodes(target));
  await Promise.all(clusters.map((cluster) => work(parallel, cluster)));
  const usable = clusters.filter((cluster) => !unusable.has(cluster));
  await Promise.all(usable.slice(0, 1).map((cluster) => work(targets.filter(needsNodes), cluster)));
  connection.close();
  for (const folder of new Set(flags.record ? targets.map(({ drill }) => recordingsFolder(drill)) : [])) {
    if (existsSync(folder)) await pruneSharedValues(folder);
  }

  console.log(summarise(results));
  const untried = targets.length - results.length;
  if (untried > 0 && !stop.aborted)
    console.error(`${untried} more were not tried, because ${app.title} did not start.`);
  const skippedByName = names.length > 0 && results.some(({ status }) => status === 'skipped');
  if (problems.length > 0 || stop.aborted || skippedByName || results.some(({ status }) => status === 'FAILED'))
    process.exitCode = 1;
}
