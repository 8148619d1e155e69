import { hasStatus } from '../../cluster/cluster.ts';
import type { KubeObject } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command } from '../command.ts';
import { allNamespacesFlag } from '../global-flags.ts';
import { evaluatePath } from '../jsonpath/evaluate.ts';
import { parseRelaxedPath } from '../jsonpath/parse.ts';
import { repeated, text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { chosenPrinter, outputFlags, printEach } from '../print/output-flags.ts';
import { goValue } from '../print/values.ts';
import { referenceTo } from '../resource-names.ts';
import { fetchTargets, objectsOf, parseTargets } from '../targets.ts';
import { allowedWaitSeconds, noteStopped, waitUntil } from '../waiting.ts';
import { selectForChange } from './change.ts';
import { areGone } from './delete.ts';

interface Conditioned extends KubeObject {
  status?: {
    observedGeneration?: number;
    conditions?: { type: string; status: string; observedGeneration?: number }[];
  };
}

export const wait = command({
  needs: 'read',
  flags: {
    for: repeated(),
    timeout: text(),
    selector: text('l'),
    'field-selector': text(),
    all: toggle(),
    ...allNamespacesFlag,
    ...outputFlags,
  },
  async run(invocation) {
    const { flags, args, access, out } = invocation;
    const { for: goals = [''], timeout = '30s', 'field-selector': fieldSelector } = flags;
    const looksOnce = /^0s?$/.test(timeout);
    const seconds = looksOnce ? 0 : allowedWaitSeconds(invocation, timeout);
    const printer = chosenPrinter(invocation);
    const report = (met: KubeObject[]): void => {
      if (printer) out.write(printEach(printer, met, flags.output));
      else for (const object of met) out.print(`${referenceTo(object)} condition met`);
    };
    const timeOut = (objects: string[]): void => {
      if (access !== 'author' && !looksOnce) noteStopped(invocation, 'Waited', seconds);
      const timedOut = 'timed out waiting for the condition';
      const complaints = objects.map((object) =>
        looksOnce ? `condition not met for ${object}` : `${timedOut} on ${object}`,
      );
      if (complaints.length <= 1) throw new KubectlError(complaints[0] ?? timedOut);
      for (const complaint of complaints) out.warn(complaint);
      out.exitCode = 1;
    };

    if (goals.includes('delete')) {
      const selected = await selectForChange(invocation, args, { fieldSelector, ignoreNotFound: true });
      const names = selected.map(({ kind, object }) => `${kind.plural}/${object.metadata.name}`);
      if (!(await waitUntil(seconds, () => areGone(invocation, selected)))) return timeOut(names);
      return report(selected.map(({ object }) => object));
    }

    // The selection is made afresh each time, so a pod that is replaced meanwhile does not fail the wait.
    const tests = goals.map(parseGoal);
    const targets = parseTargets(args);
    const mayBeMissing = goals.includes('create');
    let objects: Conditioned[] = [];
    let pending: string[] = [];
    const isMet = await waitUntil(seconds, async () => {
      const { found, errors } = await fetchTargets(invocation, targets, {
        labelSelector: flags.selector,
        fieldSelector,
      });
      const fatal = errors.find((error) => !(mayBeMissing && hasStatus(error, 404)));
      if (fatal) throw fatal;
      objects = objectsOf(found);
      pending = found.flatMap(({ kind, table }) =>
        table.rows
          .filter(({ object }) => !tests.every((test) => test(object)))
          .map(({ object }) => `${kind.plural}/${object.metadata.name}`),
      );
      return objects.length > 0 && errors.length + pending.length === 0;
    });
    if (objects.length === 0 && !mayBeMissing) throw new KubectlError('no matching resources found');
    report(objects.filter((object) => tests.every((test) => test(object))));
    if (!isMet) timeOut(pending);
  },
});

function parseGoal(goal: string): (object: Conditioned) => boolean {
  if (goal === 'create') return () => true;
  const [, type, wanted = 'true'] = /^condition=([^=]+)(?:=(.+))?$/.exec(goal.toLowerCase()) ?? [];
  if (type) {
    return ({ metadata: { generation = 0 }, status }) => {
      const condition = status?.conditions?.find((one) => one.type.toLowerCase() === type);
      const observed = condition?.observedGeneration ?? status?.observedGeneration ?? generation;
      return observed >= generation && condition?.status.toLowerCase() === wanted;
    };
  }
  const [, expression, expected] = /^jsonpath=(\{.*\}|[^=]+)(?:=(.*))?$/s.exec(goal) ?? [];
  if (!expression) {
    throw new KubedrillError(
      'usage',
      "wait needs --for=condition=Ready, --for=delete, --for=create or --for=jsonpath='{.path}'=VALUE.",
    );
  }
  const path = parseRelaxedPath(expression);
  return (object) => evaluatePath(path, object).some((value) => expected === undefined || goValue(value) === expected);
}
