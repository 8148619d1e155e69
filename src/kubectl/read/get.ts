import type { RowChange } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command, type Invocation } from '../command.ts';
import { allNamespacesFlag } from '../global-flags.ts';
import { limits } from '../limits.ts';
import { integer, repeated, text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { formatTable } from '../print/align.ts';
import { listOf, type Printer, printerFor } from '../print/formats.ts';
import { outputFlags, outputFormat } from '../print/output-flags.ts';
import { sortRows } from '../print/sort.ts';
import { type TableStyle, tableCells } from '../print/table.ts';
import { type FetchedTarget, fetchTargets, nothingFound, parseTargets, type Target } from '../targets.ts';
import { noteStopped } from '../waiting.ts';
import { asScale, checkSubresource, havingSubresource } from './subresource.ts';

const getFlags = {
  ...allNamespacesFlag,
  ...outputFlags,
  selector: text('l'),
  'field-selector': text(),
  'sort-by': text(),
  'label-columns': repeated('L'),
  'show-labels': toggle(),
  'show-kind': toggle(),
  'no-headers': toggle(),
  'ignore-not-found': toggle(),
  subresource: text(),
  'server-print': toggle(),
  'chunk-size': integer(),
  watch: toggle('w'),
  'watch-only': toggle(),
  'output-watch-events': toggle(),
};

type Get = Invocation<typeof getFlags>;

export const get = command({
  needs: 'read',
  flags: getFlags,
  async run(invocation) {
    const { flags, args, cluster, out } = invocation;
    const sortBy = flags['sort-by'];
    const output = outputFormat(invocation);
    const printer = /^(wide)?$/i.test(output) ? undefined : printerFor(output, flags['no-headers']);
    const targets = parseTargets(args);
    const isWatch = flags.watch || flags['watch-only'];
    if (isWatch && targets.length > 1) throw new KubectlError('you may only specify a single resource type');
    if (printer && flags['show-labels']) {
      throw new KubectlError(`--show-labels option cannot be used with ${flags.output} printer`);
    }
    if (flags['output-watch-events'] && !isWatch) {
      throw new KubectlError('--output-watch-events option can only be used with --watch or --watch-only');
    }
    if (isWatch && flags.subresource === 'scale') {
      throw new KubedrillError('usage', 'A scale cannot be watched. Leave out --subresource to watch its object.');
    }
    if (flags['server-print'] === false && !printer) {
      throw new KubedrillError(
        'usage',
        'Tables always come from the server here. For your own, use -o custom-columns.',
      );
    }
    if (isWatch && targets[0]?.kind === kinds.namespaces) targets[0].name ??= cluster.namespace;
    if (targets.every(({ kind }) => kind === kinds.events)) out.keep = 'tail';

    const cellsOnly = !(printer || sortBy || flags['show-labels'] || flags['label-columns']);
    const { found, errors } = await fetchObjects(invocation, targets, cellsOnly);
    const groups = groupByKind(found);
    const isSingle = targets.length === 1 && targets[0]?.name !== undefined;
    if (sortBy && !printer) for (const { table } of groups) table.rows = sortRows(table.rows, sortBy);
    const rows = groups.flatMap(({ table }) => table.rows);
    const objects = (sortBy && printer && !isSingle ? sortRows(rows, sortBy) : rows).map(({ object }) => object);

    if (isWatch && found[0] && groups[0]) {
      if (sortBy) out.warn('warning: --watch requested, --sort-by will be ignored for watch events received');
      await watch(invocation, { ...found[0], table: groups[0].table }, printer);
    } else if (!printer) {
      out.write(printTables(invocation, groups, new Set(found.map(({ kind }) => kind)).size > 1));
      const isQuiet = errors.length > 0 || flags['ignore-not-found'];
      if (objects.length === 0 && !isQuiet) out.warn(nothingFound(cluster, flags['all-namespaces'] ? [] : targets));
    } else if (objects.length > 0 || !(isSingle || flags['ignore-not-found'])) {
      out.write(printer(objects, (isSingle && objects[0]) || listOf(objects)));
    }
    for (const error of errors) out.fail(error);
  },
});

async function fetchObjects(invocation: Get, targets: Target[], cellsOnly: boolean): ReturnType<typeof fetchTargets> {
  const { flags, cluster } = invocation;
  const { subresource, 'ignore-not-found': ignoreNotFound } = flags;
  const search = { labelSelector: flags.selector, fieldSelector: flags['field-selector'], ignoreNotFound };
  if (!subresource) return fetchTargets(invocation, targets, { ...search, cellsOnly });
  checkSubresource(subresource, targets);
  const [having, missing] = havingSubresource(subresource, targets);
  const { found, errors } = await fetchTargets(invocation, having, search);
  return {
    found: subresource === 'scale' ? found.map((each) => asScale(each, cluster.now())) : found,
    errors: ignoreNotFound ? errors : [...errors, ...missing],
  };
}

/** Neighbours of one kind share a table. The tables are copies, free to be sorted. */
function groupByKind(found: FetchedTarget[]): FetchedTarget[] {
  const groups: FetchedTarget[] = [];
  for (const { kind, table } of found) {
    const last = groups.at(-1);
    if (last?.kind === kind) last.table.rows.push(...table.rows);
    else groups.push({ kind, table: { ...table, rows: [...table.rows] } });
  }
  return groups;
}

function styleOf({ flags }: Get, isMixed: boolean): TableStyle {
  return {
    wide: Boolean(flags.output),
    withKind: isMixed || flags['show-kind'],
    withNamespace: flags['all-namespaces'],
    showLabels: flags['show-labels'],
    labelColumns: flags['label-columns']?.flatMap((keys) => keys.split(',')) ?? [],
  };
}

function printTables(invocation: Get, groups: FetchedTarget[], isMixed: boolean): string {
  const noHeaders = invocation.flags['no-headers'];
  return groups
    .filter(({ table }) => table.rows.length > 0)
    .map(({ kind, table }) =>
      formatTable(tableCells(kind, table, styleOf(invocation, isMixed)).slice(noHeaders ? 1 : 0)),
    )
    .join(noHeaders ? '' : '\n');
}

async function watch(
  invocation: Get,
  { kind, name, table }: FetchedTarget,
  printer: Printer | undefined,
): Promise<void> {
  const { flags, cluster, out } = invocation;
  const later = await cluster.watch(kind, {
    labelSelector: flags.selector,
    fieldSelector: name ? `metadata.name=${name}` : flags['field-selector'],
    // One object's own version may be too old to watch from. "0" starts with its present state, dropped below.
    resourceVersion: name ? '0' : (table.resourceVersion ?? '0'),
    seconds: limits.waitSeconds,
  });
  const initial = flags['watch-only'] ? [] : table.rows.map((row): RowChange => ({ type: 'ADDED', row }));
  const changes = [...initial, ...later.slice(name ? 1 : 0)];
  noteStopped(invocation, 'Watched', limits.waitSeconds);
  if (printer) {
    const documents = changes.map(({ type, row: { object } }) =>
      printer([object], flags['output-watch-events'] ? { type, object } : object),
    );
    out.write(documents.join(flags.output === 'yaml' ? '---\n' : ''));
  } else if (changes.length > 0) {
    const cells = tableCells(kind, { ...table, rows: changes.map(({ row }) => row) }, styleOf(invocation, false));
    if (flags['output-watch-events'])
      for (const [index, row] of cells.entries()) row.unshift(changes[index - 1]?.type ?? 'EVENT');
    out.write(formatTable(cells.slice(flags['no-headers'] ? 1 : 0)));
  }
}
