import { readFileSync } from 'node:fs';
import { type Fields, log } from './log.ts';

const CHECK_MS = 1000;
const CHECKS_PER_REPORT = 5;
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

function cpuCounters(): Record<'at' | 'micros' | 'periods' | 'throttled', number> {
  const stat = (key: string): number => cgroup('cpu.stat', key) ?? cgroup('cpu/cpu.stat', key) ?? 0;
  const { user, system } = process.cpuUsage();
  return { at: performance.now(), micros: user + system, periods: stat('nr_periods'), throttled: stat('nr_throttled') };
}

/** Logs the container's memory and CPU. metrics-server samples too rarely for a graph, and knows nothing of throttling. */
export function reportUsage(): void {
  let before = cpuCounters();
  let [checks, reportedMb] = [0, 0];

  function cpuSinceLastReport(): Fields {
    const [then, now] = [before, cpuCounters()];
    before = now;
    return {
      cpu_m: Math.round((now.micros - then.micros) / (now.at - then.at)),
      thr_pct: Math.round((100 * (now.throttled - then.throttled)) / Math.max(1, now.periods - then.periods)),
    };
  }

  setInterval(() => {
    checks += 1;
    const [isDue, mb] = [checks % CHECKS_PER_REPORT === 0, memoryMb()];
    if (!isDue && Math.abs(mb - reportedMb) < MEMORY_STEP_MB) return;
    reportedMb = mb;
    log.info('usage', { mem_mb: mb, ...(isDue && cpuSinceLastReport()) });
  }, CHECK_MS).unref();
}
