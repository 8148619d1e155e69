import type { ExecResult } from '../../cluster/cluster.ts';
import { limits } from '../limits.ts';
import { type HttpAddress, type HttpOutcome, parseResponse } from './http-fetch.ts';
import { timeoutNote, withTimeout } from './plan.ts';

// wget always follows a redirect. On a team's app that could lead to any path, or out of the sandbox. So there the
// bot sends exactly one request with BusyBox's nc, for curl and for wget.

const MAX_LINES = 400;
/** nc gives the connection to this script as its input and output. The words after it are not interpreted. */
const SCRIPT = String.raw`printf 'GET %s HTTP/1.0\r\nHost: %s\r\nAccept: */*\r\n\r\n' "$1" "$2"; exec head -n ${MAX_LINES} >&2`;

export function singleRequest({ host, port, path }: HttpAddress, seconds = limits.networkSeconds): string[] {
  // curl would try both addresses of localhost. nc tries only ::1, where many servers do not listen.
  const [name, address] = host === 'localhost' || host === '127.0.0.1' ? ['localhost', '127.0.0.1'] : [host, host];
  const authority = port === '80' ? name : `${name}:${port}`;
  const connect = ['nc', '-vv', '-w', String(limits.networkSeconds - 1), address, port];
  return withTimeout(...connect, '-e', 'sh', '-c', SCRIPT, 'sh', path, authority).with(1, String(seconds));
}

/** Failures are put in wget's words. */
export function readSingleRequest(result: ExecResult, { host }: HttpAddress): HttpOutcome {
  // A debug container's errors come in its standard output.
  const said = result.stdout + result.stderr;
  const [connected = '', ip, problem] = /^(?:nc: )?\S+ \(\[?(.+?)\]?:\d+\)(?: open|: (.*))\n/m.exec(said) ?? [];
  const failed = (failure: string): HttpOutcome => ({ ip, responses: [], failure });
  const answer = said.slice(said.indexOf(connected) + connected.length);
  const response = connected && !problem ? parseResponse(answer) : undefined;
  if (response) return { ip, responses: [response] };
  if (timeoutNote(result) || problem?.includes('timed out')) return failed('timeout');
  if (problem) return failed(`can't connect to remote host (${ip}): ${problem}`);
  if (said.includes('bad address')) return failed(`bad address '${host}'`);
  return failed(connected ? 'error getting response' : said.trim().split('\n', 1).join());
}

/** What `wget -S -O -` prints for that outcome, without its progress bar. */
export function asWgetResult({ ip, responses: [response], failure }: HttpOutcome, address: HttpAddress): ExecResult {
  const isError = !!response && response.status >= 400;
  const problem = isError ? `server returned error: ${response.head[0]}` : failure;
  const lines = [
    ...(ip ? [`Connecting to ${address.host}:${address.port} (${ip}:${address.port})`] : []),
    ...(response?.head ?? []).slice(0, isError ? 1 : undefined).map((line) => `  ${line}`),
    ...(problem ? [`wget: ${problem === 'timeout' ? 'download timed out' : problem}`] : []),
    ...(problem ? [] : ['writing to stdout', 'written to stdout']),
  ];
  const stderr = lines.map((line) => `${line}\n`).join('');
  return { stdout: problem ? '' : (response?.body ?? ''), stderr, exitCode: problem ? 1 : 0 };
}

/** What the player should know about how the answer differs from a real client's. */
export function singleRequestNotes({ responses: [response] }: HttpOutcome): string[] {
  if (!response) return [];
  const location = response.head.find((line) => /^location:/i.test(line))?.replace(/^.*?:\s*/, '');
  const lines = response.head.length + (response.body ?? '').split('\n').length;
  return [
    ...(location && response.status >= 300
      ? [`The answer redirects to ${location}. The bot follows no redirect.`]
      : []),
    ...(lines > MAX_LINES ? [`Only the first ${MAX_LINES} lines of the answer were read.`] : []),
  ];
}
