import type { ExecResult } from '../../cluster/cluster.ts';
import { limits } from '../limits.ts';
import { parseFlags, text, toggle } from '../line/flags.ts';
import { checkPort, sandboxHost, withTypedHost } from './hosts.ts';
import { type ExecPlan, type ProgramPlanner, refuse, timeoutNote, withTimeout } from './plan.ts';

const ncFlags = { zero: toggle('z'), verbose: toggle('v'), numeric: toggle('n'), wait: text('w') };

/** Always runs with -vv. Alpine's nc says why a connection failed only with -v, and reports a refusal only with -vv. */
export const nc: ProgramPlanner = (words, execTarget) => {
  const { args, rest } = parseFlags('nc', words, ncFlags);
  const [host, port] = args;
  if (!host || !port || args.length + rest.length > 2)
    refuse('nc checks one port here: nc -zv {example.database} {example.databasePort}');
  const shortHost = sandboxHost(host, execTarget);
  const verbosity =
    words
      .filter((word) => word.startsWith('-'))
      .join('')
      .split('v').length - 1;

  const check = (name: string, ...switches: string[]): ExecPlan => {
    const shown = (output: string): string => withTypedHost(atVerbosity(output, verbosity), name, host);
    return {
      command: withTimeout('nc', ...switches, '-w', String(limits.networkSeconds - 1), name, checkPort(port)),
      // A debug container's errors come in its standard output.
      present: ({ stdout, stderr, exitCode }) => ({ stdout: shown(stdout), stderr: shown(stderr), exitCode }),
      note: (result) => timeoutNote(result) ?? verdict(result, host, port),
    };
  };
  return { ...check(host, '-zvv'), recorded: { ...check(shortHost, '-zvv'), older: check(shortHost) } };
};

/** The lines that nc would have printed with so many -v. */
function atVerbosity(output: string, verbosity: number): string {
  const needed = (line: string): number => {
    // Never shown: nc prints this when the bot's timeout stops it.
    if (line === 'punt!\n') return Number.POSITIVE_INFINITY;
    if (/^sent \d|^nc: \S+ \(.*\): Connection refused/.test(line)) return 2;
    return /^(nc: )?\S+ \(/.test(line) ? 1 : 0;
  };
  return (output.match(/.*\n/g) ?? []).filter((line) => needed(line) <= verbosity).join('');
}

function verdict({ stdout, stderr, exitCode }: ExecResult, host: string, port: string): string {
  const output = stdout + stderr;
  if (exitCode === 0) return `${host}:${port} is open.`;
  if (output.includes('refused')) return `${host}:${port} refused the connection.`;
  if (output.includes('timed out')) return `The connection to ${host}:${port} timed out.`;
  if (output.includes('bad address')) return `nc found no address for ${host}.`;
  if (output.includes('unreachable')) return `${host} is unreachable.`;
  return `${host}:${port} did not accept the connection.`;
}
