import type { Pod } from '../../cluster/objects.ts';
import { isOwnApp } from './own-app.ts';
import { type ExecTarget, refuse } from './plan.ts';

export function serviceNames(service: string, namespace: string): string[] {
  return [service, ...['', '.svc', '.svc.cluster.local'].map((suffix) => `${service}.${namespace}${suffix}`)];
}

/** The name that a headless Service gives to a pod of a StatefulSet. */
export function podHostName({ spec }: Pod): string | undefined {
  return spec?.hostname && spec.subdomain ? `${spec.hostname}.${spec.subdomain}` : undefined;
}

/** Only where that Service exists. Otherwise the name would be looked up outside the cluster. */
function podHostNames({ pods, services }: Pick<ExecTarget, 'pods' | 'services'>): string[] {
  const headless = services.filter(({ spec }) => spec?.clusterIP === 'None').map(({ metadata }) => metadata.name);
  return pods.flatMap(
    (pod) => (pod.status?.podIP && headless.includes(pod.spec?.subdomain ?? '') && podHostName(pod)) || [],
  );
}

/** The shortest name of a host in the sandbox. Any other host is refused. */
export function sandboxHost(host: string, { namespace, services, pods }: ExecTarget): string {
  // A team's server may listen on IPv4 only, and BusyBox takes localhost for ::1.
  if (host === '127.0.0.1' && isOwnApp({ pods })) return host;
  if (host === 'localhost' || host === '127.0.0.1') return 'localhost';
  const inside = services.filter(({ spec }) => spec?.type !== 'ExternalName');
  const addresses = [
    ...inside.map(({ spec }) => spec?.clusterIP),
    ...pods.filter(stillOwnsItsIp).map(({ status }) => status?.podIP),
  ];
  if (/^[\d.]+$/.test(host) && addresses.includes(host)) return host;
  const names = inside.map(({ metadata }) => metadata.name);
  return (
    [...names, ...podHostNames({ pods, services })].find((name) =>
      serviceNames(name, namespace).includes(host.replace(/(?<=\.local)\.$/, '')),
    ) ??
    refuse(
      `"${host}" is not in the sandbox. Connections go to its Services (${names.join(', ')}), their pods' addresses, or localhost. To look a name up, use nslookup.`,
    )
  );
}

/** Whether the pod's IP is its own. A finished pod still shows an IP, which another pod may have by now. */
function stillOwnsItsIp({ spec, status }: Pod): boolean {
  return !spec?.hostNetwork && status?.phase !== 'Succeeded' && status?.phase !== 'Failed';
}

export function checkPort(port: string): string {
  return /^[1-9]\d{0,4}$/.test(port) && Number(port) < 65_536 ? port : refuse(`"${port}" is not a port number.`);
}

/** Refuses a name that the cluster's DNS would have to ask the outside world about. */
export function clusterName(typed: string, { namespace, services }: ExecTarget): string {
  const name = typed.toLowerCase();
  if (!/^[a-z0-9][a-z0-9.-]{0,252}$/.test(name)) refuse(`"${typed}" is not a host name.`);
  const [first, second, third] = name.split('.');
  const isService = first === 'kubernetes' || services.some(({ metadata }) => metadata.name === first);
  // The second word may be a namespace or a top-level domain, and no such domain has a hyphen after a plain word.
  const isNamespace = [namespace, 'default'].includes(second ?? '') || /^(?!xn--).+-/.test(second ?? '');
  const isInside =
    second === undefined ||
    (isService && isNamespace && third === undefined) ||
    /\.(svc|cluster\.local|invalid)\.?$/.test(name);
  return isInside
    ? name
    : refuse(
        `"${name}" is outside the cluster. Look up names such as {example.service} or kubernetes.default.svc.cluster.local.`,
      );
}

/** Puts the host as it was typed into what wget or nc printed about its shortest name. */
export function withTypedHost(output: string, shortHost: string, host: string): string {
  const named = output.replace(new RegExp(`(?<=^|[ '])${shortHost}(?=:\\d| \\(|')`, 'gm'), host);
  return host === '127.0.0.1' ? named.replaceAll('[::1]', host) : named;
}
