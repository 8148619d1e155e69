import type { Container, Probe, ServiceAccount } from '../../../cluster/objects.ts';
import { containersOf } from '../../workloads.ts';
import { keepOnly, type Workload } from '../objects.ts';
import { NO_HOST_ACCESS, NO_RIGHTS, NO_WAY_OUT } from '../reasons.ts';
import type { Report } from '../report.ts';

const SCHEDULING = [
  'nodeName',
  'nodeSelector',
  'affinity',
  'tolerations',
  'topologySpreadConstraints',
  'schedulerName',
  'schedulingGates',
  'readinessGates',
  'priorityClassName',
  'priority',
  'preemptionPolicy',
  'runtimeClassName',
  'overhead',
  'resourceClaims',
] as const;

const OTHER_CLUSTER = "These fields name nodes, classes or controllers that the sandbox's cluster may not have.";
export const PULL_SECRETS =
  'Pull secrets are not imported. For private images, an admin creates one in the sandbox and names it in KUBEDRILL_PULL_SECRETS.';

export function handlersOf({ livenessProbe, readinessProbe, startupProbe, lifecycle }: Container): Probe[] {
  const all = [livenessProbe, readinessProbe, startupProbe, lifecycle?.postStart, lifecycle?.preStop];
  return all.filter((handler) => handler !== undefined);
}

function removeHostAccess({ object, pod }: Workload, report: Report): void {
  const editor = report.editor(object, NO_HOST_ACCESS);
  for (const field of ['hostNetwork', 'hostPID', 'hostIPC'] as const) {
    if (pod[field]) editor.remove(pod, field);
    delete pod[field];
  }
  for (const container of containersOf(object)) {
    for (const port of container.ports ?? []) editor.remove(port, 'hostPort', 'hostIP');
    for (const mount of container.volumeMounts ?? []) editor.remove(mount, 'mountPropagation');
  }
}

function closeWaysOut({ object, pod }: Workload, report: Report): void {
  const editor = report.editor(object, NO_WAY_OUT);
  // The kubelet sends these from the node, where no NetworkPolicy applies.
  for (const request of containersOf(object)
    .flatMap(handlersOf)
    .flatMap((each) => [each.httpGet, each.tcpSocket])) {
    if (request?.host) editor.note(`removed the host ${request.host} of a probe or hook`);
    delete request?.host;
  }
  for (const { ip, hostnames = [] } of keepOnly(pod, 'hostAliases', (alias) => /^127\.|^::1$/.test(alias.ip))) {
    editor.note(`removed the hostAlias ${hostnames.join(' ')} (${ip})`);
  }
  editor.remove(pod.dnsConfig, 'nameservers', 'searches');
  if (!pod.dnsConfig?.options) delete pod.dnsConfig;
  if (pod.dnsPolicy !== 'ClusterFirst') editor.remove(pod, 'dnsPolicy');
}

function removePullSecrets(holder: Pick<ServiceAccount, 'imagePullSecrets'>, note: (what: string) => void): void {
  for (const { name } of keepOnly(holder, 'imagePullSecrets', () => false)) note(`removed imagePullSecret ${name}`);
}

/** Cuts a pod's ties to its node, its old cluster and the API server. */
export function isolate(workload: Workload, report: Report): void {
  const { object, pod } = workload;
  removeHostAccess(workload, report);
  closeWaysOut(workload, report);
  if (pod.schedulerName === 'default-scheduler') delete pod.schedulerName;
  report.editor(object, OTHER_CLUSTER).remove(pod, ...SCHEDULING);
  const rights = report.editor(object, NO_RIGHTS);
  rights.set(pod, 'automountServiceAccountToken', false);
  rights.remove(pod, 'ephemeralContainers');
  // `serviceAccount` is the old name of the field.
  if (pod.serviceAccount) pod.serviceAccountName ||= pod.serviceAccount;
  delete pod.serviceAccount;
  removePullSecrets(pod, report.editor(object, PULL_SECRETS).note);
}

export function isolateAccount(account: ServiceAccount, report: Report): void {
  const rights = report.editor(account, NO_RIGHTS);
  rights.remove(account, 'secrets');
  if (account.automountServiceAccountToken) rights.set(account, 'automountServiceAccountToken', false);
  removePullSecrets(account, report.editor(account, PULL_SECRETS).note);
}
