import { apiVersionOf, kinds } from '../cluster/kinds.ts';
import type {
  Container,
  KubeObject,
  NetworkPolicy,
  PersistentVolumeClaim,
  Service,
  StatefulSet,
} from '../cluster/objects.ts';
import type { Path } from '../common/yaml-file.ts';
import { RESERVED_NAMES } from './reserved.ts';
import { podTemplateOf } from './workloads.ts';

/** A field that a team's app may not have in a sandbox, and why. */
export type Breach = [path: Path, message: string];

const WITH_PODS = [kinds.deployments, kinds.statefulSets, kinds.cronJobs, kinds.jobs];
const ALLOWED_KINDS = [
  ...WITH_PODS,
  ...[kinds.services, kinds.configMaps, kinds.secrets, kinds.persistentVolumeClaims],
  ...[kinds.podDisruptionBudgets, kinds.serviceAccounts, kinds.networkPolicies],
];
const SANDBOX_VOLUMES = [
  'name',
  'configMap',
  'secret',
  'emptyDir',
  'projected',
  'downwardAPI',
  'persistentVolumeClaim',
];
/** A policy sees the port behind the resolver's Service, which on OpenShift is 5353. */
const DNS_PORTS: unknown[] = [53, 5353];

const HOST_ACCESS = 'is never allowed, since it gives access to the node';
const OUTSIDE = 'is not allowed, since it could reach outside the sandbox';

/** Those of these fields that are set. */
function forbid(holder: object | undefined, at: Path, fields: string[], message: string): Breach[] {
  return fields.filter((field) => Reflect.get(holder ?? {}, field)).map((field) => [[...at, field], message]);
}

function containerBreaches(container: Container, at: Path): Breach[] {
  const { livenessProbe, readinessProbe, startupProbe, lifecycle, ports = [] } = container;
  const { postStart, preStop } = lifecycle ?? {};
  // The kubelet makes these requests from the node, where no NetworkPolicy applies.
  const requests = Object.entries({ livenessProbe, readinessProbe, startupProbe, postStart, preStop }).flatMap(
    ([name, handler]) =>
      (['httpGet', 'tcpSocket'] as const).flatMap((way) =>
        forbid(handler?.[way], [...at, ...(name.endsWith('Probe') ? [] : ['lifecycle']), name, way], ['host'], OUTSIDE),
      ),
  );
  const unlimited: Breach = [[...at, 'resources'], 'needs limits.memory, so that no fault can use up a node'];
  return [
    ...requests,
    ...forbid(container.securityContext, [...at, 'securityContext'], ['privileged'], HOST_ACCESS),
    ...ports.flatMap((port, index) => forbid(port, [...at, 'ports', index], ['hostPort'], HOST_ACCESS)),
    ...(container.resources?.limits?.memory ? [] : [unlimited]),
  ];
}

function podBreaches(object: KubeObject): Breach[] {
  const template: Path = object.kind === 'CronJob' ? ['spec', 'jobTemplate', 'spec', 'template'] : ['spec', 'template'];
  const at = [...template, 'spec'];
  const { metadata, spec } = podTemplateOf(object) ?? {};
  if (!spec?.containers?.length) return [[[...at, 'containers'], 'is missing']];
  const needsLabels = object.kind !== 'Job' && Object.keys(metadata?.labels ?? {}).length === 0;
  return [
    ...(needsLabels ? [[[...template, 'metadata'], 'needs labels, by which its pods are found'] satisfies Breach] : []),
    ...forbid(spec, at, ['hostNetwork', 'hostPID', 'hostIPC'], HOST_ACCESS),
    ...forbid(spec, at, ['nodeName'], 'is not allowed, since the scheduler must choose the node'),
    ...(spec.volumes ?? []).flatMap((volume, index) => {
      const others = Object.keys(volume).filter((type) => !SANDBOX_VOLUMES.includes(type));
      return forbid(volume, [...at, 'volumes', index], others, volume.hostPath ? HOST_ACCESS : OUTSIDE);
    }),
    ...(['initContainers', 'containers'] as const).flatMap((list) =>
      (spec[list] ?? []).flatMap((container, index) => containerBreaches(container, [...at, list, index])),
    ),
  ];
}

function claimBreaches({ spec }: Pick<PersistentVolumeClaim, 'spec'>, at: Path): Breach[] {
  const fields = ['volumeName', 'selector', 'dataSource', 'dataSourceRef'];
  return forbid(spec, [...at, 'spec'], fields, 'is not allowed, since it could bring in real data');
}

function serviceBreaches({ spec }: Service): Breach[] {
  const isInternal = (spec?.type ?? 'ClusterIP') === 'ClusterIP';
  return [
    ...(isInternal ? [] : [[['spec', 'type'], 'must be ClusterIP in a sandbox'] satisfies Breach]),
    ...(spec?.externalIPs?.length ? [[['spec', 'externalIPs'], OUTSIDE] satisfies Breach] : []),
  ];
}

/** The rules of a policy that let a pod out of its namespace, other than to DNS. */
export function egressBreaches({ spec }: NetworkPolicy): Breach[] {
  return (spec?.egress ?? []).flatMap(({ to = [], ports = [] }, index): Breach[] => {
    const staysInside =
      to.length > 0 && to.every((peer) => peer.podSelector && !peer.namespaceSelector && !peer.ipBlock);
    const isDns = ports.length > 0 && ports.every(({ port, endPort }) => DNS_PORTS.includes(port) && !endPort);
    const message = 'leads out of the sandbox. Only `kubedrill setup --allow-egress` can open a way out';
    return staysInside || isDns ? [] : [[['spec', 'egress', index], message]];
  });
}

/** What would make this object unsafe in a sandbox. Pod Security and the quota check again, in the cluster. */
export function breachesOf(object: KubeObject): Breach[] {
  const kind = ALLOWED_KINDS.find((each) => each.kind === object.kind);
  if (!kind)
    return [
      [['kind'], `${object.kind} is not allowed. An app may have ${ALLOWED_KINDS.map((each) => each.kind).join(', ')}`],
    ];
  if (object.apiVersion !== apiVersionOf(kind)) return [[['apiVersion'], `must be ${apiVersionOf(kind)}`]];
  if (RESERVED_NAMES[object.kind]?.includes(object.metadata.name))
    return [[['metadata', 'name'], `${object.metadata.name} is a name that the sandbox uses itself`]];
  const claims = kind === kinds.statefulSets ? ((object as StatefulSet).spec?.volumeClaimTemplates ?? []) : [];
  return [
    ...forbid(object.metadata, ['metadata'], ['namespace'], 'must be left out, since the app runs in its sandbox'),
    ...(WITH_PODS.includes(kind) ? podBreaches(object) : []),
    ...claims.flatMap((claim, index) => claimBreaches(claim, ['spec', 'volumeClaimTemplates', index])),
    ...(kind === kinds.persistentVolumeClaims ? claimBreaches(object as PersistentVolumeClaim, []) : []),
    ...(kind === kinds.services ? serviceBreaches(object) : []),
    ...(kind === kinds.networkPolicies ? egressBreaches(object) : []),
  ];
}
