import { type App, componentNames } from '../app/app.ts';
import { podTemplateOf, servicesOf, workloadOf } from '../app/workloads.ts';
import type { Container, NetworkPolicy, PodSpec, Service } from '../cluster/objects.ts';
import { labelMatcher, selectorText } from '../cluster/selectors.ts';
import type { VictimFacts } from './victim-facts.ts';

/** How a victim is reached: a port of one of its Services, and what is behind it. */
interface Listener {
  service: Service;
  servicePort: number;
  /** The pod's port. Undefined if the Service names a port that no container declares. */
  port: number | undefined;
  /** Undefined if no container declares the port. */
  container: Container | undefined;
  isHttp: boolean;
  isChecked: boolean;
}

/** Ports that look like a typing mistake. One that the pod does not use is taken. */
const WRONG_PORTS = [8008, 8018, 8028, 18008];
/** A value that is only an address: an optional scheme, a host, and an optional port and path. */
const ADDRESS = /^([a-z]+:\/\/)?([a-z0-9-]+)((?:\.\{namespace\}\.svc[a-z.]*)?(?::\d+)?(?:\/[\w/.-]*)?)$/;

function isHeadless({ spec }: Service): boolean {
  return spec?.clusterIP === 'None';
}

function otherComponents(app: App, victim: string): string[] {
  return componentNames(app).filter((name) => name !== victim);
}

function labelsOf(app: App, component: string): Record<string, string> {
  const workload = workloadOf(app, component);
  return (workload && podTemplateOf(workload)?.metadata?.labels) ?? {};
}

function listenersOf(app: App, service: Service, { containers }: PodSpec): Listener[] {
  const declared = containers.flatMap((container) => (container.ports ?? []).map((port) => ({ ...port, container })));
  const checked = app.checks
    .map(({ url }) => new URL(url))
    .filter(({ hostname }) => hostname === service.metadata.name);
  return (service.spec?.ports ?? [])
    .filter(({ protocol = 'TCP' }) => protocol === 'TCP')
    .map(({ port, targetPort = port, name = '', appProtocol }) => {
      const target = declared.find((each) => [each.name, each.containerPort].includes(targetPort));
      const check = checked.find((url) => Number(url.port || (url.protocol === 'https:' ? 443 : 80)) === port);
      const looksHttp = port === 80 || [name, appProtocol, target?.name].some((each) => /^http(-|$)/.test(each ?? ''));
      return {
        service,
        servicePort: port,
        port: typeof targetPort === 'number' ? targetPort : target?.containerPort,
        container: target?.container,
        isHttp: check ? check.protocol === 'http:' : looksHttp,
        isChecked: check !== undefined,
      };
    });
}

/** The way in that matters most. A Service that also selects another component's pods is nobody's fault, so it is left out. */
export function listenerOf(app: App, victim: string, pod: PodSpec): Listener | undefined {
  const shared = otherComponents(app, victim).flatMap((other) =>
    servicesOf(app, other).map(({ metadata }) => metadata.name),
  );
  const rank = ({ service, isChecked }: Listener): number =>
    (isChecked ? 0 : 4) + (/metrics/.test(service.metadata.name) ? 2 : 0) + (isHeadless(service) ? 1 : 0);
  return servicesOf(app, victim)
    .filter(({ metadata }) => !shared.includes(metadata.name))
    .flatMap((service) => listenersOf(app, service, pod))
    .sort((a, b) => rank(a) - rank(b))[0];
}

/** The port on which a container's own probes speak plain HTTP. */
function probedHttpPort({ readinessProbe, livenessProbe, ports }: Container): number | undefined {
  const { port, scheme } = readinessProbe?.httpGet ?? livenessProbe?.httpGet ?? {};
  if (port === undefined || scheme === 'HTTPS') return undefined;
  return typeof port === 'number' ? port : ports?.find(({ name }) => name === port)?.containerPort;
}

export function serviceFacts(app: App, pod: PodSpec, container: Container, listener?: Listener): VictimFacts {
  const port = listener?.port ?? container.ports?.[0]?.containerPort;
  const written = JSON.stringify([pod, app.objects.filter(({ kind }) => kind === 'Service')]);
  return {
    service: listener?.service.metadata.name,
    // Clients of a headless Service connect to the pod itself, so its ports change nothing.
    servicePort: listener && !isHeadless(listener.service) ? String(listener.servicePort) : undefined,
    port: port?.toString(),
    httpPort: (probedHttpPort(container) ?? (listener?.isHttp ? listener.port : undefined))?.toString(),
    wrongPort: WRONG_PORTS.find((each) => !written.includes(String(each)))?.toString(),
  };
}

export function policyFacts(app: App, victim: string): VictimFacts {
  const policies = app.objects.filter((object): object is NetworkPolicy => object.kind === 'NetworkPolicy');
  const labels = labelsOf(app, victim);
  const others = otherComponents(app, victim).map((other) => labelsOf(app, other));
  const selects = ({ spec }: NetworkPolicy, pod: Record<string, string>): boolean =>
    labelMatcher(selectorText(spec?.podSelector))(pod);
  // Policies add up, so a change to one blocks a connection only if no other policy allows it.
  const only = (found: NetworkPolicy[]): NetworkPolicy | undefined => (found.length === 1 ? found[0] : undefined);
  const own = policies.filter((policy) => selects(policy, labels));
  const ingress = only(own.filter(({ spec }) => spec?.ingress?.length));
  const dns = only(own.filter(({ spec }) => spec?.egress?.some(({ ports }) => ports?.some(({ port }) => port === 53))));
  const [labelKey, labelValue] =
    Object.entries(labels).find(([key, value]) => others.every((other) => other[key] !== value)) ?? [];
  return {
    policy: ingress && !others.some((other) => selects(ingress, other)) ? ingress.metadata.name : undefined,
    dnsNetworkPolicy: dns?.metadata.name,
    labelKey,
    labelValue,
  };
}

/** A variable that holds the address of a component that the victim calls. */
export function addressFacts(app: App, victim: string, { env = [] }: Container): VictimFacts {
  const callees = app.components[victim]?.calls ?? [];
  const hosts = callees.flatMap((callee) => servicesOf(app, callee).map(({ metadata }) => metadata.name));
  for (const { name, value = '' } of env) {
    const [, scheme = '', host = '', rest = ''] = ADDRESS.exec(value) ?? [];
    // A bare word may be a user's or a database's name that happens to be a Service's too.
    const isAddress = scheme !== '' || rest !== '' || /host|addr|server|url|endpoint/i.test(name);
    if (!hosts.includes(host) || !isAddress) continue;
    const wrongHost = `${host}-internal`;
    return { addressVariable: name, addressHost: host, wrongHost, wrongAddress: scheme + wrongHost + rest };
  }
  return {};
}
