import type { ExecResult } from '../../cluster/cluster.ts';
import { KubedrillError } from '../../common/errors.ts';
import { limits } from '../limits.ts';
import { type Run, timeoutNote, withTimeout } from './plan.ts';

export interface HttpAddress {
  host: string;
  port: string;
  path: string;
}

export interface HttpResponse {
  status: number;
  /** The status line, then the headers. */
  head: string[];
  /** Undefined if it was not read. */
  body?: string;
}

/** What one GET from inside a pod came to. */
export interface HttpOutcome {
  /** The address that the host's name resolved to. */
  ip?: string;
  /** Several if there were redirects. */
  responses: HttpResponse[];
  /** wget's words for why no whole response came, or `timeout`. */
  failure?: string;
}

const WGET_LINE = /^(Connecting to |wget: | {2}(HTTP\/|[\w-]+: |\n)|writ(ing|ten) to stdout\n|- {10,}.*(ETA|-)\n)/;
const ERROR_STATUS = 'server returned error';
const PLAIN_PATH = /^[\w./?=&%-]+$/;

export function wgetCommand({ host, port, path }: HttpAddress): string[] {
  return withTimeout('wget', '-S', '-O', '-', `http://${host}:${port}${path}`);
}

/**
 * BusyBox's wget stops at an error status, and the body often says what is wrong. So this gives the command that asks
 * again with nc, if `result` has such a status. The words are the script's arguments, which the shell does not
 * interpret. nc's input stays open for a second, because a server may drop a request once its client has finished.
 */
export function errorBodyCommand(wget: string[], { stdout, stderr }: ExecResult): string[] | undefined {
  const [, host = '', port = '', path = ''] = /^http:\/\/([\w.-]+):(\d+)(\/.*)$/.exec(wget.at(-1) ?? '') ?? [];
  if (!PLAIN_PATH.test(path) || !(stderr || stdout).includes(`wget: ${ERROR_STATUS}`)) return undefined;
  const request = String.raw`printf 'GET %s HTTP/1.0\r\nHost: %s:%s\r\n\r\n' "$3" "$1" "$2"`;
  return withTimeout('sh', '-c', `{ ${request}; sleep 1; } | nc -w 2 "$1" "$2"`, 'sh', host, port, path);
}

export async function fetchInPod(
  address: HttpAddress,
  run: Run,
  seconds = limits.networkSeconds,
): Promise<HttpOutcome> {
  const command = wgetCommand(address).with(1, String(seconds));
  const result = await run(command);
  const outcome = readWget(result);
  const again = outcome.responses.length === 1 && errorBodyCommand(command, result);
  if (!again) return outcome;
  // An older recording lacks the second request, and a pod may have no room for another debug container.
  const raw = await run(again).catch((error: unknown) => {
    if (!(error instanceof KubedrillError)) throw error;
  });
  const second = parseResponse(raw?.stdout ?? '');
  // Behind a Service, another pod may have answered this time.
  return second && second.status === outcome.responses[0]?.status ? { ...outcome, responses: [second] } : outcome;
}

/** Reads an answer as it came over the connection. Undefined if it is not HTTP. */
export function parseResponse(raw: string): HttpResponse | undefined {
  // A debug container's output comes from its log, which has no carriage returns.
  const [, head, body] = /^(HTTP\/.*?)\r?\n\r?\n(.*)$/s.exec(raw) ?? [];
  return head === undefined ? undefined : { status: statusIn(head), head: head.split(/\r?\n/), body };
}

function statusIn(statusLine: string): number {
  return Number(/^HTTP\/\S+ (\d+)/.exec(statusLine)?.[1]);
}

function readWget(result: ExecResult): HttpOutcome {
  const linesOf = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];
  // A debug container's errors come in its standard output.
  const mixed = result.stderr === '' ? linesOf(result.stdout) : undefined;
  const messages = mixed?.filter((line) => WGET_LINE.test(line)) ?? linesOf(result.stderr);
  const body = mixed?.filter((line) => !WGET_LINE.test(line)).join('') ?? result.stdout;

  const responses: HttpResponse[] = [];
  for (const line of messages.filter((each) => /^ {2}\S/.test(each)).map((each) => each.trim())) {
    if (line.startsWith('HTTP/')) responses.push({ status: statusIn(line), head: [line] });
    else responses.at(-1)?.head.push(line);
  }
  const last = responses.at(-1);
  if (last && result.exitCode === 0) last.body = body;

  const said = messages.join('');
  const ip = /^Connecting to \S+ \(\[?(.+?)\]?:\d+\)$/m.exec(said)?.[1];
  if (result.exitCode === 0 || said.includes(ERROR_STATUS)) return { ip, responses };
  const complaint = /^wget: (.*)/m.exec(said)?.[1] ?? (result.stderr + result.stdout).trim();
  return { ip, responses, failure: timeoutNote(result) ? 'timeout' : complaint };
}
