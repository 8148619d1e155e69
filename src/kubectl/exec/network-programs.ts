import type { ExecResult } from '../../cluster/cluster.ts';
import type { Pod } from '../../cluster/objects.ts';
import { type Flags, parseFlags, text, toggle } from '../line/flags.ts';
import { checkPort, clusterName, sandboxHost, withTypedHost } from './hosts.ts';
import { type HttpAddress, wgetCommand } from './http-fetch.ts';
import { nc } from './nc.ts';
import { checkedUrls, isOwnApp } from './own-app.ts';
import { type ExecPlan, type ExecTarget, type ProgramPlanner, refuse, timeoutNote, withTimeout } from './plan.ts';
import { asWgetResult, readSingleRequest, singleRequest, singleRequestNotes } from './single-request.ts';

/** The paths that wget may always ask for. Any other could change the app's data. */
export const SAFE_PATHS = ['/health', '/ready', '/metrics'];

/** A pod's HTTP probes. Their paths are safe to ask for, since the kubelet does so anyway. */
export function httpProbesOf({ spec }: Pod): { port: number | string; path?: string }[] {
  return (spec?.containers ?? []).flatMap(({ startupProbe, readinessProbe, livenessProbe }) =>
    [startupProbe, readinessProbe, livenessProbe].flatMap((probe) => probe?.httpGet ?? []),
  );
}

/** With a space or a line break in it, a path could add to the request. */
const ONE_PATH = /^\/[!-~]*$/;

/** A path must be one that the kubelet or the synthetic customer asks for anyway, or one of `SAFE_PATHS`. */
export function checkPath(program: string, path: string, execTarget: ExecTarget): string {
  const probed = execTarget.pods.flatMap(httpProbesOf).map((probe) => probe.path ?? '/');
  const checked = checkedUrls(execTarget).map(({ pathname, search }) => pathname + search);
  const paths = new Set([...checked, ...SAFE_PATHS, ...probed].filter((each) => ONE_PATH.test(each)));
  return paths.has(path)
    ? path
    : refuse(`${program} may ask only for ${[...paths].join(', ')}. Other paths could change the app's data.`);
}

const nslookup: ProgramPlanner = ([typed, ...others], execTarget) => {
  if (!typed || others.length > 0) refuse('nslookup takes one name here: nslookup {example.service}');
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
    refuse('getent looks up one host here: getent hosts {example.service}');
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

const MEASURED_WITH_NC = "This is the bot's own wget. It shows what nc measured in the pod.";

const wget: ProgramPlanner = (words, execTarget) => {
  const { flags, args, rest } = parseFlags('wget', words, wgetFlags);
  const [, host, port = '80', path = '/'] = /^(?:http:\/\/)?([\w.-]+)(?::(\d+))?(\/.*)?$/s.exec(args[0] ?? '') ?? [];
  if (!host || args.length + rest.length > 1)
    refuse('wget takes one http address here: wget -qO- http://{example.service}:{example.serverPort}{example.path}');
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
  if (isOwnApp(execTarget)) {
    const plan = (sent: HttpAddress): ExecPlan => ({
      command: singleRequest(sent),
      present: (result) => present(asWgetResult(readSingleRequest(result, sent), sent)),
      note: (result) => [MEASURED_WITH_NC, ...singleRequestNotes(readSingleRequest(result, sent))].join(' '),
    });
    return { ...plan(address), recorded: plan({ ...address, host: shortHost }) };
  }
  return {
    command: withTimeout('wget', ...switches, '-O', target, `http://${host}:${port}${path}`),
    note: timeoutNote,
    recorded: { command: wgetCommand({ ...address, host: shortHost }), present, note: timeoutNote },
  };
};

export const networkPrograms: Record<string, ProgramPlanner> = { nslookup, getent, wget, nc };
