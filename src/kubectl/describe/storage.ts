import { kinds } from '../../cluster/kinds.ts';
import type {
  ConfigMap,
  KubeObject,
  PersistentVolume,
  PersistentVolumeClaim,
  Pod,
  Secret,
  StorageClass,
} from '../../cluster/objects.ts';
import { age } from '../durations.ts';
import { goValue, pairs, sortedEntries } from '../print/values.ts';
import { REDACTED } from '../secrets.ts';
import {
  type Describer,
  field,
  indent,
  type Lines,
  labelsAndAnnotations,
  list,
  names,
  objectHeading,
  optional,
  sectionOrNone,
  titleCase,
} from './layout.ts';
import { describeVolumeSource } from './pod.ts';

export const describeConfigMap: Describer<ConfigMap> = (configMap) => [
  objectHeading(configMap),
  '\nData\n====',
  sortedEntries(configMap.data).map(([key, value]) => `${key}:\n----\n${value}\n`),
  '\nBinaryData\n====',
  sortedEntries(configMap.binaryData).map(([key, value]) => `${key}: ${Buffer.byteLength(value, 'base64')} bytes`),
  '',
];

export const describeSecret: Describer<Secret> = (secret) => [
  objectHeading(secret),
  '',
  field('Type', secret.type),
  '\nData\n====',
  sortedEntries(secret.data).map(([key, value]) => field(key, `${REDACTED.exec(value)?.[1]} bytes`)),
];

function accessModes(modes: string[] = []): string {
  const short = { ReadWriteOnce: 'RWO', ReadOnlyMany: 'ROX', ReadWriteMany: 'RWX', ReadWriteOncePod: 'RWOP' };
  return Object.entries(short)
    .flatMap(([mode, letters]) => (modes.includes(mode) ? letters : []))
    .join(',');
}

function phaseField({ metadata }: KubeObject, phase: string | undefined, now: number): Lines {
  return field(
    'Status',
    metadata.deletionTimestamp ? `Terminating (lasts ${age(metadata.deletionTimestamp, now)})` : phase,
  );
}

export const describeClaim: Describer<PersistentVolumeClaim> = async (claim, cluster) => {
  const { metadata, spec = {}, status = {} } = claim;
  const users = (await cluster.list<Pod>(kinds.pods)).filter((pod) =>
    pod.spec?.volumes?.some(({ persistentVolumeClaim }) => persistentVolumeClaim?.claimName === metadata.name),
  );
  return [
    names(claim),
    field('StorageClass', spec.storageClassName),
    phaseField(claim, status.phase, cluster.now()),
    field('Volume', spec.volumeName),
    labelsAndAnnotations(claim),
    field('Finalizers', goValue(metadata.finalizers ?? [])),
    field('Capacity', status.capacity?.storage),
    field('Access Modes', accessModes(status.accessModes)),
    optional('VolumeMode', spec.volumeMode),
    list(
      'Used By',
      users.map((pod) => pod.metadata.name),
    ),
  ];
};

export const describeVolume: Describer<PersistentVolume> = (volume, cluster) => {
  const { metadata, spec = {}, status = {} } = volume;
  const { hostPath, local, csi, nfs, claimRef } = spec;
  const terms = spec.nodeAffinity?.required?.nodeSelectorTerms.map(({ matchExpressions = [] }, index) =>
    list(
      `Term ${index}`,
      matchExpressions.map(
        ({ key, operator, values }) => `${key} ${operator.toLowerCase()}${values ? ` [${values.join(', ')}]` : ''}`,
      ),
    ),
  );
  return [
    objectHeading(volume),
    field('Finalizers', goValue(metadata.finalizers ?? [])),
    field('StorageClass', spec.storageClassName),
    phaseField(volume, status.phase, cluster.now()),
    field('Claim', claimRef && `${claimRef.namespace}/${claimRef.name}`),
    field('Reclaim Policy', spec.persistentVolumeReclaimPolicy),
    field('Access Modes', accessModes(spec.accessModes)),
    optional('VolumeMode', spec.volumeMode),
    field('Capacity', spec.capacity?.storage),
    field('Node Affinity', terms ? '' : '<none>'),
    terms && indent([field('Required Terms', ''), indent(terms)]),
    field('Message', status.message),
    'Source:',
    indent(describeVolumeSource({ hostPath, nfs, csi, ...{ local } }), '    '),
  ];
};

export const describeStorageClass: Describer<StorageClass> = ({ metadata, ...storageClass }) => [
  field('Name', metadata.name),
  field(
    'IsDefaultClass',
    metadata.annotations?.['storageclass.kubernetes.io/is-default-class'] === 'true' ? 'Yes' : 'No',
  ),
  field('Annotations', pairs(metadata.annotations).join(','), '<none>'),
  field('Provisioner', storageClass.provisioner),
  field('Parameters', pairs(storageClass.parameters).join(','), '<none>'),
  field('AllowVolumeExpansion', titleCase(storageClass.allowVolumeExpansion)),
  sectionOrNone('MountOptions', storageClass.mountOptions),
  optional('ReclaimPolicy', storageClass.reclaimPolicy),
  optional('VolumeBindingMode', storageClass.volumeBindingMode),
];
