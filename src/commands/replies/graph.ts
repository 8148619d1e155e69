import { type App, fillExamples } from '../../app/app.ts';
import { formatDuration } from '../../common/clock.ts';
import type { Graph, GraphQuery, PanelName } from '../../game/graphs/graph.ts';
import { note, type Reply, reply, text } from '../../reply/reply.ts';

const isUsage = (panel: PanelName): boolean => panel === 'memory' || panel === 'cpu';

function whyMissing(panel: PanelName, { hasMetricsServer }: Graph): string {
  if (panel === 'restarts') return 'no pod was seen';
  if (!isUsage(panel)) return 'the logs have no such figures';
  return hasMetricsServer ? 'metrics-server has no sample yet' : 'this cluster has no working metrics-server';
}

/** One sentence for each set of components and reason, such as "No memory or cpu for NAME: ...". */
function missingNotes(graph: Graph, { panel: asked, component }: GraphQuery): string[] {
  const groups = new Map<string, PanelName[]>();
  for (const { panel, components } of graph.missing) {
    // An overview leaves out in silence what a component never has. It does say that metrics-server is missing.
    if (!asked && !component && (graph.hasMetricsServer || !isUsage(panel))) continue;
    const rest = `${components.join(', ')}: ${whyMissing(panel, graph)}`;
    groups.set(rest, [...(groups.get(rest) ?? []), panel]);
  }
  return [...groups].map(([rest, panels]) => `No graph of ${panels.join(' or ')} for ${rest}.`);
}

export function graphReply(graph: Graph, query: GraphQuery, app: App): Reply {
  const { chart, isPartial, withPeakCpu } = graph;
  const remarks = [
    ...missingNotes(graph, query),
    isPartial && 'This recording was made without measurements, so it shows only what its last pods still held.',
  ].filter((remark) => remark !== false);
  if (!chart) return reply(text(remarks.join(' ') || 'Nothing has been measured yet.'));
  const hasLimit = chart.panels.some(({ height, rows }) => height > 1 && rows.some(({ limits }) => limits?.length));
  const legend = [
    `The last ${formatDuration(chart.until - chart.from)}.`,
    chart.marks.length > 0 ? 'Each mark is a release, with its revision number.' : 'No release was seen in that time.',
    hasLimit && 'A horizontal dashed line is a limit.',
    (query.panel ?? 'cpu') === 'cpu' &&
      withPeakCpu.length > 0 &&
      `For ${withPeakCpu.join(', ')}, CPU is that of the busiest second. \`kubectl top\` shows an average, which is less.`,
    !query.panel &&
      !query.component &&
      fillExamples('For a closer look: `/drill graph latency {example.server}`.', app),
  ].filter((remark) => remark !== false);
  return reply({ kind: 'chart', chart }, note([...legend, ...remarks].join(' ')));
}
