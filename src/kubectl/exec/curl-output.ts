import type { HttpAddress, HttpOutcome, HttpResponse } from './http-fetch.ts';
import type { ProgramResult } from './plan.ts';

/** The flags of curl that decide what it prints. */
interface PrintFlags {
  silent?: boolean;
  'show-error'?: boolean;
  verbose?: boolean;
  include?: boolean;
  head?: boolean;
  fail?: boolean;
  'fail-with-body'?: boolean;
  location?: boolean;
  output?: string;
  'dump-header'?: string;
  'write-out'?: string;
}

type CurlError = [exitCode: number, message: string];

const NOT_MEASURED = '?';
const ESCAPES: Record<string, string> = { '\\n': '\n', '\\t': '\t', '\\r': '\r', '%%': '%' };

const linesOf = (lines: string[], prefix = ''): string => lines.map((line) => `${prefix}${line}\n`).join('');

/** Lays an outcome out as curl does. What was not measured, such as a duration, is left out and never made up. */
export function printCurl(address: HttpAddress, outcome: HttpOutcome, flags: PrintFlags): ProgramResult {
  // wget always follows a redirect, and curl only with -L.
  const responses = flags.location ? outcome.responses : outcome.responses.slice(0, 1);
  const response = responses.at(-1);
  const failure = responses.length < outcome.responses.length ? undefined : outcome.failure;
  const error = failure === undefined ? statusError(response, flags) : connectionError(address, failure);

  const heads = responses.map(({ head }) => `${linesOf(head)}\n`).join('');
  const isShown = flags.output !== '/dev/null';
  const showsBody = isShown && !flags.head && !(error && flags.fail);
  const notes = new Set<string>();
  if (flags.head && response) notes.add('-I sent GET, not HEAD, and shows only the headers.');
  if (response && response.body === undefined && failure === undefined && (showsBody || flags.head))
    notes.add('The body of this answer was not read, and its headers may be missing too.');

  const facts = writeOutFacts(address, outcome.ip, response, error);
  const writeOut = (flags['write-out'] ?? '').replace(/%%|\\[ntr]|%\{(\w+)\}/g, (typed, name: string | undefined) => {
    const value = name === undefined ? ESCAPES[typed] : facts.get(name);
    if (value === undefined) notes.add(`"${NOT_MEASURED}" stands for a value that the bot does not measure.`);
    return value ?? NOT_MEASURED;
  });
  const stdout = [
    flags['dump-header'] === '-' && heads,
    isShown && (flags.include || flags.head) && heads,
    showsBody && response?.body,
    writeOut,
  ];
  const stderr = [
    flags.verbose && verboseLines(address, outcome.ip, responses),
    flags.verbose && error && `* ${error[1]}\n`,
    error && (!flags.silent || flags['show-error']) && `curl: (${error[0]}) ${error[1]}\n`,
  ];
  const join = (pieces: (string | false | undefined)[]): string => pieces.filter(Boolean).join('');
  return { stdout: join(stdout), stderr: join(stderr), exitCode: error?.[0] ?? 0, notes: [...notes] };
}

function statusError(response: HttpResponse | undefined, flags: PrintFlags): CurlError | undefined {
  const fails = response && response.status >= 400 && (flags.fail || flags['fail-with-body']);
  return fails ? [22, `The requested URL returned error: ${response.status}`] : undefined;
}

/** curl's exit code and message for what wget said. */
function connectionError({ host, port }: HttpAddress, failure: string): CurlError {
  if (failure === 'timeout' || failure.includes('timed out')) return [28, 'Timeout was reached'];
  if (failure.startsWith('bad address')) return [6, `Could not resolve host: ${host}`];
  const why = /^can't connect to remote host.*: (.*)/.exec(failure)?.[1];
  if (failure === 'error getting response') return [52, 'Empty reply from server'];
  if (why) return [7, `Failed to connect to ${host} port ${port}: ${why}`];
  return [56, `Failure when receiving data from the peer (wget: ${failure})`];
}

function verboseLines({ host, port, path }: HttpAddress, ip: string | undefined, responses: HttpResponse[]): string {
  if (!ip) return '';
  const trying = `*   Trying ${ip.includes(':') ? `[${ip}]` : ip}:${port}...\n`;
  if (responses.length === 0) return trying;
  return [
    trying,
    `* Connected to ${host} (${ip}) port ${port}\n`,
    linesOf([`GET ${path} HTTP/1.1`, `Host: ${host}:${port}`, ''], '> '),
    ...responses.map(({ head }) => linesOf([...head, ''], '< ')),
  ].join('');
}

function writeOutFacts(
  { host, port, path }: HttpAddress,
  ip: string | undefined,
  response: HttpResponse | undefined,
  error: CurlError | undefined,
): Map<string, string | undefined> {
  const status = String(response?.status ?? '000');
  const header = (name: string): string | undefined =>
    response?.head.find((line) => line.toLowerCase().startsWith(`${name}:`))?.replace(/^.*?:\s*/, '');
  return new Map(
    Object.entries({
      http_code: status,
      response_code: status,
      content_type: response ? header('content-type') : '',
      size_download: response ? response.body && String(Buffer.byteLength(response.body)) : '0',
      remote_ip: response ? ip : '',
      remote_port: response && port,
      url: `http://${host}:${port}${path}`,
      exitcode: String(error?.[0] ?? 0),
      errormsg: error?.[1] ?? '',
    }),
  );
}
