import type { ExecResult } from '../../cluster/cluster.ts';
import type { Pod } from '../../cluster/objects.ts';
import { type Flags, parseFlags, text, toggle } from '../line/flags.ts';
import { checkPort, clusterName, sandboxHost, withTypedHost } from './hosts.ts';
import { wgetCommand } from './http-fetch.ts';
import { nc } from './nc.ts';
import { type ExecTarget, type ProgramPlanner, refuse, timeoutNote, withTimeout } from './plan.ts';

/** The paths that wget may always ask for. Any other could change the app's data, such as by placing an order. */
export const SAFE_PATHS = ['/health', '/ready', '/metrics'];

/** A pod's HTTP probes. Their paths are safe to ask for, since the kubelet does so anyway. */
export function httpProbesOf({ spec }: Pod): { port: number | string; path?: string }[] {
  return (spec?.containers ?? []).flatMap(({ startupProbe, readinessProbe, livenessProbe }) =>
    [startupProbe, readinessProbe, livenessProbe].flatMap((probe) => probe?.httpGet ?? []),
  );
}

export function checkPath(program: string, path: string, { pods }: ExecTarget): string {
  const paths = new Set([...SAFE_PATHS, ...pods.flatMap(httpProbesOf).flatMap((probe) => probe.path ?? [])]);
  return paths.has(path)
    ? path
    : refuse(`${program} may ask only for ${[...paths].join(', ')}. Other paths could change the app's data.`);
}

const nslookup: ProgramPlanner = ([typed, ...others], execTarget) => {
  if (!typed || others.length > 0) refuse('nslookup takes one name here: nslookup {example.server}');
  const name = clusterName(typed, execTarget);
  return {
    command: ['nslookup', name],
    note({ stdout, exitCode }) {
      if (exitCode !== 0 && /^Name:/m.test(stdout))
        return "The name resolves. Busybox's nslookup also reports the search domains that did not match.";
      const isPartial = name.includes('.') && !/\.(local|invalid)\.?$/.test(name) && stdout.includes('NXDOMAIN');
      return isPartial
        ? "Busybox's nslookup adds no search domain to a name with a dot. Give it in full, ending in .svc.cluster.local."
        : undefined;
    },
  };
};

/** Unlike nslookup, it goes through the search domains as the app's own programs do. */
const getent: ProgramPlanner = ([database, typed, ...others], execTarget) => {
  if (database !== 'hosts' || !typed || others.length > 0)
    refuse('getent looks up one host here: getent hosts {example.server}');
  const NOT_FOUND = 2;
  return {
    command: withTimeout('getent', 'hosts', clusterName(typed, execTarget)),
    note: (result) => (result.exitCode === NOT_FOUND ? `getent found no address for ${typed}.` : timeoutNote(result)),
  };
};

const wgetFlags = {
  quiet: toggle('q'),
  'output-document': text('O'),
  'server-response': toggle('S'),
  spider: toggle(),
  timeout: text('T'),
  tries: text('t'),
};

/** What wget prints with these flags, from what it printed with `-S -O -`. */
function wgetMessages(stderr: string, flags: Flags<typeof wgetFlags>): string {
  const convert = (line: string): string => {
    if (line.startsWith('  ')) return flags['server-response'] ? line : '';
    if (line.startsWith('wget:')) return line;
    if (flags.quiet) return '';
    if (line.startsWith('Connecting')) return line;
    if (flags.spider) return line.startsWith('written') ? 'remote file exists\n' : '';
    if (flags['output-document'] !== '/dev/null') return line;
    return line
      .replace('writing to stdout', "saving to '/dev/null'")
      .replace(/^- {3}/, 'null')
      .replace('written to stdout', "'/dev/null' saved");
  };
  return (stderr.match(/.*\n/g) ?? []).map(convert).join('');
}

const wget: ProgramPlanner = (words, execTarget) => {
  const { flags, args, rest } = parseFlags('wget', words, wgetFlags);
  const [, host, port = '80', path = '/'] = /^(?:http:\/\/)?([\w.-]+)(?::(\d+))?(\/.*)?$/s.exec(args[0] ?? '') ?? [];
  if (!host || args.length + rest.length > 1)
    refuse('wget takes one http address here: wget -qO- http://{example.server}:{example.serverPort}/health');
  const shortHost = sandboxHost(host, execTarget);
  checkPath('wget', path, execTarget);
  const target = flags['output-document'] ?? '-';
  if (target !== '-' && target !== '/dev/null') refuse('wget writes no files here. Use -O- to see the answer.');

  const address = { host, port: checkPort(port), path };
  const switches = [flags.quiet && '-q', flags['server-response'] && '-S', flags.spider && '--spider'].filter(
    (flag) => typeof flag === 'string',
  );
  const present = ({ stdout, stderr, exitCode }: ExecResult): ExecResult => ({
    stdout: flags.spider || target !== '-' ? '' : stdout,
    stderr: withTypedHost(wgetMessages(stderr, flags), shortHost, host),
    exitCode,
  });
  return {
    command: withTimeout('wget', ...switches, '-O', target, `http://${host}:${port}${path}`),
    note: timeoutNote,
    recorded: { command: wgetCommand({ ...address, host: shortHost }), present, note: timeoutNote },
  };
};

export const networkPrograms: Record<string, ProgramPlanner> = { nslookup, getent, wget, nc };
