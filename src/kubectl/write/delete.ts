import { unlessMissing } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command, type Session } from '../command.ts';
import { integer, text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { referenceTo, singularName } from '../resource-names.ts';
import { parseTargets } from '../targets.ts';
import { allowedWaitSeconds, waitUntil } from '../waiting.ts';
import { changeFlags, isDryRun, report, type SelectedObject, selectForChange } from './change.ts';

export const remove = command({
  needs: 'fix',
  flags: {
    ...changeFlags,
    'field-selector': text(),
    force: toggle(),
    now: toggle(),
    'grace-period': integer(),
    wait: toggle(),
    timeout: text(),
    'ignore-not-found': toggle(),
  },
  async run(invocation) {
    const { flags, args, cluster, access, out } = invocation;
    if (parseTargets(args).some(({ kind }) => !kind.namespaced)) {
      throw new KubedrillError('refused', 'Only what is inside the sandbox can be deleted.');
    }
    const dryRun = isDryRun(invocation);
    const seconds = allowedWaitSeconds(invocation, flags.timeout);
    const gracePeriodSeconds = gracePeriod(flags.now ? 1 : flags['grace-period'], flags.force);
    const search = { fieldSelector: flags['field-selector'], ignoreNotFound: flags['ignore-not-found'] };
    const selected = await selectForChange(invocation, args, search);
    if (selected.length === 0 && out.exitCode === 0 && !flags['ignore-not-found']) out.print('No resources found');
    if (gracePeriodSeconds === 0) {
      out.warn(
        'Warning: Immediate deletion does not wait for confirmation that the running resource has been terminated. The resource may continue to run on the cluster indefinitely.',
      );
    }
    for (const { kind, object } of selected) {
      const { name } = object.metadata;
      await unlessMissing(cluster.delete(kind, name, { gracePeriodSeconds, dryRun }));
      const outcome = `${gracePeriodSeconds === 0 ? 'force ' : ''}deleted from ${cluster.namespace} namespace`;
      report(invocation, `${singularName(kind)} "${name}"`, outcome);
    }
    if (dryRun || flags.wait === false || (await waitUntil(seconds, () => areGone(invocation, selected)))) return;
    if (access === 'author') throw new KubectlError('timed out waiting for the condition');
    out.note(`Still terminating after ${seconds} s; the bot stopped waiting. "get" shows how far it is.`);
  },
});

/** Only `--force` may skip the grace period altogether. */
function gracePeriod(asked = -1, force = false): number | undefined {
  if (force && asked > 0)
    throw new KubectlError('--force and --grace-period greater than 0 cannot be specified together');
  if (force) return 0;
  return asked < 0 ? undefined : Math.max(asked, 1);
}

/** Whether all the objects are deleted. It compares UIDs, since a StatefulSet's new pod has the old one's name. */
export async function areGone({ cluster }: Session, selected: SelectedObject[]): Promise<boolean> {
  const remaining = await Promise.all(
    selected.map(async ({ kind, object: { metadata } }) => {
      const present = await unlessMissing(cluster.get(kind, metadata.name));
      return present !== undefined && present.metadata.uid === metadata.uid;
    }),
  );
  return !remaining.includes(true);
}

export const evict = command({
  needs: 'author',
  flags: { selector: text('l'), all: toggle() },
  async run(invocation) {
    const { args, cluster, out } = invocation;
    const names = args.filter((arg) => !/^(po|pods?)$/.test(arg)).map((arg) => arg.replace(/^(po|pods?)\//, ''));
    for (const { object } of await selectForChange(invocation, [kinds.pods.plural, ...names])) {
      await cluster.evict(object.metadata.name).then(
        () => out.print(`${referenceTo(object)} evicted`),
        (error: unknown) => out.fail(error),
      );
    }
  },
});
