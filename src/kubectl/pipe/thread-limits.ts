import { limits } from '../limits.ts';

const POLL_MS = 25;
/** The time limit is on CPU, so that a busy machine fails no sound filter. This ends the wait even so. */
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

/** Every filter computes all the time, so each has had an equal share. */
function chargeCpu(): void {
  const { user, system } = process.cpuUsage();
  for (const thread of threads) thread.cpuMicroseconds += (user + system - cpuAtLastCharge) / threads.size;
  cpuAtLastCharge = user + system;
}

/** All threads share one allowance. When it is used up, the one that has grown most is to blame. */
function takesTooMuchMemory(thread: Thread): boolean {
  const all = [...threads];
  // The memory of one that is stopping is about to be free.
  if (all.some(({ isStopping }) => isStopping)) return false;
  const rssGrowth = process.memoryUsage.rss() - (all[0]?.rssAtStart ?? 0) - (all.length - 1) * THREAD_BYTES;
  const reported = all.reduce((sum, each) => sum + each.grownBytes(), 0);
  const [largest] = all.sort((a, b) => b.grownBytes() - a.grownBytes());
  return thread === largest && Math.max(rssGrowth, reported) > limits.filterMebibytes * MEBIBYTE;
}

function excessOf(thread: Thread): string | undefined {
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
    const excess = excessOf(thread);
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
