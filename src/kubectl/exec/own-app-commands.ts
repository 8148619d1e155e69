import type { ConfigMap, Pod, Service } from '../../cluster/objects.ts';
import { labelMatcher, selectorText } from '../../cluster/selectors.ts';
import { podHostName } from './hosts.ts';
import { httpProbesOf } from './network-programs.ts';
import { checkedUrls, isCustomerPod } from './own-app.ts';
import type { ExecTarget } from './plan.ts';

// The network commands that a recording of a team's app holds. Every container asking for everything would take the
// square of the app's size. So only the synthetic customer does, and the others ask most about what they call.

interface Route {
  service: Service;
  port: number;
  /** The pods behind it, with the port that each gets requests on. */
  backends: { pod: Pod; port: number | undefined }[];
  /** Empty if nothing says that the port speaks HTTP. */
  paths: string[];
}

function portNumber({ spec }: Pod, port: number | string): number | undefined {
  if (typeof port === 'number') return port;
  return spec?.containers.flatMap(({ ports = [] }) => ports).find(({ name }) => name === port)?.containerPort;
}

function probedPaths(pod: Pod, port: number | undefined): string[] {
  return httpProbesOf(pod).flatMap((probe) => (portNumber(pod, probe.port) === port ? (probe.path ?? '/') : []));
}

function routesOf(execTarget: ExecTarget): Route[] {
  const urls = checkedUrls(execTarget);
  return execTarget.services.flatMap((service) => {
    const { selector, ports = [] } = service.spec ?? {};
    const isBackend = labelMatcher(selectorText({ matchLabels: selector }));
    const pods = execTarget.pods.filter(({ metadata }) => selector && isBackend(metadata.labels));
    return ports.map(({ name = '', port, targetPort = port }) => {
      const backends = pods.map((pod) => ({ pod, port: portNumber(pod, targetPort) }));
      const checked = urls.filter((url) => url.hostname === service.metadata.name && Number(url.port || 80) === port);
      const own = [
        ...checked.map(({ pathname, search }) => pathname + search),
        ...backends.flatMap((backend) => probedPaths(backend.pod, backend.port)),
      ];
      // A Service behind the front end often answers the same requests.
      const isHttp = /^http(?!s)/.test(name) || [80, 8000, 8080].includes(port);
      const guessed = isHttp ? ['/health', ...urls.slice(0, 2).map(({ pathname, search }) => pathname + search)] : [];
      return { service, port, backends, paths: [...new Set(own.length > 0 ? own : guessed)] };
    });
  });
}

function visit(host: string | undefined, port: number | undefined, paths: string[]): string[] {
  return [`nc ${host} ${port}`, ...paths.map((path) => `wget ${host}:${port}${path}`)];
}

/** The words in a container's variables, command line and ConfigMaps. Some are the Services that it calls. */
function settingWords({ pod, container }: ExecTarget, configMaps: ConfigMap[]): Set<string> {
  const wordsOf = (value: unknown): string[] => JSON.stringify(value).match(/[a-z0-9-]+/g) ?? [];
  const own = new Set(
    wordsOf([container.env, container.envFrom, container.command, container.args, pod.spec?.volumes]),
  );
  const used = configMaps.filter(({ metadata }) => wordsOf(metadata.name).every((word) => own.has(word)));
  return new Set([...own, ...wordsOf(used.map(({ data }) => data))]);
}

export function ownAppNetworkLines(execTarget: ExecTarget, configMaps: ConfigMap[]): string[] {
  const { pod, container, namespace } = execTarget;
  const routes = routesOf(execTarget);
  const words = settingWords(execTarget, configMaps);
  const remote = routes.flatMap(({ service: { metadata, spec }, port, backends, paths }) => {
    const { name } = metadata;
    if (!isCustomerPod(pod) && !words.has(name)) return [`nslookup ${name}`, ...visit(name, port, [])];
    return [
      ...[`nslookup ${name}`, `nslookup ${name}.${namespace}.svc.cluster.local`, `getent hosts ${name}`],
      ...visit(name, port, paths),
      ...visit(spec?.clusterIP, port, []),
      ...backends.flatMap((backend) => [
        ...visit(backend.pod.status?.podIP, backend.port, paths.slice(0, 1)),
        ...visit(podHostName(backend.pod), backend.port, []),
      ]),
    ];
  });
  const local = [
    ...(container.ports ?? []).flatMap(({ containerPort }) => visit('localhost', containerPort, [])),
    ...httpProbesOf(pod).flatMap(({ port, path = '/' }) => visit('localhost', portNumber(pod, port), [path])),
    ...routes.flatMap(({ backends, paths }) =>
      backends.flatMap((backend) => (backend.pod === pod ? visit('localhost', backend.port, paths) : [])),
    ),
  ];
  const byAddress = local
    .filter((line) => line.startsWith('nc '))
    .map((line) => line.replace('localhost', '127.0.0.1'));
  return [...remote, ...local, ...byAddress, 'nslookup kubernetes.default.svc.cluster.local'];
}
