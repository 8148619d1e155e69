import type { Service } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command } from '../command.ts';
import { splitOnce, text } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { changeFlags, editEach, splitAssignments } from './change.ts';
import { patchContainers, patchPodSpec } from './pod-template.ts';

/** Reads `a=1,b=2`. */
function parsePairs(list: string, example: string): Record<string, string> {
  return Object.fromEntries(
    list.split(',').map((pair) => {
      const [key, value] = splitOnce(pair, '=');
      if (!key || value === undefined) throw new KubedrillError('usage', `Write "${list}" like ${example}.`);
      return [key, value];
    }),
  );
}

export const setImage = command({
  needs: 'fix',
  flags: changeFlags,
  async run(invocation) {
    const { names, assignments } = splitAssignments(invocation.args);
    if (assignments.length === 0)
      throw new KubectlError(
        'at least one image update is required',
        'Like: set image {example.workload} {example.container}=IMAGE',
      );
    const images = Object.entries(parsePairs(assignments.join(','), 'CONTAINER=IMAGE'));
    const changes = images.map(([pattern, image]) => ({ pattern, change: () => ({ image }) }));
    await editEach(invocation, names, (object) => ({
      patch: patchContainers(object, changes),
      outcome: 'image updated',
      unchanged: '',
    }));
  },
});

export const setResources = command({
  needs: 'fix',
  flags: { ...changeFlags, containers: text('c'), limits: text(), requests: text() },
  async run(invocation) {
    const { containers: pattern = '*', limits, requests } = invocation.flags;
    if (!limits && !requests) {
      throw new KubectlError('you must specify an update to requests or limits (in the form of --requests/--limits)');
    }
    const amounts = (list: string | undefined): object | undefined =>
      list ? parsePairs(list, 'cpu=200m,memory=128Mi') : undefined;
    const resources = { limits: amounts(limits), requests: amounts(requests) };
    await editEach(invocation, invocation.args, (object) => ({
      patch: patchContainers(object, [{ pattern, change: () => ({ resources }) }]),
      outcome: 'resource requirements updated',
      unchanged: '',
    }));
  },
});

export const setSelector = command({
  needs: 'fix',
  flags: changeFlags,
  async run(invocation) {
    const { names, assignments } = splitAssignments(invocation.args);
    const value = parsePairs(assignments.join(','), '{example.selector}');
    await editEach<Service>(invocation, names, ({ kind }) => {
      if (kind !== 'Service') throw new KubectlError('setting a selector is only supported for Services');
      return {
        patch: { type: 'json', body: [{ op: 'add', path: '/spec/selector', value }] },
        outcome: 'selector updated',
      };
    });
  },
});

export const setServiceAccount = command({
  needs: 'fix',
  flags: changeFlags,
  async run(invocation) {
    const { args } = invocation;
    if (args.length < 2) throw new KubectlError('serviceaccount is required');
    await editEach(invocation, args.slice(0, -1), (object) => ({
      patch: patchPodSpec(object, { serviceAccountName: args.at(-1) }),
      outcome: 'serviceaccount updated',
    }));
  },
});
