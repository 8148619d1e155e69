import { posix } from 'node:path';
import type { ConfigMap } from '../../cluster/objects.ts';
import { labelMatcher, selectorText } from '../../cluster/selectors.ts';
import { KubedrillError } from '../../common/errors.ts';
import { parseQuantity } from '../quantity.ts';
import { planProgram } from './allow-list.ts';
import { exactLookup } from './dns-lookup.ts';
import { serviceNames } from './hosts.ts';
import { DIAGNOSTIC_FILES } from './local-programs.ts';
import { httpProbesOf, SAFE_PATHS } from './network-programs.ts';
import { isCustomerPod, isOwnApp } from './own-app.ts';
import { ownAppNetworkLines } from './own-app-commands.ts';
import type { ExecTarget } from './plan.ts';

/** Below this CPU limit, fewer commands are recorded: all of them at once would time out. */
const THROTTLED_CORES = { builtIn: 0.25, own: 0.1 };

/** A ConfigMap with a longer file gets no `cat`. It holds bundled code or data, which `get configmap` shows. */
const LONGEST_SETTINGS_FILE = { builtIn: 2000, own: 20_000 };

const CGROUP_FILES = [
  ...['cpu.stat', 'cpu.max', 'memory.max', 'memory.current', 'memory.peak', 'memory.events', 'memory.stat'],
  ...['stat', 'cfs_quota_us', 'cfs_period_us'].map((file) => `cpu/cpu.${file}`),
  ...['limit_in_bytes', 'usage_in_bytes', 'max_usage_in_bytes', 'oom_control', 'stat'].map(
    (file) => `memory/memory.${file}`,
  ),
].map((file) => `/sys/fs/cgroup/${file}`);

const REPORTS = [
  'df',
  'df -h',
  'df -i',
  'df -hT',
  'free',
  'free -m',
  'free -h',
  'id',
  'whoami',
  'hostname',
  'hostname -i',
  'mount',
  'date',
  'uptime',
  'pwd',
  'nproc',
  'uname -a',
  'uname -r',
  'ip addr',
  'ip route',
  'ls /sys/fs/cgroup',
];
const NETSTATS = ['-tln', '-tlnp', '-tuln', '-tulnp', '-an', '-ant', '-anp', '-antp', '-tn'].map(
  (flags) => `netstat ${flags}`,
);

/** The commands that a recording holds for one container: what people try, spelled as the allow-list runs it. */
export function commandsToRecord(
  execTarget: ExecTarget,
  configMaps: ConfigMap[],
): { local: string[][]; network: string[][] } {
  const cores = parseQuantity(execTarget.container.resources?.limits?.cpu ?? '1');
  const isThrottled = cores < THROTTLED_CORES[isOwnApp(execTarget) ? 'own' : 'builtIn'];
  const local = planned([...localLines(execTarget, isThrottled), ...settingsLines(execTarget, configMaps)], execTarget);
  if (isOwnApp(execTarget)) {
    const lines = [...namedHostLookups(execTarget), ...ownAppNetworkLines(execTarget, configMaps)];
    return {
      local,
      network: [...planned(lines, execTarget), ...(isCustomerPod(execTarget.pod) ? digLookups(execTarget) : [])],
    };
  }
  return {
    local,
    network: [
      ...planned(
        [...commonNetworkLines(execTarget), ...(isThrottled ? [] : rarerNetworkLines(execTarget))],
        execTarget,
      ),
      ...(isThrottled ? [] : digLookups(execTarget)),
    ],
  };
}

function localLines({ container }: ExecTarget, isThrottled: boolean): string[] {
  const files = [...DIAGNOSTIC_FILES, ...CGROUP_FILES].map((file) => `cat ${file}`);
  if (isThrottled) return [...files, 'df -h', 'free -m', 'nproc', 'ls /sys/fs/cgroup'];
  const folders = ['/', '/tmp', ...(container.volumeMounts ?? []).map(({ mountPath }) => posix.normalize(mountPath))];
  return [
    ...files,
    ...REPORTS,
    ...NETSTATS,
    ...['', ...folders].flatMap((folder) =>
      ['ls', 'ls -l', 'ls -la', 'ls -lh', 'ls -lah', 'ls -ld'].map((ls) => `${ls} ${folder}`),
    ),
    ...folders.slice(1).flatMap((folder) => [`df -h ${folder}`, `du -sh ${folder}`]),
  ];
}

function settingsLines({ pod, pods, container }: ExecTarget, configMaps: ConfigMap[]): string[] {
  const longest = LONGEST_SETTINGS_FILE[isOwnApp({ pods }) ? 'own' : 'builtIn'];
  return (container.volumeMounts ?? []).flatMap(({ name, mountPath, subPath }) => {
    const source = pod.spec?.volumes?.find((volume) => volume.name === name)?.configMap?.name;
    const files = Object.entries(configMaps.find(({ metadata }) => metadata.name === source)?.data ?? {});
    if (files.some(([, text]) => text.length > longest)) return [];
    return files.map(([file]) => (subPath ? `cat ${mountPath}` : `cat ${mountPath}/${file}`));
  });
}

