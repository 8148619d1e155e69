import { kinds } from '../../cluster/kinds.ts';
import type { EndpointSlice, Endpoints, NetworkPolicy, Service } from '../../cluster/objects.ts';
import { selectorText } from '../../cluster/selectors.ts';
import { pairs } from '../print/values.ts';
import {
  type Describer,
  field,
  indent,
  type Lines,
  labelsAndAnnotations,
  names,
  objectHeading,
  optional,
  optionalSection,
  ruledTable,
  section,
  selectorOrNone,
} from './layout.ts';

const ADDRESSES_SHOWN = 3;

export const describeService: Describer<Service> = async (service, cluster) => {
  const { metadata, spec = {} } = service;
  const labelSelector = `kubernetes.io/service-name=${metadata.name}`;
  const slices = await cluster.list<EndpointSlice>(kinds.endpointSlices, { labelSelector });
  return [
    objectHeading(service),
    field('Selector', pairs(spec.selector).join(','), '<none>'),
    field('Type', spec.type),
    optional('IP Family Policy', spec.ipFamilyPolicy),
    field('IP Families', spec.ipFamilies?.join(','), '<none>'),
    field('IP', spec.clusterIP),
    field('IPs', spec.clusterIPs?.join(','), '<none>'),
    optional('External IPs', spec.externalIPs?.join(',')),
    optional('External Name', spec.externalName),
    spec.ports?.map(({ name = '', port, protocol, targetPort, appProtocol, nodePort }) => [
      field('Port', `${name || '<unset>'}\t${port}/${protocol}`),
      field('TargetPort', `${targetPort}/${protocol}`),
      optional('AppProtocol', appProtocol),
      optional('NodePort', nodePort && `${name || '<unset>'}\t${nodePort}/${protocol}`),
      field('Endpoints', slices.length > 0 ? readyAddresses(slices, name) : '<none>'),
    ]),
    field('Session Affinity', spec.sessionAffinity),
    optional('External Traffic Policy', spec.externalTrafficPolicy),
    optional('Internal Traffic Policy', spec.internalTrafficPolicy),
    optional('Traffic Distribution', spec.trafficDistribution),
  ];
};

function readyAddresses(slices: EndpointSlice[], portName: string): string {
  const all = slices.flatMap(({ ports, endpoints }) => {
    const ready = (endpoints ?? [])
      .filter(({ conditions }) => conditions?.ready ?? true)
      .map(({ addresses: [ip = ''] }) => ip);
    if (!ports?.length) return ready;
    return ports
      .filter(({ name = '' }) => name === portName)
      .flatMap(({ port }) => ready.map((ip) => `${ip.includes(':') ? `[${ip}]` : ip}:${port}`));
  });
  const more = all.length - ADDRESSES_SHOWN;
  return all.slice(0, ADDRESSES_SHOWN).join(',') + (more > 0 ? ` + ${more} more...` : '');
}

function describePorts(ports: { name?: string; port?: number; protocol?: string }[] | undefined): Lines {
  const rows = (ports ?? []).map(({ name, port, protocol = '' }) => [name || '<unset>', port ?? '<unset>', protocol]);
  return optionalSection('Ports', rows.length > 0 && ruledTable(['Name', 'Port', 'Protocol'], rows));
}

export const describeEndpoints: Describer<Endpoints> = (endpoints) => [
  objectHeading(endpoints),
  'Subsets:',
  endpoints.subsets?.map(({ addresses, notReadyAddresses, ports }) => [
    indent([
      field('Addresses', addresses?.map(({ ip }) => ip).join(','), '<none>'),
      field('NotReadyAddresses', notReadyAddresses?.map(({ ip }) => ip).join(','), '<none>'),
      describePorts(ports),
    ]),
    '',
  ]),
];

export const describeEndpointSlice: Describer<EndpointSlice> = (slice) => [
  objectHeading(slice),
  field('AddressType', slice.addressType),
  describePorts(slice.ports) || 'Ports: <unset>',
  optionalSection(
    'Endpoints',
    slice.endpoints?.map(({ addresses, conditions, hostname, targetRef, nodeName, zone }) => [
      field('- Addresses', addresses.join(', '), '<none>'),
      indent([
        section('Conditions', field('Ready', conditions?.ready, '<unset>')),
        field('Hostname', hostname, '<unset>'),
        targetRef && field('TargetRef', `${targetRef.kind}/${targetRef.name}`),
        field('NodeName', nodeName, '<unset>'),
        field('Zone', zone, '<unset>'),
      ]),
    ]),
  ) || 'Endpoints: <none>',
];

type PolicySpec = NonNullable<NetworkPolicy['spec']>;
type Rule = NonNullable<PolicySpec['ingress']>[number] & NonNullable<PolicySpec['egress']>[number];

export const describeNetworkPolicy: Describer<NetworkPolicy> = (policy) => {
  const { podSelector, policyTypes = [], ingress, egress } = policy.spec ?? {};
  const direction = (type: 'Ingress' | 'Egress', rules: Rule[] = []): Lines => {
    const name = type.toLowerCase();
    if (!policyTypes.includes(type)) return `Not affecting ${name} traffic`;
    const described = rules.map((rule, index) => [index > 0 && '----------', describeRule(rule, type)]);
    return section(
      `Allowing ${name} traffic`,
      rules.length > 0 ? described : `<none> (Selected pods are isolated for ${name} connectivity)`,
    );
  };
  return [
    names(policy),
    field('Created on', policy.metadata.creationTimestamp?.replace('T', ' ').replace('Z', ' +0000 UTC')),
    labelsAndAnnotations(policy),
    section('Spec', [
      `PodSelector:     ${selectorText(podSelector) || '<none> (Allowing the specific traffic to all pods in this namespace)'}`,
      direction('Ingress', ingress),
      direction('Egress', egress),
      `Policy Types: ${policyTypes.join(', ') || '<none>'}`,
    ]),
  ];
};

function describeRule({ ports, from, to }: Rule, type: 'Ingress' | 'Egress'): Lines {
  const [label, side] = type === 'Ingress' ? ['From', 'source'] : ['To', 'destination'];
  return [
    ports?.map(({ port = '<nil>', endPort, protocol = 'TCP' }) =>
      endPort ? `To Port Range: ${port}-${endPort}/${protocol}` : `To Port: ${port}/${protocol}`,
    ) ?? 'To Port: <any> (traffic allowed to all ports)',
    (from ?? to)?.map(({ namespaceSelector, podSelector, ipBlock }) =>
      section(label, [
        namespaceSelector && `NamespaceSelector: ${selectorOrNone(namespaceSelector)}`,
        podSelector && `PodSelector: ${selectorOrNone(podSelector)}`,
        ipBlock && section('IPBlock', [`CIDR: ${ipBlock.cidr}`, `Except: ${ipBlock.except?.join(', ') ?? ''}`]),
      ]),
    ) ?? `${label}: <any> (traffic not restricted by ${side})`,
  ];
}
