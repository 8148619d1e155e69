import { KubedrillError } from '../common/errors.ts';
import type { Session } from './command.ts';
import { type FlagSpec, type Flags, hidden, integer, text, toggle } from './line/flags.ts';

/**
 * Flags that tune the kubectl program itself.
 * They are accepted and ignored, since people have them in their runbooks.
 */
const withoutEffect = {
  v: hidden(integer('v')),
  vmodule: hidden(text()),
  'log-flush-frequency': hidden(text()),
  'disable-compression': hidden(toggle()),
  'match-server-version': hidden(toggle()),
  'warnings-as-errors': hidden(toggle()),
};

export const globalFlags = { namespace: text('n'), 'request-timeout': text(), ...withoutEffect };
export const allNamespacesFlag = { 'all-namespaces': toggle('A') };

/** Flags that would change where a request goes or who sends it. */
const REDIRECTING =
  /^(--(raw|server|kubeconfig|kuberc|context|cluster|user|username|password|token|as|as-group|as-uid|as-user-extra|certificate-authority|client-certificate|client-key|insecure-skip-tls-verify(-backend)?|tls-server-name|cache-dir|profile-output)(?==|$)|-s(?=$|=|http))/;

export function refuseRedirection(words: string[], ownFlags: object = {}): void {
  for (const word of words) {
    if (word === '--') return;
    const flag = REDIRECTING.exec(word)?.[0];
    if (flag && !Object.hasOwn(ownFlags, flag.slice(2))) {
      const alternative = flag === '--as' ? ' To check an account\'s rights, use "auth can-i ... --as".' : '';
      throw new KubedrillError(
        'refused',
        `${flag} is not allowed: commands go to the sandbox, as the bot, and nowhere else.${alternative}`,
      );
    }
  }
}

const NO_FILES = 'There are no files here. Name the objects, or select them with -l.';
const UNAVAILABLE: [name: string, short: string, why: string][] = [
  ['filename', 'f', NO_FILES],
  ['kustomize', 'k', NO_FILES],
  ['recursive', 'R', NO_FILES],
  ['local', '', NO_FILES],
  ['resolve', '', 'To see the values that a pod has, use: exec {example.workload} -- env'],
];

/** Refuses kubectl flags that cannot work in chat, and says why. The usual unknown-flag error would not. */
export function refuseUnavailable(words: string[], own: FlagSpec): void {
  const typed = words
    .slice(0, words.includes('--') ? words.indexOf('--') : undefined)
    .map((word) => word.split('=')[0]);
  for (const [name, short, why] of UNAVAILABLE) {
    const isFree = short !== '' && !Object.values(own).some((flag) => flag.short.includes(short));
    const flag = typed.find((word) => word === `--${name}` || (isFree && word === `-${short}`));
    if (flag && !Object.hasOwn(own, name))
      throw new KubedrillError('usage', `${flag} is not available in chat. ${why}`);
  }
}

export function otherNamespaceError(namespace: string, advice: string): KubedrillError {
  return new KubedrillError('refused', `The bot stays in the sandbox, so "${namespace}" is out of reach. ${advice}`);
}

export function applyGlobalFlags(
  { cluster, out }: Session,
  flags: Flags<typeof globalFlags & typeof allNamespacesFlag>,
): void {
  if (flags.namespace !== undefined && flags.namespace !== cluster.namespace) {
    throw otherNamespaceError(flags.namespace, `Leave out -n, or use -n ${cluster.namespace}.`);
  }
  if (flags['all-namespaces']) out.note(`-A shows only the sandbox, ${cluster.namespace}.`);
  if (flags['request-timeout']) out.note('--request-timeout has no effect: the bot sets its own time limits.');
  for (const name of Object.keys(withoutEffect)) {
    if (Object.hasOwn(flags, name)) out.note(`--${name} has no effect: the bot is not the kubectl program.`);
  }
}