const isHttp = ({ name }: { name?: string }): boolean => name?.startsWith('http') ?? false;

/** The hosts that a container's settings and command line name. */
function namedHosts({ container }: ExecTarget): string[] {
  const settings = (container.env ?? []).flatMap(({ name, value }) => (/HOST|URL|ADDR/.test(name) && value) || []);
  const commandLine = [...(container.command ?? []), ...(container.args ?? [])].join(' ');
  return [
    ...settings.map((value) => value.replace(/^\w+:\/\/|[:/].*/g, '')),
    ...(commandLine.match(/(?<=(?:nslookup|nc(?: -\w+(?: \d+)?)*) |http:\/\/)[a-z][\w.-]*/g) ?? []),
  ];
}

function namedHostLookups(execTarget: ExecTarget): string[] {
  return namedHosts(execTarget).flatMap((host) => [`nslookup ${host}`, `getent hosts ${host}`]);
}

/** What `dig` needs and `nslookup` does not: names without the search domains, and SRV records. */
function digLookups(execTarget: ExecTarget): string[][] {
  const { services, namespace } = execTarget;
  const names = [...services.map(({ metadata }) => metadata.name), ...namedHosts(execTarget)];
  return [
    ...[...new Set(names)].filter((name) => /^[a-z][a-z0-9-]*$/.test(name)).map((name) => exactLookup(name)),
    ...services.flatMap(({ metadata, spec }) =>
      ['', ...(spec?.ports ?? []).flatMap(({ name }) => (name ? `_${name}._tcp.` : []))].map((prefix) =>
        exactLookup(`${prefix}${metadata.name}.${namespace}.svc.cluster.local`, 'SRV'),
      ),
    ),
  ];
}

function commonNetworkLines(execTarget: ExecTarget): string[] {
  const { services, pod } = execTarget;
  return [
    ...namedHostLookups(execTarget),
    ...services.flatMap(({ metadata: { name }, spec }) => [
      `nslookup ${name}`,
      ...(spec?.ports ?? []).map((port) =>
        isHttp(port) ? `wget ${name}:${port.port}/health` : `nc ${name} ${port.port}`,
      ),
    ]),
    ...httpProbesOf(pod).map(({ port, path }) => `wget localhost:${port}${path}`),
  ];
}

function rarerNetworkLines({ namespace, services, pods, container }: ExecTarget): string[] {
  const visit = (host: string | undefined, port: number | string | undefined, paths: string[]): string[] => [
    `nc ${host} ${port}`,
    ...paths.map((path) => `wget ${host}:${port}${path}`),
  ];
  return [
    ...['kubernetes.default', 'kubernetes.default.svc.cluster.local'].map((name) => `nslookup ${name}`),
    ...(container.ports ?? []).flatMap((port) =>
      visit('localhost', port.containerPort, isHttp(port) ? SAFE_PATHS : []),
    ),
    ...services.flatMap(({ metadata: { name }, spec }) => {
      const isBackend = labelMatcher(selectorText({ matchLabels: spec?.selector }));
      return [
        ...serviceNames(name, namespace).map((spelling) => `nslookup ${spelling}`),
        ...[name, `${name}.${namespace}`, `${name}.${namespace}.svc`].map((spelling) => `getent hosts ${spelling}`),
        ...(spec?.ports ?? []).flatMap((port) => [
          ...visit(name, port.port, isHttp(port) ? SAFE_PATHS : []),
          ...visit(spec?.clusterIP, port.port, isHttp(port) ? ['/health'] : []),
          ...pods
            .filter(({ metadata }) => isBackend(metadata.labels))
            .flatMap(({ status }) => visit(status?.podIP, port.targetPort, isHttp(port) ? ['/health'] : [])),
        ]),
      ];
    }),
    ...pods.flatMap(({ spec, status }) =>
      (spec?.containers ?? [])
        .flatMap(({ ports = [] }) => ports)
        .flatMap((port) => visit(status?.podIP, port.containerPort, isHttp(port) ? ['/health', '/ready'] : [])),
    ),
  ];
}

/** Lines that the allow-list refuses, such as those for a pod with no address, are left out. */
function planned(lines: string[], execTarget: ExecTarget): string[][] {
  const commands = lines.flatMap((line) => {
    try {
      const { plan } = planProgram(line.trim().split(' '), execTarget);
      return [(plan.recorded ?? plan).command];
    } catch (error) {
      if (error instanceof KubedrillError) return [];
      throw error;
    }
  });
  return [...new Map(commands.map((command) => [command.join(' '), command])).values()];
}
