import { kinds } from '../../cluster/kinds.ts';
import type { ConfigMap, Container, EnvVar } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command, type Invocation } from '../command.ts';
import { repeated, splitOnce, text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { getNamed, parseTargets } from '../targets.ts';
import { changeFlags, editEach, selectForChange, splitAssignments } from './change.ts';
import { matches, patchContainers, podSpecOf } from './pod-template.ts';

const envFlags = {
  ...changeFlags,
  containers: text('c'),
  env: repeated('e'),
  from: text(),
  keys: text(),
  prefix: text(),
  list: toggle(),
  overwrite: toggle(),
};

type SetEnv = Invocation<typeof envFlags>;

export const setEnv = command({
  needs: 'fix',
  readsWith: 'list',
  flags: envFlags,
  async run(invocation) {
    const { flags } = invocation;
    const { names, assignments } = splitAssignments(invocation.args);
    assignments.push(...(flags.env ?? []));
    if (flags.list) {
      if (assignments.length > 0 || flags.from)
        throw new KubedrillError('usage', 'Use --list on its own, without changes.');
      return listEnv(invocation, names);
    }
    const removed = assignments.filter((text) => !text.includes('=')).map((text) => text.replace(/-$/, ''));
    const literals = assignments.filter((text) => text.includes('=')).map((text) => splitOnce(text, '='));
    const added = [...literals.map(([name, value]) => ({ name, value })), ...(await importedEnv(invocation))].map(
      (variable): EnvVar => ({ ...variable, name: (flags.prefix ?? '') + variable.name }),
    );
    if (added.length + removed.length === 0)
      throw new KubectlError('at least one environment variable must be provided');

    const change = ({ env = [] }: Container): object => {
      const clash = flags.overwrite === false && env.find(({ name }) => added.some((other) => other.name === name));
      if (clash)
        throw new KubectlError(`'${clash.name}' already has a value (${clash.value ?? ''}), and --overwrite is false`);
      const byName = new Map([...env, ...added].map((variable) => [variable.name, variable]));
      for (const name of removed) byName.delete(name);
      return { env: byName.size > 0 ? [...byName.values(), { $patch: 'replace' }] : null };
    };
    await editEach(invocation, names, (object) => ({
      patch: patchContainers(object, [{ pattern: flags.containers ?? '*', change }]),
      outcome: 'env updated',
      unchanged: '',
    }));
  },
});

/** `--from=secret/NAME` refers to each key; no value is copied. */
async function importedEnv(invocation: SetEnv): Promise<EnvVar[]> {
  const { from, keys } = invocation.flags;
  if (from === undefined) return [];
  const [{ kind, name } = {}] = parseTargets([from]);
  if (!name || (kind !== kinds.secrets && kind !== kinds.configMaps)) {
    throw new KubectlError('unsupported resource specified in --from', 'It takes secret/NAME or configmap/NAME.');
  }
  const { data = {} } = await getNamed<ConfigMap>(invocation, kind, name);
  return Object.keys(data)
    .filter((key) => keys?.split(',').includes(key) ?? true)
    .map((key) => {
      const variable = key.replace(/\W/g, '_').toUpperCase();
      if (variable !== key) invocation.out.warn(`Warning: key ${key} transferred to ${variable}`);
      return {
        name: variable,
        valueFrom: { [kind === kinds.secrets ? 'secretKeyRef' : 'configMapKeyRef']: { name, key } },
      };
    });
}

async function listEnv(invocation: SetEnv, names: string[]): Promise<void> {
  const { flags, out } = invocation;
  for (const { object } of await selectForChange(invocation, names)) {
    const { containers, initContainers = [] } = podSpecOf(object);
    for (const container of [...initContainers, ...containers].filter((one) => matches(flags.containers ?? '*', one))) {
      out.print(`# ${object.kind} ${object.metadata.name}, container ${container.name}`);
      for (const { name, value = '', valueFrom } of container.env ?? []) {
        out.print(valueFrom ? `# ${name} from ${sourceOf(valueFrom)}` : `${name}=${value}`);
      }
    }
  }
}

function sourceOf({
  secretKeyRef,
  configMapKeyRef,
  fieldRef,
  resourceFieldRef,
}: NonNullable<EnvVar['valueFrom']>): string {
  if (secretKeyRef) return `secret ${secretKeyRef.name}, key ${secretKeyRef.key}`;
  if (configMapKeyRef) return `configmap ${configMapKeyRef.name}, key ${configMapKeyRef.key}`;
  if (fieldRef) return `field path ${fieldRef.fieldPath}`;
  const container = resourceFieldRef?.containerName ? `${resourceFieldRef.containerName}/` : '';
  return `resource field ${container}${resourceFieldRef?.resource}`;
}
