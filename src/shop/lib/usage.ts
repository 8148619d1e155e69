import { readFileSync } from 'node:fs';
import { log } from './log.ts';

const CHECKS_PER_SECOND = 4;
const SECONDS_PER_REPORT = 5;
/** A change of this size is reported at once, so that the last figure before a kill is close to the peak. */
const MEMORY_STEP_MB = 8;

/** A number from a cgroup file: the one after `key`, or the only one. Undefined where the file is missing. */
function cgroup(file: string, key?: string): number | undefined {
  try {
    const found = new RegExp(key ? `^${key} (\\d+)` : '(\\d+)', 'm').exec(
      readFileSync(`/sys/fs/cgroup/${file}`, 'utf8'),
    );
    return found ? Number(found[1]) : undefined;
  } catch {
    return undefined;
  }
}

/** The working set, which `kubectl top` shows too. Each figure is looked for in cgroup v2, and then in v1. */
function memoryMb(): number {
  const used = cgroup('memory.current') ?? cgroup('memory/memory.usage_in_bytes') ?? process.memoryUsage.rss();
  const cache = cgroup('memory.stat', 'inactive_file') ?? cgroup('memory/memory.stat', 'total_inactive_file') ?? 0;
  return Math.round((used - cache) / 2 ** 20);
}

/** Returns a function that gives the share of scheduler periods that were throttled since its last call. */
function throttlingMeter(): () => number {
  const stat = (key: string): number => cgroup('cpu.stat', key) ?? cgroup('cpu/cpu.stat', key) ?? 0;
  let [periods, throttled] = [stat('nr_periods'), stat('nr_throttled')];
  return () => {
    const [periodsBefore, throttledBefore] = [periods, throttled];
    [periods, throttled] = [stat('nr_periods'), stat('nr_throttled')];
    return Math.round((100 * (throttled - throttledBefore)) / Math.max(1, periods - periodsBefore));
  };
}

/** Returns a function that gives the millicores used in the last second. Call it at each check. */
function cpuMeter(): () => number {
  const samples: { at: number; micros: number }[] = [];
  return () => {
    const { user, system } = process.cpuUsage();
    const now = { at: performance.now(), micros: user + system };
    const then = samples.push(now) > CHECKS_PER_SECOND ? samples.shift() : undefined;
    return then ? Math.round((now.micros - then.micros) / (now.at - then.at)) : 0;
  };
}

/**
 * Logs the container's memory and CPU, because metrics-server samples too rarely for a graph. CPU is that of the
 * busiest second: a limit stops bursts, and an average would hide that.
 */
export function reportUsage(): void {
  const [millicores, throttledPercent] = [cpuMeter(), throttlingMeter()];
  let [checks, peak, reportedMb] = [0, 0, 0];
  setInterval(() => {
    checks += 1;
    peak = Math.max(peak, millicores());
    if (checks % CHECKS_PER_SECOND !== 0) return;
    const mb = memoryMb();
    if (checks % (CHECKS_PER_SECOND * SECONDS_PER_REPORT) === 0) {
      log.info('usage', { mem_mb: mb, cpu_peak_m: peak, thr_pct: throttledPercent() });
      [peak, reportedMb] = [0, mb];
    } else if (Math.abs(mb - reportedMb) >= MEMORY_STEP_MB) {
      log.info('usage', { mem_mb: mb });
      reportedMb = mb;
    }
  }, 1000 / CHECKS_PER_SECOND).unref();
}
