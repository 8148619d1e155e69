import { checkName } from '../../cluster/api-path.ts';
import { hasStatus, type Selectors } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import type { KubeObject, Node, NodeMetrics, PodMetrics } from '../../cluster/objects.ts';
import { allInOrder } from '../../common/all-in-order.ts';
import { command, type Invocation } from '../command.ts';
import { allNamespacesFlag } from '../global-flags.ts';
import { text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { formatTable } from '../print/align.ts';
import { compareText } from '../print/values.ts';
import { parseQuantity } from '../quantity.ts';
import { getNamed, nothingFound } from '../targets.ts';

const UNKNOWN = '<unknown>';

const topFlags = {
  selector: text('l'),
  'sort-by': text(),
  'no-headers': toggle(),
  'show-swap': toggle(),
  'use-protocol-buffers': toggle(),
};
type Top = Invocation<typeof topFlags>;

interface Usage {
  name: string;
  /** Millicores. */
  cpu: number;
  /** Bytes. */
  memory: number;
  swap: number;
}

function usageOf(name: string, amounts: Record<string, string>[]): Usage {
  const total = (resource: string): number =>
    amounts.reduce((sum, amount) => sum + parseQuantity(amount[resource] ?? '0'), 0);
  return { name, cpu: Math.ceil(Math.round(total('cpu') * 1e9) / 1e6), memory: total('memory'), swap: total('swap') };
}

const mebibytes = (bytes: number): string => `${Math.floor(bytes / 2 ** 20)}Mi`;
const percent = (used: number, available: number): string => `${available && Math.trunc((used / available) * 100)}%`;

function ordering({ flags: { 'sort-by': key } }: Top): (a: Usage, b: Usage) => number {
  if (key === undefined) return (a, b) => compareText(a.name, b.name);
  if (key === 'cpu' || key === 'memory') return (a, b) => b[key] - a[key];
  throw new KubectlError('--sort-by accepts only cpu or memory');
}

async function fetchMetrics<T extends KubeObject>(invocation: Top, kind: Kind, selectors: Selectors): Promise<T[]> {
  const {
    args: [name, ...others],
    cluster,
  } = invocation;
  if (others.length > 0 || (name && selectors.labelSelector))
    throw new KubectlError('only one of NAME or selector can be provided');
  if (name !== undefined) return [await getNamed<T>(invocation, kind, checkName(name))];
  return cluster.list<T>(kind, selectors).catch((error: unknown) => {
    if (!hasStatus(error, 404, 503)) throw error;
    throw new KubectlError(
      'Metrics API not available',
      'This cluster has no working metrics-server. That is not the fault.',
    );
  });
}

function print({ flags, out }: Top, table: string[][]): void {
  out.write(formatTable(table.slice(flags['no-headers'] ? 1 : 0).map((cells) => [...cells, ''])));
}

export const topPods = command({
  needs: 'read',
  flags: { ...topFlags, ...allNamespacesFlag, 'field-selector': text(), containers: toggle(), sum: toggle() },
  async run(invocation) {
    const { flags, cluster, out } = invocation;
    const order = ordering(invocation);
    const ifSwap = (cell: string): string[] => (flags['show-swap'] ? [cell] : []);
    const figures = ({ cpu, memory, swap }: Usage): string[] => [
      `${cpu}m`,
      mebibytes(memory),
      ...ifSwap(mebibytes(swap)),
    ];
    const selectors = { labelSelector: flags.selector, fieldSelector: flags['field-selector'] };
    const metrics = await fetchMetrics<PodMetrics>(invocation, kinds.podMetrics, selectors);
    if (metrics.length === 0) {
      if ((await cluster.list(kinds.pods, selectors)).length === 0)
        return out.warn(nothingFound(cluster, [{ kind: kinds.pods }]));
      throw new KubectlError('metrics not available yet', 'A container has metrics only once it has run for a while.');
    }
    const rows = metrics
      .map(({ metadata, containers }) => ({
        ...usageOf(
          metadata.name,
          containers.map(({ usage }) => usage),
        ),
        containers,
      }))
      .sort(order)
      .flatMap((pod) => {
        if (!flags.containers) return [[pod.name, ...figures(pod)]];
        const containers = pod.containers.map(({ name, usage }) => usageOf(name, [usage])).sort(order);
        return containers.map((container) => [pod.name, container.name, ...figures(container)]);
      });
    const table = [
      [...(flags.containers ? ['POD'] : []), 'NAME', 'CPU(cores)', 'MEMORY(bytes)', ...ifSwap('SWAP(bytes)')],
      ...rows,
    ];
    if (flags['all-namespaces'])
      for (const [index, row] of table.entries()) row.unshift(index === 0 ? 'NAMESPACE' : cluster.namespace);
    if (flags.sum) {
      const blanks = (table[0] ?? []).slice(2).map(() => '');
      const total = usageOf(
        '',
        metrics.flatMap(({ containers }) => containers.map(({ usage }) => usage)),
      );
      table.push([...blanks, '________', '________'], [...blanks, ...figures(total)]);
    }
    print(invocation, table);
  },
});

export const topNodes = command({
  needs: 'read',
  flags: { ...topFlags, 'show-capacity': toggle() },
  async run(invocation) {
    const { flags, args, cluster } = invocation;
    const order = ordering(invocation);
    const selectors = { labelSelector: flags.selector };
    const [metrics, nodes] = await allInOrder([
      fetchMetrics<NodeMetrics>(invocation, kinds.nodeMetrics, selectors),
      cluster.list<Node>(kinds.nodes, selectors),
    ]);
    if (metrics.length === 0) throw new KubectlError('metrics not available yet');
    const usages = metrics.map(({ metadata, usage }) => usageOf(metadata.name, [usage])).sort(order);
    const measured = usages.map((usage) => {
      const { status } = nodes.find(({ metadata }) => metadata.name === usage.name) ?? {};
      const available = usageOf('', [(flags['show-capacity'] ? status?.capacity : status?.allocatable) ?? {}]);
      const swap = status?.nodeInfo?.swap?.capacity;
      return [
        usage.name,
        `${usage.cpu}m`,
        percent(usage.cpu, available.cpu),
        mebibytes(usage.memory),
        percent(usage.memory, available.memory),
        ...(swap === undefined ? [UNKNOWN, UNKNOWN] : [mebibytes(usage.swap), percent(usage.swap, swap)]),
      ];
    });
    const silent = nodes
      .filter(({ metadata }) => args.length === 0 && !usages.some(({ name }) => name === metadata.name))
      .map(({ metadata }) => [metadata.name, ...Array<string>(6).fill(UNKNOWN)]);
    const header = ['NAME', 'CPU(cores)', 'CPU(%)', 'MEMORY(bytes)', 'MEMORY(%)', 'SWAP(bytes)', 'SWAP(%)'];
    print(
      invocation,
      [header, ...measured, ...silent].map((cells) => (flags['show-swap'] ? cells : cells.slice(0, -2))),
    );
  },
});
