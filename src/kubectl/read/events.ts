import { kinds } from '../../cluster/kinds.ts';
import type { Event } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command } from '../command.ts';
import { allNamespacesFlag } from '../global-flags.ts';
import { limits } from '../limits.ts';
import { integer, repeated, text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { formatTable } from '../print/align.ts';
import { eventInterval, lastSeen } from '../print/events.ts';
import { chosenPrinter, outputFlags } from '../print/output-flags.ts';
import { parseTargets } from '../targets.ts';
import { noteStopped } from '../waiting.ts';

export const events = command({
  needs: 'read',
  flags: {
    ...allNamespacesFlag,
    for: text(),
    types: repeated(),
    watch: toggle('w'),
    'no-headers': toggle(),
    'chunk-size': integer(),
    ...outputFlags,
  },
  async run(invocation) {
    const { flags, args, cluster, out } = invocation;
    if (args.length > 0)
      throw new KubedrillError('usage', 'To see the events of one object, use: events --for pod/NAME');
    const printer = flags.output ? chosenPrinter(invocation) : undefined;
    const types = flags.types?.join().toLowerCase().split(',');
    if (types?.some((type) => type !== 'normal' && type !== 'warning'))
      throw new KubectlError('valid --types are Normal or Warning');
    const fieldSelector = flags.for === undefined ? undefined : selectorFor(flags.for);
    out.keep = 'tail';

    const { rows, resourceVersion = '0' } = await cluster.table(kinds.events, { fieldSelector });
    const later = flags.watch
      ? await cluster.watch(kinds.events, { fieldSelector, resourceVersion, seconds: limits.waitSeconds })
      : [];
    if (flags.watch) noteStopped(invocation, 'Watched', limits.waitSeconds);
    const items = [...rows, ...later.filter(({ type }) => type !== 'DELETED').map(({ row }) => row)]
      .map(({ object }) => object as Event)
      .filter(({ type = '' }) => types?.includes(type.toLowerCase()) ?? true)
      .sort((a, b) => lastSeen(a) - lastSeen(b));

    const everywhere = flags['all-namespaces'];
    if (items.length === 0)
      return out.warn(everywhere ? 'No events found.' : `No events found in ${cluster.namespace} namespace.`);
    if (printer) return out.write(printer(items, { apiVersion: 'v1', items, kind: 'EventList', metadata: {} }));
    const table = [
      ['NAMESPACE', 'LAST SEEN', 'TYPE', 'REASON', 'OBJECT', 'MESSAGE'],
      ...items.map((event) => {
        const {
          type = '',
          reason = '',
          involvedObject: { kind, name },
          message = '',
        } = event;
        return [
          cluster.namespace,
          eventInterval(event, cluster.now()),
          type,
          reason,
          `${kind}/${name}`,
          message.trim(),
        ];
      }),
    ];
    out.write(formatTable(table.slice(flags['no-headers'] ? 1 : 0).map((cells) => cells.slice(everywhere ? 0 : 1))));
  },
});

function selectorFor(reference: string): string {
  const [target] = reference.includes('/') ? parseTargets([reference]) : [];
  if (!target) throw new KubectlError('--for must be in resource/name form');
  return `involvedObject.kind=${target.kind.kind},involvedObject.name=${target.name}`;
}
