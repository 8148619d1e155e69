import { Worker } from 'node:worker_threads';
import { KubedrillError, messageOf } from '../../common/errors.ts';
import { limits } from '../limits.ts';
import { FairQueue, type QueueOwner } from './fair-queue.ts';
import { watchThread } from './thread-limits.ts';

export interface ThreadJob {
  /** The name that the player knows, such as `jq`. */
  program: string;
  /** The text of a function. Only the bot's own constants are ever source; what a player typed is part of `input`. */
  source: string;
  input: unknown;
}

const queue = new FairQueue(limits.filterQueue);

/** Runs a job in a thread that is ended if it takes too much. */
export function offThread<Result>(owner: QueueOwner, job: ThreadJob): Promise<Result> {
  return queue.run(owner, () => runWorker<Result>(job));
}

/** Node does not say how much memory a thread has, so the thread itself reports what its WebAssembly takes. */
const REPORT_MEMORY = `
  const { grow } = WebAssembly.Memory.prototype;
  WebAssembly.Memory.prototype.grow = function (pages) {
    Atomics.add(workerData.grownPages, 0, pages);
    return grow.call(this, pages);
  };`;

async function runWorker<Result>({ program, source, input }: ThreadJob): Promise<Result> {
  const grownPages = new Int32Array(new SharedArrayBuffer(4));
  const worker = new Worker(
    `const { parentPort, workerData } = require('node:worker_threads');
     ${REPORT_MEMORY}
     Promise.resolve((${source})(workerData.input)).then((result) => parentPort.postMessage(result));`,
    { eval: true, workerData: { input, grownPages }, env: {}, execArgv: [], stderr: true },
  );
  let unwatch: (() => void) | undefined;
  try {
    return await new Promise<Result>((resolve, reject) => {
      const stop = (why: string, cause?: unknown): void =>
        reject(new KubedrillError('refused', `${program} was stopped: it ${why}. Try something simpler.`, { cause }));
      unwatch = watchThread(() => Atomics.load(grownPages, 0) * 2 ** 16, stop);
      worker.once('message', resolve).on('error', (error) => stop(`failed with "${messageOf(error)}"`, error));
    });
  } finally {
    await worker.terminate();
    unwatch?.();
  }
}
