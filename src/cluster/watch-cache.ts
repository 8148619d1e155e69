import { createInterface } from 'node:readline';
import { withQuery } from './api-path.ts';
import type { KubeObject } from './objects.ts';
import { openStream, type Server } from './transport.ts';

/** Bounds how long a watch that died in silence is believed, and how often one that failed is tried again. */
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
  readonly #server: Server;
  readonly #path: string;
  readonly #tidy: (object: KubeObject) => KubeObject;
  #watch: Watch | undefined;

  constructor(server: Server, path: string, tidy: (object: KubeObject) => KubeObject) {
    this.#server = server;
    this.#path = withQuery(path, STREAMING_LIST);
    this.#tidy = tidy;
  }

  /** Undefined unless a watch is open and has caught up. It is the same array for as long as nothing changes. */
  objects(): readonly KubeObject[] | undefined {
    if (this.#watch && Date.now() < this.#watch.expiresAt) return this.#watch.objects;
    const watch: Watch = { expiresAt: Date.now() + LIFETIME_MS, stop: new AbortController() };
    this.#watch = watch;
    setTimeout(() => watch.stop.abort(), LIFETIME_MS).unref();
    // However it ends, callers ask the API server, and hear of any trouble from there.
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
      else if (type === 'ADDED' || type === 'MODIFIED') byName.set(object.metadata.name, this.#tidy(object));
      else return;
      if (hasCaughtUp)
        watch.objects = [...byName.values()].sort((a, b) => (a.metadata.name < b.metadata.name ? -1 : 1));
    }
  }
}
