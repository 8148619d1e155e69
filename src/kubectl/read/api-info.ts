import { apiVersionOf, type Kind, kinds } from '../../cluster/kinds.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command } from '../command.ts';
import { repeated, text, toggle } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { formatTable } from '../print/align.ts';
import { compareText, goJson } from '../print/values.ts';
import { toYaml } from '../print/yaml.ts';
import { resolveKinds } from '../resource-names.ts';

const ONLY_KNOWN_TYPES = 'These are the types that the bot can show; the cluster may have more.';

export const version = command({
  needs: 'read',
  takesNoArguments: true,
  flags: { client: toggle(), output: text('o') },
  async run({ flags: { client, output }, cluster, out }) {
    if (output && output !== 'yaml' && output !== 'json') throw new KubectlError("--output must be 'yaml' or 'json'");
    out.note('There is no client version: the bot is not the kubectl program.');
    if (client) return;
    const gitVersion = await cluster.version();
    const document = { serverVersion: { gitVersion } };
    if (!output) out.print(`Server Version: ${gitVersion}`);
    else out.print(output === 'json' ? goJson(document, 2) : toYaml(document));
  },
});

const ORDERS = new Map<string, (kind: Kind) => string>([
  ['', ({ group }) => group],
  ['name', ({ plural }) => plural],
  ['kind', ({ kind }) => kind],
]);

function verbsOf(kind: Kind): string[] {
  if (kind.group === 'metrics.k8s.io') return ['get', 'list'];
  const verbs = ['create', 'delete', 'deletecollection', 'get', 'list', 'patch', 'update', 'watch'];
  return kind === kinds.namespaces ? verbs.filter((verb) => verb !== 'deletecollection') : verbs;
}

function categoriesOf(kind: Kind): string[] {
  if (kind.group === 'admissionregistration.k8s.io') return ['api-extensions'];
  return resolveKinds('all').includes(kind) ? ['all'] : [];
}

function hasAll(has: string[], wanted: string[] = []): boolean {
  return wanted.flatMap((list) => list.split(',')).every((each) => has.includes(each));
}

export const apiResources = command({
  needs: 'read',
  takesNoArguments: true,
  flags: {
    namespaced: toggle(),
    'api-group': text(),
    verbs: repeated(),
    categories: repeated(),
    'sort-by': text(),
    cached: toggle(),
    'no-headers': toggle(),
    output: text('o'),
  },
  async run({ flags, out }) {
    const { output = '' } = flags;
    if (!/^(|name|wide)$/.test(output))
      throw new KubedrillError('usage', 'api-resources takes -o name or -o wide here.');
    const key = ORDERS.get(flags['sort-by'] ?? '');
    if (!key) throw new KubectlError('--sort-by accepts only name or kind');
    const shown = Object.values(kinds)
      .filter(
        ({ namespaced, group }) =>
          namespaced === (flags.namespaced ?? namespaced) && group === (flags['api-group'] ?? group),
      )
      .filter((kind) => hasAll(verbsOf(kind), flags.verbs) && hasAll(categoriesOf(kind), flags.categories))
      .sort((a, b) => compareText(key(a), key(b)) || compareText(a.plural, b.plural));
    out.note(ONLY_KNOWN_TYPES);
    if (output === 'name')
      return out.write(shown.map(({ plural, group }) => `${plural}${group && `.${group}`}\n`).join(''));
    const header = ['NAME', 'SHORTNAMES', 'APIVERSION', 'NAMESPACED', 'KIND', 'VERBS', 'CATEGORIES'];
    const rows = shown.map((kind) => [
      kind.plural,
      kind.shortNames.join(','),
      apiVersionOf(kind),
      String(kind.namespaced),
      kind.kind,
      verbsOf(kind).join(','),
      categoriesOf(kind).join(','),
    ]);
    const table = [header, ...rows].map((cells) => (output === 'wide' ? cells : cells.slice(0, -2)));
    out.write(formatTable(table.slice(flags['no-headers'] ? 1 : 0)));
  },
});

export const apiVersions = command({
  needs: 'read',
  takesNoArguments: true,
  flags: {},
  async run({ out }) {
    out.note(ONLY_KNOWN_TYPES);
    for (const apiVersion of new Set(Object.values(kinds).map(apiVersionOf).sort())) out.print(apiVersion);
  },
});
