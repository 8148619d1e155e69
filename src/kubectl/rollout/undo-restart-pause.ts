import { isDeepStrictEqual } from 'node:util';
import type { Deployment } from '../../cluster/objects.ts';
import { type Command, command, type Invocation } from '../command.ts';
import { integer } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { referenceTo } from '../resource-names.ts';
import { changeFlags, editEach } from '../write/change.ts';
import { checkRollsOut, restorePatch, revisionsOf, withoutHash } from './revisions.ts';

/** Unlike other writes, `rollout restart deploy` needs no `--all` to mean every Deployment. */
function everyUnlessNamed<T extends Invocation<typeof changeFlags>>(invocation: T): T {
  const { args, flags } = invocation;
  const isKindAlone = args.length === 1 && !args[0]?.includes('/') && !flags.selector;
  return { ...invocation, flags: { ...flags, all: isKindAlone } };
}

export const undo = command({
  needs: 'fix',
  flags: { ...changeFlags, 'to-revision': integer() },
  async run(invocation) {
    const wanted = invocation.flags['to-revision'];
    await editEach<Deployment>(everyUnlessNamed(invocation), invocation.args, async (workload) => {
      const revisions = await revisionsOf(invocation.cluster, workload);
      const revision = wanted ? revisions.find(({ number }) => number === wanted) : revisions.at(-2);
      if (!revision && wanted) throw new KubectlError(`unable to find specified revision ${wanted} in history`);
      if (!revision) {
        throw new KubectlError(
          `no rollout history found for ${workload.kind.toLowerCase()} "${workload.metadata.name}"`,
        );
      }
      if (workload.spec?.paused) {
        throw new KubectlError(
          "you cannot rollback a paused deployment; resume it first with 'kubectl rollout resume' and try again",
        );
      }
      return isDeepStrictEqual(withoutHash(revision.template), withoutHash(workload.spec?.template))
        ? { outcome: `skipped rollback (current template already matches revision ${revision.number})` }
        : { patch: restorePatch(workload, revision), outcome: 'rolled back' };
    });
  },
});

export const restart = command({
  needs: 'fix',
  flags: changeFlags,
  async run(invocation) {
    const now = new Date(invocation.cluster.now()).toISOString().replace(/\.\d+/, '');
    const template = { metadata: { annotations: { 'kubectl.kubernetes.io/restartedAt': now } } };
    await editEach<Deployment>(everyUnlessNamed(invocation), invocation.args, (workload) => {
      checkRollsOut(workload);
      const { spec, metadata } = workload;
      if (spec?.paused) {
        throw new KubectlError(
          `deployments.apps "${metadata.name}" can't restart paused deployment (run rollout resume first)`,
        );
      }
      if (spec?.template.metadata?.annotations?.['kubectl.kubernetes.io/restartedAt'] === now) {
        throw new KubectlError(
          `${referenceTo(workload)} was restarted within the past second; wait before restarting it again`,
        );
      }
      return { patch: { type: 'strategic', body: { spec: { template } } }, outcome: 'restarted' };
    });
  },
});

function pausingCommand(paused: boolean): Command {
  return command({
    needs: 'fix',
    flags: changeFlags,
    run: (invocation) =>
      editEach<Deployment>(
        everyUnlessNamed(invocation),
        invocation.args,
        ({ kind, metadata, spec }, { plural, group }) => {
          const subject = `${plural}${group && `.${group}`} "${metadata.name}"`;
          if (kind !== 'Deployment')
            throw new KubectlError(`${subject} ${paused ? 'pausing' : 'resuming'} is not supported`);
          if ((spec?.paused ?? false) === paused)
            throw new KubectlError(`${subject} is ${paused ? 'already' : 'not'} paused`);
          return {
            patch: { type: 'merge', body: { spec: { paused: paused || null } } },
            outcome: paused ? 'paused' : 'resumed',
          };
        },
      ),
  });
}

export const pause = pausingCommand(true);
export const resume = pausingCommand(false);
