import { type Kind, kinds } from '../cluster/kinds.ts';
import type { KubeObject } from '../cluster/objects.ts';
import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import { KubectlError } from './output.ts';

const bySpelling = new Map<string, Kind>();
for (const kind of Object.values(kinds)) {
  for (const name of [kind.plural, kind.kind.toLowerCase(), ...kind.shortNames]) {
    for (const spelling of [name, `${name}.${kind.group}`, `${name}.${kind.version}.${kind.group}`]) {
      if (!bySpelling.has(spelling)) bySpelling.set(spelling, kind);
    }
  }
}

const ALL = [
  kinds.pods,
  kinds.services,
  kinds.daemonSets,
  kinds.deployments,
  kinds.replicaSets,
  kinds.statefulSets,
  kinds.horizontalPodAutoscalers,
  kinds.cronJobs,
  kinds.jobs,
];

/** Types that every cluster has but the bot does not show. Saying that the server lacks them would be false. */
const UNSUPPORTED_TYPES =
  /^(rc|cs|crds?|csr|vac|events?\.(v1\.)?events\.k8s\.io|(replicationcontroller|componentstatus|customresourcedefinition|certificatesigningrequest|apiservice|podtemplate|(ingress|runtime|device|volumeattributes)class|(mutating|validating)webhookconfiguration|volumeattachment|csi(node|driver)|csistoragecapacit(y|ies)|flowschema|prioritylevelconfiguration|resource(claim|claimtemplate|slice)|ipaddress|servicecidr)(e?s)?(\..*)?)$/i;

export function findKind(spelling: string): Kind | undefined {
  return bySpelling.get(spelling.toLowerCase());
}

export function resolveKind(spelling: string): Kind {
  const kind = findKind(spelling);
  if (kind) return kind;
  if (UNSUPPORTED_TYPES.test(spelling)) {
    const advice = spelling.toLowerCase().startsWith('event') ? 'Use "events".' : 'They play no part in any drill.';
    throw new KubedrillError(
      'usage',
      `The bot does not show ${spelling}. ${advice} "api-resources" lists what it shows.`,
    );
  }
  const names = [...bySpelling.keys()].filter((name) => !name.includes('.'));
  const note = didYouMean(spelling, names) || '"api-resources" lists the types that the bot can show.';
  throw new KubectlError(`the server doesn't have a resource type "${spelling.split('.')[0]}"`, note);
}

/** Reads `pods,svc` or `all`. */
export function resolveKinds(list: string): Kind[] {
  const spellings = list.split(',').filter(Boolean);
  return [...new Set(spellings.flatMap((name) => (name.toLowerCase() === 'all' ? ALL : resolveKind(name))))];
}

/** `deployment.apps` */
export function singularName({ kind, group }: Pick<Kind, 'kind' | 'group'>): string {
  return kind.toLowerCase() + (group && `.${group}`);
}

/** `deployment.apps/api` */
export function referenceTo({ apiVersion, kind, metadata }: KubeObject): string {
  const [, group = ''] = apiVersion.split('/').reverse();
  return `${singularName({ kind, group })}/${metadata.name}`;
}
