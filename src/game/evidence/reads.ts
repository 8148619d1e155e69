import type { Cluster } from '../../cluster/cluster.ts';
import type { Kind } from '../../cluster/kinds.ts';
import type { KubeObject, Table } from '../../cluster/objects.ts';
import type { KubectlOptions } from '../../kubectl/kubectl.ts';

export interface ReadObject {
  kind: Kind;
  object: KubeObject;
  /** Its row, if the command selected it. A command also looks up other objects, which it may not print. */
  cells?: Table['rows'][number]['cells'];
}

/** What one command asked the cluster for. */
export interface Reads {
  /** The words of the command, and of each filter after it. */
  stages: string[][];
  objects: ReadObject[];
  /** The kinds that it selected from, even if it found nothing. */
  kinds: Set<Kind>;
  /** Logs, and what programs printed. The text is empty where the request failed. */
  texts: { pod: string; text: string }[];
  /** It asked what an account may do. */
  checkedAccess: boolean;
}

function noReads(stages: string[][]): Reads {
  return { stages, objects: [], kinds: new Set(), texts: [], checkedAccess: false };
}

/** The options for one command, which fill in `reads` as it runs. */
export function notingReads(cluster: Cluster): Pick<KubectlOptions, 'cluster' | 'onExpanded'> & { reads: Reads } {
  const reads = noReads([]);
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
  // The player does not see what a command in $(...) reads.
  return { cluster: noting, reads, onExpanded: (stages) => void Object.assign(reads, noReads(stages)) };
}
