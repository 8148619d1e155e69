import PQueue from 'p-queue';
import { KubedrillError } from '../../common/errors.ts';

/** Whose queue a job waits in, such as a channel's round. Only its identity matters. */
export type QueueOwner = object;

export interface QueueLimits {
  /** How many owners' jobs run at the same time. */
  atOnce: number;
  /** How many jobs one owner may have, running or waiting. */
  perOwner: number;
  /** How many owners may wait for a free place. */
  waitingOwners: number;
}

/** Each owner runs one job at a time, and goes to the back of the line for the next. */
export class FairQueue {
  readonly #limits: QueueLimits;
  readonly #shared: PQueue;
  readonly #own = new WeakMap<QueueOwner, PQueue>();

  constructor(limits: QueueLimits) {
    this.#limits = limits;
    this.#shared = new PQueue({ concurrency: limits.atOnce });
  }

  async run<Result>(owner: QueueOwner, job: () => Promise<Result>): Promise<Result> {
    const { perOwner, waitingOwners } = this.#limits;
    const own = this.#own.get(owner) ?? new PQueue({ concurrency: 1 });
    this.#own.set(owner, own);
    if (own.size + own.pending >= perOwner) {
      throw new KubedrillError(
        'refused',
        `This channel already has ${perOwner} filters running or waiting, so its queue is full. Try again when they have ended.`,
      );
    }
    if (this.#shared.size >= waitingOwners) {
      throw new KubedrillError('refused', 'The queue for filters is full. Try again in a minute, or without the pipe.');
    }
    return own.add(() => this.#shared.add(job));
  }
}
