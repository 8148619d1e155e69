import type { ExecResult } from '../../cluster/cluster.ts';
import { type Run, timeoutNote, withTimeout } from './plan.ts';

export interface DnsRecord {
  /** With its final dot. */
  name: string;
  type: string;
  data: string;
}

export interface DnsAnswer {
  /** The name that the answer is about, without its final dot. */
  name: string;
  /** Such as NOERROR or NXDOMAIN. Undefined if no server answered. */
  status?: string;
  server?: string;
  records: DnsRecord[];
  /** Why a server could not be asked, in nslookup's words. */
  complaint?: string;
}

/** nslookup's word for each type of record that is not an address. */
const TYPE_BY_LABEL = new Map([
  ['service', 'SRV'],
  ['canonical name', 'CNAME'],
  ['text', 'TXT'],
]);
const ADDRESS_TYPES = ['A', 'AAAA'];
export const RECORD_TYPES = [...ADDRESS_TYPES, ...TYPE_BY_LABEL.values()];

/** Asks for exactly this name. BusyBox's nslookup adds the search domains only to a name with no dot. */
export function exactLookup(name: string, type = 'A'): string[] {
  const flags = ADDRESS_TYPES.includes(type) ? [] : [`-type=${type.toLowerCase()}`];
  return ['nslookup', ...flags, name.includes('.') ? name : `${name}.`];
}

/** Looks a name up from inside a pod. `prefix` is the `_port._protocol.` that may come before a Service's name. */
export async function lookUp(
  { prefix, name, type, search }: { prefix: string; name: string; type: string; search: boolean },
  run: Run,
): Promise<DnsAnswer> {
  const exactly = async (full: string): Promise<DnsAnswer> => readNslookup(full, await run(exactLookup(full, type)));
  let answer = search ? await searchFor(name, run) : await exactly(prefix + name);
  if (search && answer.status === 'NOERROR' && (prefix || !ADDRESS_TYPES.includes(type)))
    answer = await exactly(prefix + answer.name);
  return { ...answer, records: answer.records.filter((record) => [type, 'CNAME'].includes(record.type)) };
}

/** Finds a name's addresses through the pod's search domains. */
async function searchFor(name: string, run: Run): Promise<DnsAnswer> {
  const answer = readNslookup(name, await run(['nslookup', name]));
  const isPartial = name.includes('.') && !/\.(local|invalid)$/.test(name);
  if (!isPartial || !answer.status || answer.status === 'NOERROR') return answer;
  const result = await run(withTimeout('getent', 'hosts', name));
  if (timeoutNote(result)) return { name, records: [] };
  const found = [...result.stdout.matchAll(/^([\d.:a-f]+) +(\S+)/gm)];
  const fullName = found[0]?.[2];
  if (!fullName) return answer;
  const records = found.map(([, address = '']) => addressRecord(fullName, address));
  return { ...answer, name: fullName, status: 'NOERROR', records };
}

function addressRecord(name: string, data: string): DnsRecord {
  return { name: `${name}.`, type: data.includes(':') ? 'AAAA' : 'A', data };
}

function readNslookup(asked: string, { stdout, stderr, exitCode }: ExecResult): DnsAnswer {
  const others = [...stdout.matchAll(/^(\S+)\t([a-z ]+) = (.*)$/gm)].flatMap(([, name, label = '', data = '']) => {
    const type = TYPE_BY_LABEL.get(label);
    return type ? { name: `${name}.`, type, data: type === 'TXT' ? data : `${data}.` } : [];
  });
  const addresses = [...stdout.matchAll(/^Name:\t(\S+)\nAddress: (\S+)$/gm)].map(([, name = '', address = '']) =>
    addressRecord(name, address),
  );
  // An alias comes once for each type of address that nslookup asked for.
  const records = [...new Map([...others, ...addresses].map((each) => [JSON.stringify(each), each])).values()];
  const statuses = [...stdout.matchAll(/^\*\* server can't find \S+: (\w+)$/gm)].map(([, status]) => status);
  const failure = statuses.find((status) => status !== 'NXDOMAIN') ?? statuses[0];
  return {
    name: records[0]?.name.slice(0, -1) ?? asked,
    status: records.length > 0 || (exitCode === 0 && !failure) ? 'NOERROR' : failure,
    server: /^Server:\s+(\S+)$/m.exec(stdout)?.[1],
    records,
    complaint: /^nslookup: (.*)$/m.exec(stderr + stdout)?.[1],
  };
}
