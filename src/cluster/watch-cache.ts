import { createInterface } from 'node:readline';
import { withQuery } from './api-path.ts';
import type { KubeObject } from './objects.ts';
import { type ApiServer, openStream } from './transport.ts';

/**
 * How long one watch is used.
 * It limits how stale the cache is if a watch dies silently, and how often a failed one is retried.
 */
const LIFETIME_MS = 60_000;
const CAUGHT_UP = 'k8s.io/initial-events-end';

/** A streaming list: every object as it is now, a bookmark, and then each change. */
const STREAMING_LIST = {
  watch: true,
  sendInitialEvents: true,
  resourceVersionMatch: 'NotOlderThan',
  allowWatchBookmarks: true,
};

interface WatchEvent {
  type: 'ADDED' | 'MODIFIED' | 'DELETED' | 'BOOKMARK' | 'ERROR';
  object: KubeObject;
}

interface Watch {
  expiresAt: number;
  stop: AbortController;
  /** Set once it has caught up. */
  objects?: readonly KubeObject[] | undefined;
}

/** One collection as a watch reports it, for a minute after it is first asked for. */
export class WatchCache {
  readonly #server: ApiServer;
  readonly #path: string;
  readonly #normalize: (object: KubeObject) => KubeObject;
  #watch: Watch | undefined;

  constructor(server: ApiServer, path: string, normalize: (object: KubeObject) => KubeObject) {
    this.#server = server;
    this.#path = withQuery(path, STREAMING_LIST);
    this.#normalize = normalize;
  }

  /** The cached objects: the same array until one changes. Undefined unless a watch is open and has caught up. */
  objects(): readonly KubeObject[] | undefined {
    if (this.#watch && Date.now() < this.#watch.expiresAt) return this.#watch.objects;
    const watch: Watch = { expiresAt: Date.now() + LIFETIME_MS, stop: new AbortController() };
    this.#watch = watch;
    setTimeout(() => watch.stop.abort(), LIFETIME_MS).unref();
    // Errors are ignored: once the watch ends, callers ask the API server, and get any error from there.
    void Promise.allSettled([this.#follow(watch)]).then(() => (watch.objects = undefined));
    return undefined;
  }

  forget(): void {
    this.#watch?.stop.abort();
    this.#watch = undefined;
  }

  async #follow(watch: Watch): Promise<void> {
    const input = await openStream(this.#server, this.#path, watch.stop.signal);
    const byName = new Map<string, KubeObject>();
    let hasCaughtUp = false;
    for await (const line of createInterface({ input })) {
      const { type, object }: WatchEvent = JSON.parse(line);
      if (type === 'BOOKMARK') hasCaughtUp ||= object.metadata.annotations?.[CAUGHT_UP] === 'true';
      else if (type === 'DELETED') byName.delete(object.metadata.name);
      else if (type === 'ADDED' || type === 'MODIFIED') byName.set(object.metadata.name, this.#normalize(object));
      else return;
      if (hasCaughtUp)
        watch.objects = [...byName.values()].sort((a, b) => (a.metadata.name < b.metadata.name ? -1 : 1));
    }
  }
}
