import { limits } from '../limits.ts';

const POLL_MS = 25;
/** The wall-clock limit. The main limit is on CPU time, so that a busy machine does not stop a correct filter. */
const LONGEST_WAIT_MS = 30_000;
const MEBIBYTE = 2 ** 20;
/** What a thread takes before it does any work. */
const THREAD_BYTES = 24 * MEBIBYTE;

interface Thread {
  startedAt: number;
  rssAtStart: number;
  cpuMicroseconds: number;
  isStopping: boolean;
  grownBytes(): number;
}

/** Oldest first. Node measures CPU and memory only for the whole process, so they are watched together. */
const threads = new Set<Thread>();
let cpuAtLastCharge = 0;

/** Divides the CPU time since the last call equally among the threads, since every filter computes all the time. */
function chargeCpu(): void {
  const { user, system } = process.cpuUsage();
  for (const thread of threads) thread.cpuMicroseconds += (user + system - cpuAtLastCharge) / threads.size;
  cpuAtLastCharge = user + system;
}

/** Whether to stop this thread. All threads share one memory limit; over it, the one that has grown most is stopped. */
function takesTooMuchMemory(thread: Thread): boolean {
  const all = [...threads];
  // The memory of one that is stopping is about to be free.
  if (all.some(({ isStopping }) => isStopping)) return false;
  const rssGrowth = process.memoryUsage.rss() - (all[0]?.rssAtStart ?? 0) - (all.length - 1) * THREAD_BYTES;
  const reported = all.reduce((sum, each) => sum + each.grownBytes(), 0);
  const [largest] = all.sort((a, b) => b.grownBytes() - a.grownBytes());
  return thread === largest && Math.max(rssGrowth, reported) > limits.filterMebibytes * MEBIBYTE;
}

function exceededLimit(thread: Thread): string | undefined {
  const isLate = performance.now() - thread.startedAt > LONGEST_WAIT_MS;
  if (isLate || thread.cpuMicroseconds > limits.filterSeconds * 1e6) return `ran for over ${limits.filterSeconds} s`;
  if (!takesTooMuchMemory(thread)) return undefined;
  return `took ${threads.size > 1 ? "most of the filters'" : 'over'} ${limits.filterMebibytes} MiB of memory`;
}

/** Calls `stop` when a thread has taken too much. Returns what to call once the thread is gone. */
export function watchThread(grownBytes: Thread['grownBytes'], stop: (why: string) => void): () => void {
  chargeCpu();
  const [startedAt, rssAtStart] = [performance.now(), process.memoryUsage.rss()];
  const thread: Thread = { startedAt, rssAtStart, cpuMicroseconds: 0, isStopping: false, grownBytes };
  threads.add(thread);
  const timer = setInterval(() => {
    chargeCpu();
    const excess = exceededLimit(thread);
    if (!excess) return;
    thread.isStopping = true;
    stop(excess);
  }, POLL_MS);
  return () => {
    clearInterval(timer);
    chargeCpu();
    threads.delete(thread);
  };
}
