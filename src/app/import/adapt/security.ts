import type { Container, Service, StatefulSet } from '../../../cluster/objects.ts';
import { containersOf } from '../../workloads.ts';
import { keepOnly, type Workload } from '../objects.ts';
import { RESTRICTED } from '../reasons.ts';
import type { Editor, Report } from '../report.ts';
import { stockImage } from './stock-images.ts';

type Shared = Pick<
  NonNullable<Container['securityContext']>,
  'seLinuxOptions' | 'windowsOptions' | 'appArmorProfile' | 'seccompProfile' | 'runAsUser' | 'runAsNonRoot'
>;

const DEFAULT_USER = 1000;
const LOW_PORTS = 'net.ipv4.ip_unprivileged_port_start';
const SAFE_SYSCTLS =
  /^(kernel\.shm_rmid_forced|net\.ipv4\.(ip_local_port_range|ip_unprivileged_port_start|tcp_syncookies|ping_group_range))$/;
const MAY_NEED_ROOT = `These run as user ${DEFAULT_USER} now, and import cannot tell whether their images allow it. If one fails with "permission denied", set its image's own runAsUser, or set needsRoot: true in app.yaml and run setup with --allow-root.`;

/** Removes what `restricted` forbids at both levels, the pod's and the container's. */
function removeForbidden(context: Shared, editor: Editor): void {
  if (Object.keys(context.seLinuxOptions ?? {}).length === 0) delete context.seLinuxOptions;
  editor.remove(context, 'seLinuxOptions', 'windowsOptions');
  for (const profile of ['appArmorProfile', 'seccompProfile'] as const) {
    if (context[profile]?.type !== 'RuntimeDefault') editor.remove(context, profile);
  }
  if (context.runAsUser === 0) {
    delete context.runAsUser;
    editor.note('removed runAsUser 0');
  }
  if (context.runAsNonRoot === false) editor.set(context, 'runAsNonRoot', true);
}

function restrictContainer(container: Container, editor: Editor): void {
  container.securityContext ??= {};
  const context = container.securityContext;
  removeForbidden(context, editor);
  if (context.privileged) editor.remove(context, 'privileged');
  if (context.procMount !== 'Default') editor.remove(context, 'procMount');
  editor.set(context, 'allowPrivilegeEscalation', false);
  context.capabilities ??= {};
  const { capabilities } = context;
  for (const name of keepOnly(capabilities, 'add', (added) => added === 'NET_BIND_SERVICE')) {
    editor.note(`removed capability ${name}`);
  }
  if (stockImage(container.image)?.needsBindCapability)
    editor.set(capabilities, 'add', ['NET_BIND_SERVICE'], 'capabilities.add');
  editor.set(capabilities, 'drop', ['ALL'], 'capabilities.drop');
}

/** `runAsNonRoot` alone stops a container whose image names root, or names its user with a word. */
function chooseUser({ object, pod }: Workload, container: Container, report: Report): void {
  const context = container.securityContext ?? {};
  if (context.runAsUser ?? pod.securityContext?.runAsUser) return;
  const stock = stockImage(container.image);
  const { user = DEFAULT_USER, group = user } = stock ?? {};
  const editor = report.editor(object, RESTRICTED);
  const of = pod.containers.length + (pod.initContainers?.length ?? 0) > 1 ? ` of ${container.name}` : '';
  editor.set(context, 'runAsUser', user, `runAsUser${of}`);
  if ((context.runAsGroup ?? pod.securityContext?.runAsGroup) === undefined)
    editor.set(context, 'runAsGroup', group, `runAsGroup${of}`);
  if (!stock) report.warn(object, '', MAY_NEED_ROOT);
}

function listensLow({ object }: Workload, services: Service[]): boolean {
  const containers = containersOf(object);
  const ports = [
    ...containers.flatMap(({ ports = [] }) => ports.map(({ containerPort }) => containerPort)),
    ...services.flatMap(({ spec }) => spec?.ports ?? []).map(({ port, targetPort }) => targetPort ?? port),
  ];
  return ports.some((port) => Number(port) < 1024) || containers.some(({ image }) => stockImage(image)?.hasLowPort);
}

function allowLowPorts(workload: Workload, services: Service[], report: Report): void {
  const context = workload.pod.securityContext ?? {};
  if (!listensLow(workload, services) || context.sysctls?.some(({ name }) => name === LOW_PORTS)) return;
  context.sysctls = [...(context.sysctls ?? []), { name: LOW_PORTS, value: '0' }];
  report.change(
    workload.object,
    `set the sysctl ${LOW_PORTS} to 0`,
    'Without it, only root can listen on a port below 1024.',
  );
}

function shareVolumes({ object, pod }: Workload, report: Report): void {
  const context = pod.securityContext ?? {};
  const hasClaims = (object as StatefulSet).spec?.volumeClaimTemplates?.length;
  // A mode such as 0400 or 0700 leaves a file to root, unless the pod has a group.
  const needsGroup = /"(persistentVolumeClaim|defaultMode|mode)":(?!420\b)/.test(JSON.stringify(pod.volumes ?? []));
  if (context.fsGroup !== undefined || !(hasClaims || needsGroup)) return;
  const editor = report.editor(object, 'A volume belongs to root, unless the pod has a group for it.');
  editor.set(context, 'fsGroup', pod.containers[0]?.securityContext?.runAsGroup || context.runAsGroup || DEFAULT_USER);
  // Otherwise each start makes private files readable for the group, which PostgreSQL and RabbitMQ refuse.
  if (hasClaims || pod.volumes?.some((volume) => volume.persistentVolumeClaim)) {
    editor.set(context, 'fsGroupChangePolicy', 'OnRootMismatch');
  }
}

/** Makes a pod meet Pod Security `restricted`. `services` are those that select it. */
export function restrict(workload: Workload, services: Service[], report: Report): void {
  const { object, pod } = workload;
  const editor = report.editor(object, RESTRICTED);
  pod.securityContext ??= {};
  const context = pod.securityContext;
  // A container that already ran with `runAsNonRoot` has a user that works, in its image if not in its manifest.
  const mayBeRoot = containersOf(object).filter(({ securityContext: own }) => {
    return !(own?.runAsNonRoot ?? context.runAsNonRoot) || (own?.runAsUser ?? context.runAsUser) === 0;
  });
  removeForbidden(context, editor);
  if (pod.os?.name !== 'linux') editor.remove(pod, 'os');
  editor.set(context, 'runAsNonRoot', true);
  editor.set(context, 'seccompProfile', { type: 'RuntimeDefault' });
  for (const { name } of keepOnly(context, 'sysctls', (sysctl) => SAFE_SYSCTLS.test(sysctl.name))) {
    editor.note(`removed the sysctl ${name}`);
  }
  for (const container of containersOf(object)) restrictContainer(container, editor);
  for (const container of mayBeRoot) chooseUser(workload, container, report);
  allowLowPorts(workload, services, report);
  shareVolumes(workload, report);
}
