import { limits } from '../limits.ts';
import { type Flags, hidden, parseFlags, repeated, text, toggle } from '../line/flags.ts';
import { printCurl } from './curl-output.ts';
import { checkPort, sandboxHost } from './hosts.ts';
import { fetchInPod, type HttpAddress } from './http-fetch.ts';
import { nc } from './nc.ts';
import { checkPath } from './network-programs.ts';
import { isOwnApp } from './own-app.ts';
import { type Equivalent, type EquivalentPlanner, type ExecTarget, refuse, runPlan } from './plan.ts';
import { readSingleRequest, singleRequest, singleRequestNotes } from './single-request.ts';

const curlFlags = {
  silent: toggle('s'),
  'show-error': toggle('S'),
  verbose: toggle('v'),
  include: toggle('i'),
  head: toggle('I'),
  fail: toggle('f'),
  'fail-with-body': toggle(),
  location: toggle('L'),
  'max-time': text('m'),
  'connect-timeout': text(),
  output: text('o'),
  'dump-header': text('D'),
  'write-out': text('w'),
  request: text('X'),
  // These change nothing for one plain HTTP request with no progress meter.
  insecure: hidden(toggle('k')),
  globoff: hidden(toggle('g')),
  'no-buffer': hidden(toggle('N')),
  'no-progress-meter': hidden(toggle()),
  // These are known only so that their refusal can say why.
  header: hidden(repeated('H')),
  data: hidden(repeated('d')),
};

type CurlFlags = Flags<typeof curlFlags>;

const ADDRESS = /^(?:(http|telnet):\/\/)?([\w.-]+)(?::(\d+))?(\/.*)?$/s;

/** Answers a curl command from what BusyBox's wget and nc measure. */
export const curl: EquivalentPlanner = (words, execTarget) => {
  const { flags, args, rest } = parseFlags('curl', words, curlFlags);
  const [, scheme, host, port = '80', path = '/'] = ADDRESS.exec(args[0] ?? '') ?? [];
  if (!host || args.length + rest.length > 1)
    refuse('curl takes one http address here: curl -i http://{example.service}:{example.serverPort}{example.path}');
  if (flags.data || flags.header || (flags.request ?? 'GET') !== 'GET')
    refuse("curl sends only a plain GET here. Another method, a body or a header could change the app's data.");
  if (![flags.output, flags['dump-header']].every((file) => [undefined, '-', '/dev/null'].includes(file)))
    refuse('curl writes no files here. Leave the flag out, or give it - or /dev/null.');
  const seconds = timeLimit(flags);
  if (scheme === 'telnet') return portCheck(host, port, execTarget);

  const shortHost = sandboxHost(host, execTarget);
  const address: HttpAddress = { host, port: checkPort(port), path: checkPath('curl', path, execTarget) };
  const isSingle = isOwnApp(execTarget);
  return {
    uses: isSingle ? 'nc' : 'wget',
    async answer(run, source) {
      const isLive = source === 'live';
      const waited = isLive ? seconds : limits.networkSeconds;
      const sent = isLive ? address : { ...address, host: shortHost };
      const outcome = isSingle
        ? readSingleRequest(await run(singleRequest(sent, waited)), address)
        : await fetchInPod(sent, run, waited);
      // A recording holds this request as one to localhost, which may have gone over IPv6.
      const ip = outcome.ip && host === '127.0.0.1' ? host : outcome.ip;
      const printed = printCurl(address, { ...outcome, ip }, flags);
      const isTimeout = outcome.failure === 'timeout';
      const asked = Math.min(...[flags['max-time'], flags['connect-timeout']].map((each) => Number(each) || waited));
      const remarks = [
        ...(isSingle ? singleRequestNotes(outcome) : []),
        isTimeout && `No answer${ip ? '' : ' from DNS'} in ${waited} s, so the bot stopped waiting.`,
        !isTimeout && asked < waited && `The time limit was ${waited} s, not ${asked} s.`,
      ];
      return { ...printed, notes: [...printed.notes, ...remarks.filter((remark) => remark !== false)] };
    },
  };
};

/** In whole seconds, and never above the bot's own limit. As in curl, 0 means none. */
function timeLimit(flags: CurlFlags): number {
  for (const name of ['max-time', 'connect-timeout'] as const) {
    const value = flags[name] ?? '0';
    if (!/^\d+(\.\d+)?$/.test(value)) refuse(`--${name} takes a number of seconds, not "${value}".`);
  }
  return Math.min(Math.ceil(Number(flags['max-time'])) || limits.networkSeconds, limits.networkSeconds);
}

/** `curl -v telnet://HOST:PORT` is how people try a port where there is no nc. It prints nc's own words. */
function portCheck(host: string, port: string, execTarget: ExecTarget): Equivalent {
  const planned = nc(['-zvv', host, port], execTarget);
  return { uses: 'nc', answer: (run, source) => runPlan(planned, run, source) };
}
