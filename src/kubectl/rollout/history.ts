import type { KubeObject, StatefulSet } from '../../cluster/objects.ts';
import { command } from '../command.ts';
import { renderLines, unaligned } from '../describe/layout.ts';
import { describePodTemplate } from '../describe/pod.ts';
import { integer, text } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import type { Printer } from '../print/formats.ts';
import { chosenPrinter, outputFlags, printEach } from '../print/output-flags.ts';
import { goJson } from '../print/values.ts';
import { referenceTo } from '../resource-names.ts';
import { fetchTargets, objectsOf, parseTargets } from '../targets.ts';
import { type Revision, revisionsOf } from './revisions.ts';

/** Here kubectl prints Go structs, whose fields are in the server's order and not sorted. */
const structJson: Printer = (_, document) => {
  const { kind, apiVersion, ...rest } = document as KubeObject;
  return `${goJson({ kind, apiVersion, ...rest }, 4, { keepOrder: true })}\n`;
};

/** A Deployment's revision is its ReplicaSet. Any other is the workload itself, with the template that it had then. */
function asOfRevision(workload: KubeObject, { record, template }: Revision): KubeObject {
  if (workload.kind === 'Deployment') return record;
  const { spec } = workload as StatefulSet;
  const volumeClaimTemplates = spec?.volumeClaimTemplates?.map(({ apiVersion: _, kind: __, ...claim }) => claim);
  return { ...workload, spec: { ...spec, template, volumeClaimTemplates } } as KubeObject;
}

export const rolloutHistory = command({
  needs: 'read',
  flags: { selector: text('l'), revision: integer(), ...outputFlags },
  async run(invocation) {
    const { flags, args, cluster, out } = invocation;
    const printer = flags.output === 'json' ? structJson : flags.output && chosenPrinter(invocation);
    const records: KubeObject[] = [];
    const { found, errors } = await fetchTargets(invocation, parseTargets(args), { labelSelector: flags.selector });
    for (const workload of objectsOf(found)) {
      const revisions = await revisionsOf(cluster, workload);
      const revision = revisions.find(({ number }) => number === flags.revision);
      if (flags.revision && !revision) throw new KubectlError('unable to find the specified revision');
      if (printer) {
        records.push(...(revision ? [revision] : revisions).map((each) => asOfRevision(workload, each)));
        continue;
      }
      if (!revision) {
        const rows = revisions.map(({ number, changeCause = '<none>' }) => `${number}\t${changeCause}`);
        out.print(`${referenceTo(workload)} \n${renderLines(['REVISION\tCHANGE-CAUSE', rows])}`);
        continue;
      }
      const { template, changeCause } = revision;
      const annotations = changeCause
        ? { ...template.metadata?.annotations, 'kubernetes.io/change-cause': changeCause }
        : template.metadata?.annotations;
      const lines = describePodTemplate({ ...template, metadata: { ...template.metadata, annotations } });
      // kubectl prints a revision's tabs as they are, without lining them up.
      out.print(`${referenceTo(workload)} with revision #${revision.number}\n${unaligned(lines)}`);
    }
    if (printer) out.write(printEach(printer, records, flags.output));
    for (const error of errors) out.fail(error);
  },
});
