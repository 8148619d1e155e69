import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { Pod, Service } from '../../cluster/objects.ts';
import { didYouMean } from '../../common/did-you-mean.ts';
import { limits } from '../limits.ts';
import { ONE_AT_A_TIME, type Pipeline, tokenize } from '../line/tokenize.ts';
import { echo, localPrograms } from './local-programs.ts';
import { networkPrograms } from './network-programs.ts';
import { type Place, type Plan, refuse } from './plan.ts';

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

/** Programs that people try first, and that the shop's images lack. They are never offered. */
export const MISSING_PROGRAMS = new Map([
  ['curl', 'wget -qO- http://{example.server}:{example.serverPort}/health'],
  ['dig', 'nslookup {example.server}'],
]);

/** Asks only whether the program is there, so that the error is the container's own. */
function planMissing(program: string, instead: string): Plan {
  return {
    command: [program, '--version'],
    present: (result) =>
      result.exitCode === 0
        ? refuse(`${program} is in this image, but the bot does not run it. Use: ${instead}`)
        : result,
    note: () => `This image has no ${program}. Use: ${instead}`,
  };
}

export async function surroundingsOf(cluster: Cluster): Promise<Pick<Place, 'namespace' | 'pods' | 'services'>> {
  const [pods, services] = await Promise.all([cluster.list<Pod>(kinds.pods), cluster.list<Service>(kinds.services)]);
  return { namespace: cluster.namespace, pods, services };
}

export interface Request {
  plan: Plan;
  /** The pipes inside `sh -c '...'`. The bot runs them itself; no shell ever sees the text. */
  filters: string[][];
  stderr: Pipeline['stderr'];
}

export function planCommand(words: string[], place: Place): Request {
  const [first = '', option, script] = words;
  if (!SHELL.test(first)) return { plan: planProgram(words, place), filters: [], stderr: 'shown' };
  if (option !== '-c' || script === undefined || words.length > 3) {
    refuse(`There is no shell to sit in. Give one program after "--": ${[...programs.keys()].join(', ')}.`);
  }
  const echoed = /^\s*echo ([\w\s${}"=:/.-]*)$/.exec(script)?.[1];
  if (echoed !== undefined)
    return { plan: echo([echoed.replaceAll('"', '').trim()], place), filters: [], stderr: 'shown' };
  const {
    stages: [inner = [], ...filters],
    stderr,
    hasSecondCommand,
  } = tokenize(script);
  if (hasSecondCommand) refuse(ONE_AT_A_TIME);
  if (filters.length > limits.pipeDepth) refuse(`That is too many pipes: the limit is ${limits.pipeDepth}.`);
  return { plan: planProgram(inner, place), filters, stderr };
}

export function planProgram(words: string[], place: Place): Plan {
  const [typed = '', ...args] = words;
  // Every program that can hang is already bounded.
  if (typed === 'timeout' && /^\d+s?$/.test(args[0] ?? '')) return planProgram(args.slice(1), place);
  if (typed === 'busybox') return planProgram(args, place);
  const name = typed.replace(/^\/(usr\/)?s?bin\//, '');
  const program = programs.get(name);
  if (program) return program(args, place);
  const instead = MISSING_PROGRAMS.get(name);
  if (instead) return planMissing(name, instead);
  const advice =
    alternatives.get(name) ?? `There are ${[...programs.keys()].join(', ')}.${didYouMean(name, programs.keys())}`;
  return refuse(`"${typed}" is not among the programs that may run in a pod. ${advice}`);
}
