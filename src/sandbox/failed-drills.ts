import type { Drill } from '../catalog/drill.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { DAY } from '../common/clock.ts';
import { digest } from './digest.ts';
import { InjectionError } from './inject.ts';
import { readNotes, writeNotes } from './notes.ts';

const PREFIX = 'failed.kubedrill.io/';
/** Clusters change, so a drill gets another try after this long. */
const REMEMBER_MS = 30 * DAY;
const LONGEST_REASON = 400;
/** Errors of a busy API server. They say nothing about the drill. */
const SERVER_TROUBLE = /\((InternalError|ServiceUnavailable|TooManyRequests|Timeout|Conflict)\)|Cannot reach/;

export function isServerTrouble(detail: string): boolean {
  return SERVER_TROUBLE.test(detail);
}

/** The drills whose fault did not show on a cluster. A changed drill or a changed app starts afresh. */
export class FailedDrills {
  readonly #sandboxes: [Cluster, ...Cluster[]];
  readonly #appVersion: string;

  /** A failure is noted in the first sandbox, and counts for all. */
  constructor(sandboxes: [Cluster, ...Cluster[]], appVersion: string) {
    this.#sandboxes = sandboxes;
    this.#appVersion = appVersion;
  }

  /** When and why each of these drills failed, by id. */
  async among(drills: Drill[]): Promise<Map<string, string>> {
    const notes = Object.assign({}, ...(await Promise.all(this.#sandboxes.map((each) => this.#notesIn(each)))));
    return new Map(
      drills.flatMap((drill) => {
        const note: string | undefined = notes[this.#key(drill)];
        return note && this.#isRecent(note) ? [[drill.id, `it failed on this cluster on ${note}`]] : [];
      }),
    );
  }

  /** Notes whether the drill's fault showed. A note that cannot be written changes nothing about that. */
  async track<T>(drill: Drill, staging: Promise<T>): Promise<T> {
    const staged = await staging.catch(async (error: unknown) => {
      const isLasting = error instanceof InjectionError && !isServerTrouble(error.detail);
      if (isLasting) await this.#remember(drill, error.detail).catch(() => undefined);
      throw error;
    });
    await this.#forget(drill).catch(() => undefined);
    return staged;
  }

  async #remember(drill: Drill, reason: string): Promise<void> {
    const [sandbox] = this.#sandboxes;
    const expired = Object.entries(await readNotes(sandbox))
      .filter(([key, note]) => key.startsWith(PREFIX) && !this.#isRecent(note))
      .map(([key]) => [key, null]);
    const today = new Date(sandbox.now()).toISOString().slice(0, 10);
    const note = `${today} (${reason.slice(0, LONGEST_REASON)})`;
    await writeNotes(sandbox, { ...Object.fromEntries(expired), [this.#key(drill)]: note });
  }

  async #forget(drill: Drill): Promise<void> {
    const key = this.#key(drill);
    await Promise.all(
      this.#sandboxes.map(async (each) => (await this.#notesIn(each))[key] && writeNotes(each, { [key]: null })),
    );
  }

  #key({ id, page, inject, evidence }: Drill): string {
    return PREFIX + digest([id, page, inject, evidence, this.#appVersion]);
  }

  #isRecent(note: string): boolean {
    return Date.parse(note.slice(0, 10)) + REMEMBER_MS > this.#sandboxes[0].now();
  }

  /** Another sandbox may be gone, which must not stop a round in this one. */
  #notesIn(sandbox: Cluster): Promise<Record<string, string>> {
    return readNotes(sandbox).catch(() => ({}));
  }
}
