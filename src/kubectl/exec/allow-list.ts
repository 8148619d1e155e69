import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Pod, Service } from '../../cluster/objects.ts';
import { allInOrder } from '../../common/all-in-order.ts';
import { didYouMean } from '../../common/did-you-mean.ts';
import { limits } from '../limits.ts';
import { ONE_COMMAND_HERE, type ShellPipeline, tokenize } from '../line/tokenize.ts';
import { curl } from './curl.ts';
import { dig } from './dig.ts';
import { echo, localPrograms } from './local-programs.ts';
import { networkPrograms } from './network-programs.ts';
import { type Equivalent, type ExecPlan, type ExecTarget, refuse } from './plan.ts';

const programs = new Map(Object.entries({ ...networkPrograms, ...localPrograms }));
const SHELL = /^(\/(usr\/)?bin\/)?(ba|a|z)?sh$/;

const alternatives = new Map([
  ['ping', 'A Service does not answer pings. To check its port, use: nc -zv {example.service} {example.serverPort}'],
  ['telnet', 'To check a port, use: nc -zv {example.database} {example.databasePort}'],
  ['psql', 'To check that the database listens, use: nc -zv {example.database} {example.databasePort}'],
  ['pg_isready', 'To check that the database listens, use: nc -zv {example.database} {example.databasePort}'],
  ['redis-cli', 'To check that it listens, use: nc -zv {example.database} {example.databasePort}'],
  ['host', 'Use: nslookup {example.service}'],
  ['ss', 'Use: netstat -tln'],
  ['ifconfig', 'Use: ip addr'],
]);

/** Programs that people try first and that small images lack. The bot answers them with its own equivalent. */
export const EQUIVALENTS = new Map(Object.entries({ curl, dig }));

export const programNames = [...programs.keys(), ...EQUIVALENTS.keys()];

/** Asks only whether a program is there, so that the error is the container's own. */
export function presenceCheck(program: string): string[] {
  return [program, '--version'];
}

export async function listPodsAndServices(
  cluster: Cluster,
): Promise<Pick<ExecTarget, 'namespace' | 'pods' | 'services'>> {
  const [pods, services] = await allInOrder([cluster.list<Pod>(kinds.pods), cluster.list<Service>(kinds.services)]);
  return { namespace: cluster.namespace, pods, services };
}

export interface ExecRequest {
  plan: ExecPlan;
  /** Set for a program that the bot answers itself. `plan` then only checks whether the image has that program. */
  equivalent?: { program: string; plan(): Equivalent };
  isNetworkProgram?: boolean;
  /** The pipes inside `sh -c '...'`. The bot runs them itself; no shell ever sees the text. */
  filters: string[][];
  stderr: ShellPipeline['stderr'];
}

export function planCommand(words: string[], execTarget: ExecTarget): ExecRequest {
  const [first = '', option, script] = words;
  if (!SHELL.test(first)) return { ...planProgram(words, execTarget), filters: [], stderr: 'shown' };
  if (option !== '-c' || script === undefined || words.length > 3) {
    refuse(`There is no interactive shell. Give one program after "--": ${programNames.join(', ')}.`);
  }
  const echoed = /^\s*echo ([\w\s${}"=:/.-]*)$/.exec(script)?.[1];
  if (echoed !== undefined)
    return { plan: echo([echoed.replaceAll('"', '').trim()], execTarget), filters: [], stderr: 'shown' };
  const {
    stages: [inner = [], ...filters],
    stderr,
    hasSecondCommand,
  } = tokenize(script);
  if (hasSecondCommand) refuse(ONE_COMMAND_HERE);
  if (filters.length > limits.pipeDepth) refuse(`That is too many pipes: the limit is ${limits.pipeDepth}.`);
  return { ...planProgram(inner, execTarget), filters, stderr };
}

export function planProgram(words: string[], execTarget: ExecTarget): Omit<ExecRequest, 'filters' | 'stderr'> {
  const [typed = '', ...args] = words;
  // Drop a typed `timeout`: every program that can hang already gets one.
  if (typed === 'timeout' && /^\d+s?$/.test(args[0] ?? '')) return planProgram(args.slice(1), execTarget);
  if (typed === 'busybox') return planProgram(args, execTarget);
  const name = typed.replace(/^\/(usr\/)?s?bin\//, '');
  const program = programs.get(name);
  if (program) return { plan: program(args, execTarget), isNetworkProgram: Object.hasOwn(networkPrograms, name) };
  const planEquivalent = EQUIVALENTS.get(name);
  if (planEquivalent) {
    const equivalent = { program: name, plan: () => planEquivalent(args, execTarget) };
    return { plan: { command: presenceCheck(name) }, equivalent, isNetworkProgram: true };
  }
  const advice = alternatives.get(name) ?? `You can run: ${programNames.join(', ')}.${didYouMean(name, programNames)}`;
  return refuse(`"${typed}" is not among the programs that may run in a pod. ${advice}`);
}
