import { type DnsAnswer, lookUp, RECORD_TYPES } from './dns-lookup.ts';
import { clusterName } from './hosts.ts';
import { type EquivalentPlanner, type ProgramResult, type Run, refuse } from './plan.ts';

const USAGE = `dig takes one name, a type (${RECORD_TYPES.join(', ')}), +search, +short and +noall +answer here: dig +search {example.service}`;
const NO_REPLY = 9;

/** Options that change nothing here: the bot prints no such section, and has its own time limit. */
const WITHOUT_EFFECT = /^(\+(no)?(cmd|stats|authority|additional|ttlid|ttl)|\+(time|timeout|tries|retry)=\d+|-4|in)$/;
const OTHER_TYPES = /^(any|axfr|mx|ns|ptr|soa)$/;

interface DigQuery {
  names: string[];
  type: string;
  server?: string;
  on: Record<'search' | 'short' | 'comments' | 'question' | 'answer', boolean>;
}

function parseDig(words: string[]): DigQuery {
  const on = { search: false, short: false, comments: true, question: true, answer: true };
  const query: DigQuery = { names: [], type: 'A', on };
  const lowered = words.map((word) => word.toLowerCase());
  for (const [at, word] of lowered.entries()) {
    const [, no, option = ''] = /^\+(no)?(\w+)$/.exec(word) ?? [];
    if (option === 'all') Object.assign(on, { comments: !no, question: !no, answer: !no });
    else if (Object.hasOwn(on, option)) Object.assign(on, { [option]: !no });
    else if (RECORD_TYPES.includes(word.toUpperCase())) query.type = word.toUpperCase();
    else if (word.startsWith('@')) query.server = word.slice(1);
    else if (word === '-t' && lowered[at + 1]) continue;
    else if (WITHOUT_EFFECT.test(word)) continue;
    else if (/^[+-]/.test(word) || OTHER_TYPES.test(word) || lowered[at - 1] === '-t')
      refuse(`dig does not support ${words[at]} here. ${USAGE}`);
    else query.names.push(word);
  }
  return query;
}

/** Answers a dig command from what BusyBox's nslookup measures. */
export const dig: EquivalentPlanner = (words, execTarget) => {
  const query = parseDig(words);
  const [, prefix = '', typed, finalDot] =
    /^(_[a-z0-9-]{1,15}\._(?:tcp|udp)\.)?(.+?)(\.)?$/s.exec(query.names[0] ?? '') ?? [];
  if (!typed || query.names.length > 1) refuse(USAGE);
  const name = clusterName(typed, execTarget);
  const search = query.on.search && !finalDot;
  return {
    uses: 'nslookup',
    async answer(run) {
      if (query.server !== undefined) await requireOwnServer(query.server, run);
      const answer = await lookUp({ prefix, name, type: query.type, search }, run);
      const isPartial = !search && !/\.(local|invalid)$/.test(name) && answer.status && answer.records.length === 0;
      const advice = 'Unlike an app, dig does not use the search domains. Add +search, or give the full name.';
      return { ...printDig(query, answer), notes: isPartial ? [advice] : [] };
    },
  };
};

/** `@SERVER` is accepted if the pod would ask that server anyway, so that no query goes anywhere new. */
async function requireOwnServer(server: string, run: Run): Promise<void> {
  const { stdout } = await run(['cat', '/etc/resolv.conf']);
  const own = /^nameserver\s+(\S+)/m.exec(stdout)?.[1];
  if (server !== own) refuse(`dig asks only the name server in the pod's /etc/resolv.conf. Leave out @${server}.`);
}

/** Lays an answer out as dig does. nslookup does not report TTLs, flags or times, so they are left out. */
function printDig({ type, on }: DigQuery, answer: DnsAnswer): Omit<ProgramResult, 'notes'> {
  const print = (lines: (string | false | undefined)[], exitCode = 0): Omit<ProgramResult, 'notes'> => ({
    stdout: lines.flatMap((line) => (typeof line === 'string' ? `${line}\n` : [])).join(''),
    stderr: '',
    exitCode,
  });
  const { name, status, server, records, complaint } = answer;
  if (!status) {
    const [, address, why] = /^write to '(.*)': (.*)/.exec(complaint ?? '') ?? [];
    const error = why
      ? `communications error to ${address}#53: ${why.toLowerCase()}`
      : (complaint ?? 'connection timed out');
    return print([`;; ${error}`, ';; no servers could be reached'], NO_REPLY);
  }
  if (on.short) return print(records.map(({ data }) => data));
  const section = (title: string, lines: string[]): string[] =>
    on.comments && lines.length > 0 ? ['', `;; ${title} SECTION:`, ...lines] : lines;
  const answers = records.map((record) => [record.name, 'IN', record.type, record.data].join('\t'));
  return print([
    on.comments && `;; ->>HEADER<<- opcode: QUERY, status: ${status}`,
    ...section('QUESTION', on.question ? [`;${name}.\tIN\t${type}`] : []),
    ...section('ANSWER', on.answer ? answers : []),
    on.comments && server && `\n;; SERVER: ${server}#53(${server})`,
  ]);
}
