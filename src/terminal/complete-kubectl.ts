import type { Cluster } from '../cluster/cluster.ts';
import { apiVersionOf, type Kind, kinds } from '../cluster/kinds.ts';
import type { Pod } from '../cluster/objects.ts';
import { sharedSchemas } from '../cluster/openapi.ts';
import { KubedrillError } from '../common/errors.ts';
import { programNames } from '../kubectl/exec/allow-list.ts';
import { fieldPath } from '../kubectl/explain/explain.ts';
import { fieldsOf, schemaAt } from '../kubectl/explain/fields.ts';
import { globalFlags } from '../kubectl/global-flags.ts';
import { type FlagSpec, parseFlags } from '../kubectl/line/flags.ts';
import { containersOf } from '../kubectl/pods.ts';
import { findKind } from '../kubectl/resource-names.ts';
import { findCommand, verbsAfter } from '../kubectl/verbs.ts';

export interface Completions {
  /** The end of the line that a candidate would replace. */
  word: string;
  candidates: readonly string[];
}

/** A command as far as it has been typed, without the word at the cursor. */
interface Typed {
  name: string;
  args: string[];
  cluster: Cluster | undefined;
}

const SHOWN_KINDS = Object.values(kinds).filter(({ group }) => group !== kinds.podMetrics.group);
const WORKLOADS = [kinds.deployments, kinds.statefulSets, kinds.daemonSets];
const TAKES_A_POD = /^(logs|exec|debug|top po(ds?)?)$/;
const TAKES_A_NODE = /^(top no(des?)?|cordon|uncordon)$/;
const TAKES_NO_OBJECT = /^(events|version|api-resources|api-versions|create|run|auth)/;

const OUTPUTS = ['json', 'yaml', 'kyaml', 'name', 'jsonpath=', 'jsonpath-as-json=', 'go-template='];

/** The values of a flag, by `VERB --FLAG` or else by `--FLAG`. */
const VALUES = new Map(
  Object.entries({
    '--output': OUTPUTS,
    'get --output': [...OUTPUTS, 'wide', 'custom-columns='],
    'api-resources --output': ['name', 'wide'],
    'version --output': ['json', 'yaml'],
    'explain --output': ['plaintext'],
    'get --sort-by': ['.metadata.name', '.metadata.creationTimestamp', '.lastTimestamp'],
    'top --sort-by': ['cpu', 'memory'],
    'api-resources --sort-by': ['name', 'kind'],
    'patch --type': ['strategic', 'merge', 'json'],
    'wait --for': ['condition=Ready', 'condition=Available', 'condition=Complete', 'delete', 'jsonpath='],
    'get --subresource': ['status', 'scale'],
    '--types': ['Normal', 'Warning'],
    '--dry-run': ['client', 'server', 'none'],
    '--api-version': SHOWN_KINDS.map(apiVersionOf),
  }),
);

/** Completes `word` in a kubectl command whose earlier words are `before`. */
export async function completeKubectl(
  before: string[],
  word: string,
  cluster: Cluster | undefined,
): Promise<Completions> {
  if (before.includes('--')) return { word, candidates: before.at(-1) === '--' ? programNames : [] };
  const found = unlessRefused(() => findCommand(before));
  if (!found)
    return {
      word,
      candidates: verbsAfter(
        before.filter((each, at) => !/^-/.test(each) && !/^(-n|--namespace)$/.test(before[at - 1] ?? '')),
      ),
    };
  if (found.command.takesRawWords) return { word, candidates: [] };

  const spec: FlagSpec = { ...found.command.flags, ...globalFlags };
  const named = (flag = ''): string | undefined =>
    Object.keys(spec).find(
      (name) => flag === `--${name}` || (/^-\w$/.test(flag) && spec[name]?.short.includes(flag.charAt(1))),
    );
  const previous = named(found.words.at(-1));
  const awaitsValue = previous !== undefined && spec[previous]?.type !== 'toggle' && !spec[previous]?.implied;
  const parsed = unlessRefused(() => parseFlags(found.name, found.words.slice(0, awaitsValue ? -1 : undefined), spec));
  const typed = { name: found.name, args: parsed?.args ?? [], cluster };
  if (awaitsValue) return completeValue(previous, word, typed);
  if (!word.startsWith('-')) return completeArgument(word, typed);

  const [, long, short, value = ''] = /^(?:(--[\w-]+)=|(-\w)=?)(.*)$/.exec(word) ?? [];
  const flag = named(long ?? short);
  if (flag && word !== short) return completeValue(flag, value, typed);
  const offered = Object.entries(spec).filter(([, { isHidden }]) => !isHidden);
  const spellings = offered.flatMap(([name, { short: letters }]) => [`--${name}`, ...(letters && [`-${letters[0]}`])]);
  return { word, candidates: spellings };
}

function unlessRefused<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof KubedrillError) return undefined;
    throw error;
  }
}

