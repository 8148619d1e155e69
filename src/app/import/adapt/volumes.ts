import type { KubeObject, PersistentVolumeClaim, StatefulSet, Volume } from '../../../cluster/objects.ts';
import { containersOf } from '../../workloads.ts';
import { keepOnly, type Workload } from '../objects.ts';
import { NO_HOST_ACCESS, NO_RIGHTS, SMALL } from '../reasons.ts';
import type { Report } from '../report.ts';
import { amountOf } from './resources.ts';

const KEPT_TYPES = ['name', 'configMap', 'secret', 'emptyDir', 'projected', 'downwardAPI', 'persistentVolumeClaim'];
const LARGEST_CLAIM = '1Gi';
const NEW_STORAGE = "A sandbox's volumes are new and empty, on the default storage class.";

/** An empty folder cannot take the place of a file, and would hide what the image has at a system path. */
function isBetterUnmounted({ hostPath }: Volume): boolean {
  const isFile = /^(File|Socket|CharDevice|BlockDevice)/.test(hostPath?.type ?? '');
  return isFile || /\.sock(et)?$|^\/(etc|usr|lib|dev|proc|sys)(\/|$)/.test(hostPath?.path ?? '');
}

/** Returns whether the volume stays. */
function fitVolume(volume: Volume, object: KubeObject, report: Report): boolean {
  if (volume.projected) {
    const hasData = (source: object): boolean => Object.keys(source).some((type) => KEPT_TYPES.includes(type));
    const dropped = keepOnly(volume.projected, 'sources', hasData);
    if (dropped.length > 0) report.change(object, `removed the token in volume ${volume.name}`, NO_RIGHTS);
    return volume.projected.sources !== undefined && !volume.name.startsWith('kube-api-access-');
  }
  if (volume.emptyDir?.medium?.startsWith('HugePages')) report.editor(object, SMALL).remove(volume.emptyDir, 'medium');
  const type = Object.keys(volume).find((field) => !KEPT_TYPES.includes(field));
  if (!type) return true;
  const reason = volume.hostPath ? NO_HOST_ACCESS : NEW_STORAGE;
  const stays = !isBetterUnmounted(volume);
  report.change(
    object,
    stays ? `volume ${volume.name}: ${type} -> emptyDir` : `removed hostPath ${volume.name}`,
    reason,
  );
  if (/^(csi|image|gitRepo|nfs)$/.test(type)) {
    report.warn(
      object,
      volume.name,
      'These volumes are empty now. If the app reads files there, mount a ConfigMap or a Secret.',
    );
  }
  for (const field of Object.keys(volume)) if (field !== 'name') Reflect.deleteProperty(volume, field);
  volume.emptyDir = {};
  return stays;
}

/** `owner` is the claim itself, or the StatefulSet that has it as a template. */
export function fitClaim(claim: Pick<PersistentVolumeClaim, 'spec'>, owner: KubeObject, report: Report): void {
  Reflect.deleteProperty(claim, 'status');
  claim.spec ??= {};
  const { spec } = claim;
  const editor = report.editor(owner, NEW_STORAGE);
  editor.remove(
    spec,
    'storageClassName',
    'volumeAttributesClassName',
    'volumeName',
    'selector',
    'dataSource',
    'dataSourceRef',
  );
  if (spec.volumeMode === 'Block') editor.remove(spec, 'volumeMode');
  if (spec.accessModes?.some((mode) => mode.endsWith('Many'))) {
    report.warn(
      owner,
      '',
      'These claims were shared between nodes. Now the pods that mount one must run on the same node.',
    );
  }
  editor.set(spec, 'accessModes', ['ReadWriteOnce']);
  const requests = spec.resources?.requests ?? {};
  if (!requests.storage || amountOf(requests.storage) > amountOf(LARGEST_CLAIM)) {
    report.editor(owner, SMALL).set(requests, 'storage', LARGEST_CLAIM);
  }
  editor.remove(spec.resources, 'limits');
  spec.resources = { requests };
}

export function fitVolumes({ object, pod }: Workload, report: Report): void {
  const templates = (object as StatefulSet).spec?.volumeClaimTemplates ?? [];
  const ofTemplates = new Set(templates.map(({ metadata }) => metadata?.name));
  for (const { name } of keepOnly(pod, 'volumes', (volume) => !ofTemplates.has(volume.name))) {
    report.change(object, `removed volume ${name}`, 'A claim template of the same name takes its place.');
  }
  const removed = new Set(
    keepOnly(pod, 'volumes', (volume) => fitVolume(volume, object, report)).map(({ name }) => name),
  );
  for (const container of containersOf(object)) {
    keepOnly(container, 'volumeMounts', ({ name }) => !removed.has(name));
    report.editor(object, NEW_STORAGE).remove(container, 'volumeDevices');
  }
  for (const claim of templates) fitClaim(claim, object, report);
}
