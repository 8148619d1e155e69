import type { Cluster } from '../cluster/cluster.ts';

/** The same cluster, but no request leaves once the signal has aborted. Any work that polls through it then ends. */
export function abortable(signal: AbortSignal, cluster: Cluster): Cluster {
  return new Proxy(cluster, {
    get(target, key: keyof Cluster) {
      const member = target[key];
      if (typeof member !== 'function' || key === 'now') return member;
      return async (...parameters: unknown[]) => {
        signal.throwIfAborted();
        return Reflect.apply(member, target, parameters);
      };
    },
  });
}
