import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Pod, Service } from '../../cluster/objects.ts';
import { didYouMean } from '../../common/did-you-mean.ts';
import { limits } from '../limits.ts';
import { ONE_AT_A_TIME, type ShellPipeline, tokenize } from '../line/tokenize.ts';
import { echo, localPrograms } from './local-programs.ts';
import { networkPrograms } from './network-programs.ts';
import { type ExecPlan, type ExecTarget, refuse } from './plan.ts';

const programs = new Map(Object.entries({ ...networkPrograms, ...localPrograms }));
const SHELL = /^(\/(usr\/)?bin\/)?(ba|a|z)?sh$/;

const alternatives = new Map([
  ['ping', 'A Service does not answer pings. To check its port, use: nc -zv {example.server} {example.serverPort}'],
  ['telnet', 'To check a port, use: nc -zv {example.database} {example.databasePort}'],
  ['psql', 'To check that the database listens, use: nc -zv {example.database} {example.databasePort}'],
  ['pg_isready', 'To check that the database listens, use: nc -zv {example.database} {example.databasePort}'],
  ['host', 'Use: nslookup {example.server}'],
  ['ss', 'Use: netstat -tln'],
  ['ifconfig', 'Use: ip addr'],
]);

/**
 * Programs that people try first and that the app's images lack, each with what to use instead.
 * They are never suggested.
 */
export const MISSING_PROGRAMS = new Map([
  ['curl', 'wget -qO- http://{example.server}:{example.serverPort}/health'],
  ['dig', 'nslookup {example.server}'],
]);

/** Asks only whether the program is there, so that the error is the container's own. */
function planMissing(program: string, instead: string): ExecPlan {
  return {
    command: [program, '--version'],
    present: (result) =>
      result.exitCode === 0
        ? refuse(`${program} is in this image, but the bot does not run it. Use: ${instead}`)
        : result,
    note: () => `This image has no ${program}. Use: ${instead}`,
  };
}

export async function listPodsAndServices(
  cluster: Cluster,
): Promise<Pick<ExecTarget, 'namespace' | 'pods' | 'services'>> {
  const [pods, services] = await Promise.all([cluster.list<Pod>(kinds.pods), cluster.list<Service>(kinds.services)]);
  return { namespace: cluster.namespace, pods, services };
}

export interface ExecRequest {
  plan: ExecPlan;
  /** The pipes inside `sh -c '...'`. The bot runs them itself; no shell ever sees the text. */
  filters: string[][];
  stderr: ShellPipeline['stderr'];
}

export function planCommand(words: string[], execTarget: ExecTarget): ExecRequest {
  const [first = '', option, script] = words;
  if (!SHELL.test(first)) return { plan: planProgram(words, execTarget), filters: [], stderr: 'shown' };
  if (option !== '-c' || script === undefined || words.length > 3) {
    refuse(`There is no interactive shell. Give one program after "--": ${[...programs.keys()].join(', ')}.`);
  }
  const echoed = /^\s*echo ([\w\s${}"=:/.-]*)$/.exec(script)?.[1];
  if (echoed !== undefined)
    return { plan: echo([echoed.replaceAll('"', '').trim()], execTarget), filters: [], stderr: 'shown' };
  const {
    stages: [inner = [], ...filters],
    stderr,
    hasSecondCommand,
  } = tokenize(script);
  if (hasSecondCommand) refuse(ONE_AT_A_TIME);
  if (filters.length > limits.pipeDepth) refuse(`That is too many pipes: the limit is ${limits.pipeDepth}.`);
  return { plan: planProgram(inner, execTarget), filters, stderr };
}

export function planProgram(words: string[], execTarget: ExecTarget): ExecPlan {
  const [typed = '', ...args] = words;
  // Drop a typed `timeout`: every program that can hang already gets one.
  if (typed === 'timeout' && /^\d+s?$/.test(args[0] ?? '')) return planProgram(args.slice(1), execTarget);
  if (typed === 'busybox') return planProgram(args, execTarget);
  const name = typed.replace(/^\/(usr\/)?s?bin\//, '');
  const program = programs.get(name);
  if (program) return program(args, execTarget);
  const instead = MISSING_PROGRAMS.get(name);
  if (instead) return planMissing(name, instead);
  const advice =
    alternatives.get(name) ?? `You can run: ${[...programs.keys()].join(', ')}.${didYouMean(name, programs.keys())}`;
  return refuse(`"${typed}" is not among the programs that may run in a pod. ${advice}`);
}
