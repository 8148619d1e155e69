import type { Cluster } from '../../cluster/cluster.ts';
import type { Kind } from '../../cluster/kinds.ts';
import type { KubeObject, Table } from '../../cluster/objects.ts';

export interface ReadObject {
  kind: Kind;
  object: KubeObject;
  /** Its row, if the command selected it. A command also looks up other objects, which it may not print. */
  cells?: Table['rows'][number]['cells'];
}

/** What one command asked the cluster for. */
export interface Reads {
  objects: ReadObject[];
  /** The kinds that it selected from, even if it found nothing. */
  kinds: Set<Kind>;
  /** Logs, and what programs printed. The text is empty where the request failed. */
  texts: { pod: string; text: string }[];
  /** It asked what an account may do. */
  checkedAccess: boolean;
}

/** A cluster for one command, which notes what the command reads. */
export function notingReads(cluster: Cluster): { cluster: Cluster; reads: Reads } {
  const reads: Reads = { objects: [], kinds: new Set(), texts: [], checkedAccess: false };
  const noteText = async <T>(pod: string, request: Promise<T>, textOf: (answer: T) => string): Promise<T> => {
    const noted = { pod, text: '' };
    reads.texts.push(noted);
    const answer = await request;
    noted.text = textOf(answer);
    return answer;
  };
  const noting: Cluster = {
    ...cluster,
    async table(kind, query) {
      const table = await cluster.table(kind, query);
      reads.kinds.add(kind);
      for (const { object, cells } of table.rows) reads.objects.push({ kind, object, cells });
      return table;
    },
    async list<T extends KubeObject>(...query: Parameters<Cluster['list']>) {
      const objects = await cluster.list<T>(...query);
      for (const object of objects) reads.objects.push({ kind: query[0], object });
      return objects;
    },
    logs: (pod, options) => noteText(pod, cluster.logs(pod, options), (log) => log),
    exec: (pod, ...rest) => noteText(pod, cluster.exec(pod, ...rest), ({ stdout, stderr }) => stdout + stderr),
    allows(...question) {
      reads.checkedAccess = true;
      return cluster.allows(...question);
    },
  };
  return { cluster: noting, reads };
}
