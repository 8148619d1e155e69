import { posix } from 'node:path';
import type { ExecResult } from '../../cluster/cluster.ts';
import { splitOnce } from '../line/flags.ts';
import { LIST_ENV } from '../secrets.ts';
import { type ExecPlan, type ExecTarget, type ProgramPlanner, refuse, timeoutNote, withTimeout } from './plan.ts';

export const DIAGNOSTIC_FILES = [
  ...['resolv.conf', 'hosts', 'hostname', 'os-release'].map((file) => `/etc/${file}`),
  ...['meminfo', 'loadavg', 'mounts', '1/status', '1/limits'].map((file) => `/proc/${file}`),
  '/var/run/secrets/kubernetes.io/serviceaccount/namespace',
];

/** Splits arguments into one word of sorted flags, if any, and the others. Flags outside `allowed` are refused. */
function sortArguments(program: string, args: string[], allowed: string): { flags: string[]; operands: string[] } {
  const letters = new Set(args.filter((arg) => arg.startsWith('-')).flatMap((arg) => [...arg.slice(1)]));
  if ([...letters].some((letter) => !allowed.includes(letter))) {
    refuse(`${program} takes ${allowed ? `only -${[...allowed].join(', -')}` : 'no flags'} here.`);
  }
  const flags = letters.size > 0 ? [`-${[...letters].sort().join('')}`] : [];
  return { flags, operands: args.filter((arg) => !arg.startsWith('-')) };
}

function cleanPath(path: string): string {
  if (!/^[\w./@:+-]{1,200}$/.test(path))
    refuse(`"${path}" is not a plain path. There is no shell here to expand * or ~.`);
  return posix.normalize(path).replace(/(?<=.)\/$/, '');
}

/** A read-only program that takes the `allowed` flags, and no other arguments. */
function flagsOnlyProgram(program: string, allowed = ''): ProgramPlanner {
  return (args) => {
    const { flags, operands } = sortArguments(program, args, allowed);
    if (operands.length > 0) refuse(`${program} takes no arguments here.`);
    return { command: [program, ...flags] };
  };
}

/** A program that takes paths, and shows facts about files but not their content. */
function fileInfoProgram(program: string, allowed: string): ProgramPlanner {
  return (args) => {
    const { flags, operands } = sortArguments(program, args, allowed);
    const command = [program, ...flags, ...operands.map((path) => cleanPath(path).replace(/^-/, './-'))];
    return { command: program === 'du' ? withTimeout(...command) : command };
  };
}

const cat: ProgramPlanner = (args, execTarget) => {
  const paths = args.map(cleanPath);
  if (paths.length === 0 || !paths.every((path) => isReadable(path, execTarget))) {
    refuse(
      `cat reads files from a ConfigMap, those under /sys/fs/cgroup, and ${DIAGNOSTIC_FILES.join(', ')}. Others may hold secrets.`,
    );
  }
  return { command: ['cat', ...paths] };
};

function isReadable(path: string, { pod, container }: ExecTarget): boolean {
  const [mount] = (container.volumeMounts ?? [])
    .filter(({ mountPath }) => `${path}/`.startsWith(posix.join('/', mountPath, '/')))
    .sort((a, b) => b.mountPath.length - a.mountPath.length);
  const volume = pod.spec?.volumes?.find(({ name }) => name === mount?.name);
  if (volume?.configMap || volume?.projected?.sources?.every((source) => source.configMap)) return true;
  if (volume && !volume.name.startsWith('kube-api-access-')) return false;
  return DIAGNOSTIC_FILES.includes(path) || path.startsWith('/sys/fs/cgroup/');
}

function variablesIn({ stdout }: ExecResult): Map<string, string | undefined> {
  return new Map(
    stdout
      .split('\0')
      .filter(Boolean)
      .map((entry) => splitOnce(entry, '=')),
  );
}

const printenv: ProgramPlanner = (names) => {
  if (!names.every((name) => /^\w+$/.test(name))) refuse('printenv takes only names of variables.');
  return {
    command: LIST_ENV,
    present(result) {
      const variables = variablesIn(result);
      const lines =
        names.length > 0
          ? names.flatMap((name) => variables.get(name) ?? [])
          : [...variables].map((pair) => pair.join('='));
      const stdout = lines.map((line) => `${line}\n`).join('');
      return { ...result, stdout, exitCode: result.exitCode || Number(lines.length < names.length) };
    },
  };
};

/** Answers `sh -c 'echo $NAME'` from the container's environment, with no shell. */
export const echo: ProgramPlanner = (words) => ({
  command: LIST_ENV,
  present(result) {
    const variables = variablesIn(result);
    return {
      ...result,
      stdout: `${words.join(' ').replace(/\$\{?(\w+)\}?/g, (_, name) => variables.get(name) ?? '')}\n`,
    };
  },
});

const ip: ProgramPlanner = (args) => {
  const subject =
    /^(?:(a|addr|address)|r|route)(?: (?:show|s|list))?$/.exec(args.join(' ')) ??
    refuse('ip takes "addr" or "route" here.');
  return { command: ['ip', subject[1] ? 'addr' : 'route'] };
};

/**
 * Lists processes, without the zombies that the bot's `timeout` leaves.
 * The app never reaps them, and they would look like a clue.
 */
function processList(...command: string[]): ExecPlan {
  return { command, present: (result) => ({ ...result, stdout: result.stdout.replace(/^.* \[timeout\]\n/gm, '') }) };
}

/** Busybox lists every process whatever it is asked. */
const ps: ProgramPlanner = (args) =>
  args.every((arg) => /^-?[aefuwxA]+$/.test(arg)) ? processList('ps') : refuse('ps takes only "aux" or "-ef" here.');

const top: ProgramPlanner = (args) =>
  /^[-bn1 ]*$/.test(args.join(' ')) ? processList('top', '-bn1') : refuse('top runs once here: top -bn1');

/** Gets a timeout unless it has -n, because it then looks up each address, which is slow when DNS is the fault. */
const netstat: ProgramPlanner = (args, execTarget) => {
  const { command } = flagsOnlyProgram('netstat', 'alnprtu')(args, execTarget);
  return command[1]?.includes('n') ? { command } : { command: withTimeout(...command), note: timeoutNote };
};

export const localPrograms: Record<string, ProgramPlanner> = {
  env: (args, execTarget) =>
    args.length > 0 ? refuse('env takes no arguments here. For one variable: printenv NAME') : printenv([], execTarget),
  printenv,
  cat,
  ls: fileInfoProgram('ls', '1ASadhlnrt'),
  df: fileInfoProgram('df', 'Thikm'),
  du: fileInfoProgram('du', 'chkms'),
  ps,
  top,
  ip,
  free: flagsOnlyProgram('free', 'ghkm'),
  netstat,
  uname: flagsOnlyProgram('uname', 'amrs'),
  hostname: flagsOnlyProgram('hostname', 'i'),
  id: flagsOnlyProgram('id', 'gu'),
  whoami: flagsOnlyProgram('whoami'),
  mount: flagsOnlyProgram('mount'),
  date: flagsOnlyProgram('date', 'u'),
  uptime: flagsOnlyProgram('uptime'),
  pwd: flagsOnlyProgram('pwd'),
  nproc: flagsOnlyProgram('nproc'),
};
