import { kinds } from '../../cluster/kinds.ts';
import { serviceName } from './app-settings.ts';
import { versionsOfKind } from './baseline.ts';
import { type FieldChange, valuesIn } from './field-change.ts';

const ON_THE_PATH = /^(\/usr(\/local)?)?\/bin\/(?=[\w.-]+$)/;
/** Words that a shell passes on as they are. The first is no assignment. */
const PLAIN_WORDS = /^[\w./][\w./-]*( +[\w./:=,@+-]+)*$/;
/** What a script may do before and after its one program: set a limit, wait for it, and pass on or drop its exit code. */
const BEFORE = /^(ulimit (-c 0|-s \d+|-s unlimited) *(;|&&) *)*(exec +)?/;
const AFTER = / *(& *wait( \$!)?|\|\| *(true|exit 0))? *(; *exit \$\?)? *;?$/;

/** The program and the arguments that a command runs, without a shell that does nothing but start them. */
function programOf([first = '', ...rest]: string[]): string[] {
  const program = first.replace(ON_THE_PATH, '');
  const [flag, script] = rest;
  if (program !== 'sh' || flag !== '-c' || script === undefined || rest.length > 2) return [program, ...rest];
  const bare = script.trim().replace(/ +/g, ' ').replace(BEFORE, '').replace(AFTER, '');
  return PLAIN_WORDS.test(bare) ? programOf(bare.split(' ')) : [program, flag, bare];
}

/** Where a command names the host to connect to. */
const HOST = /(?<=[ "](?:-h|--host|nslookup|nc -z)(?: |=|",")|https?:\/\/)[a-z][a-z0-9.-]*/g;

/** Whether the two differ only in hosts, and each new host is one of the app's Services. */
function isSameButForHosts(wanted: string, known: string, { baseline, namespace }: FieldChange): boolean {
  const services = versionsOfKind(baseline, kinds.services).map(({ metadata }) => metadata.name);
  const isService = new RegExp(`^${serviceName(namespace, `(?:${services.join('|')})`)}$`);
  const oldHosts = known.match(HOST) ?? [];
  return (
    wanted.replace(HOST, 'host') === known.replace(HOST, 'host') &&
    (wanted.match(HOST) ?? []).every((host, index) => host === oldHosts[index] || isService.test(host))
  );
}

/** Whether a command runs nothing new: the image's own program, a program that it ran before, or none at all. */
export function runsNothingNew(change: FieldChange): boolean {
  if (change.value === undefined) return true;
  const wanted = JSON.stringify(programOf(change.value as string[]));
  if (/^\[("true"|"exit","0"|"sleep","([12]?\d|30)")\]$/.test(wanted)) return true;
  // A program that crashes must not begin to fill the node's disk with core dumps.
  const mayDumpCore = (command: unknown): boolean => !String(command).includes('ulimit -c 0');
  return valuesIn<string[]>(change.known, change.path)
    .filter((known) => mayDumpCore(known) || !mayDumpCore(change.value))
    .some((known) => isSameButForHosts(wanted, JSON.stringify(programOf(known)), change));
}