async function completeValue(flag: string, word: string, { name, args, cluster }: Typed): Promise<Completions> {
  const [verb] = name.split(' ');
  const fixed = VALUES.get(`${verb} --${flag}`) ?? VALUES.get(`--${flag}`);
  if (fixed) return { word, candidates: fixed };
  if (flag === 'for') return completeReference(word, cluster);
  if (flag === 'namespace') return { word, candidates: cluster ? [cluster.namespace] : [] };
  if (flag === 'selector') {
    const objects = await objectsOf(findKind(args[0] ?? '') ?? kinds.pods, cluster);
    return {
      word,
      candidates: objects.flatMap(({ metadata }) =>
        Object.entries(metadata.labels ?? {}).map((pair) => pair.join('=')),
      ),
    };
  }
  if (flag !== 'container' && flag !== 'target') return { word, candidates: [] };
  // A workload's pods have names that start with its own.
  const owner = args[0]?.split('/').at(-1) ?? '';
  const pods = (await objectsOf(kinds.pods, cluster)).filter(({ metadata }) => metadata.name.startsWith(owner));
  return { word, candidates: pods.flatMap((pod) => containersOf(pod as Pod).map((container) => container.name)) };
}

async function completeArgument(word: string, { name, args, cluster }: Typed): Promise<Completions> {
  if (name === 'explain') return args.length === 0 ? completeField(word) : { word, candidates: [] };
  if (TAKES_NO_OBJECT.test(name)) return { word, candidates: [] };
  if (word.includes('/') || args[0]?.includes('/')) return completeReference(word, cluster);
  if (TAKES_A_NODE.test(name)) return { word, candidates: await namesOf(kinds.nodes, cluster) };
  if (TAKES_A_POD.test(name)) {
    const pods = args.length === 0 ? await namesOf(kinds.pods, cluster) : [];
    const offersKinds = args.length === 0 && !name.startsWith('top') && !pods.some((pod) => pod.startsWith(word));
    return offersKinds
      ? completeReference(word, cluster, [...WORKLOADS, kinds.pods, kinds.jobs, kinds.services])
      : { word, candidates: pods };
  }
  if (args[0] !== undefined) return { word, candidates: await namesOf(findKind(args[0]), cluster) };
  if (/^(rollout|scale|set (image|env|resources))/.test(name)) return completeReference(word, cluster, WORKLOADS);
  const last = word.slice(word.lastIndexOf(',') + 1);
  return {
    word: last,
    candidates: [...kindSpellings(last, ({ plural }) => plural), ...(name === 'get' ? ['all'] : [])],
  };
}

/** One spelling of each kind. A short name is offered only if no long one fits what was typed. */
function kindSpellings(typed: string, spell: (kind: Kind) => string, among = SHOWN_KINDS): string[] {
  const long = among.map(spell);
  return long.some((name) => name.startsWith(typed)) ? long : among.flatMap(({ shortNames }) => shortNames);
}

const singular = ({ kind }: Kind): string => kind.toLowerCase();

/** Completes `KIND/NAME`. */
export async function completeReference(
  word: string,
  cluster: Cluster | undefined,
  among?: Kind[],
): Promise<Completions> {
  const [kind = '', name] = word.split('/');
  if (name !== undefined) return { word: name, candidates: await namesOf(findKind(kind), cluster) };
  return { word, candidates: kindSpellings(word, singular, among).map((spelling) => `${spelling}/`) };
}

/** Uses the schemas that come with kubedrill even on a live cluster, where each Tab would download megabytes. */
async function completeField(typed: string): Promise<Completions> {
  const dot = typed.lastIndexOf('.');
  if (dot < 0) return { word: typed, candidates: kindSpellings(typed, singular).map((spelling) => `${spelling}.`) };
  const word = typed.slice(dot + 1);
  const kind = findKind(typed.split('.')[0] ?? '');
  const { resources = {}, schemas = {} } = (kind && (await sharedSchemas(apiVersionOf(kind)))) ?? {};
  const root = resources[kind?.plural ?? ''];
  const parent = root && schemaAt(root, fieldPath(typed.slice(0, dot), kind), schemas);
  const fields = parent ? fieldsOf(parent, schemas) : [];
  return {
    word,
    candidates: fields.map(({ name, schema }) => (fieldsOf(schema, schemas).length > 0 ? `${name}.` : name)),
  };
}

async function objectsOf(kind: Kind | undefined, cluster: Cluster | undefined): ReturnType<Cluster['list']> {
  // The bot shows no namespace but the sandbox, and the Role may not allow a kind.
  return kind && cluster && kind !== kinds.namespaces ? cluster.list(kind).catch(() => []) : [];
}

async function namesOf(kind: Kind | undefined, cluster: Cluster | undefined): Promise<string[]> {
  return (await objectsOf(kind, cluster)).map(({ metadata }) => metadata.name);
}
