import { isIPv4 } from 'node:net';
import type { Text } from '../texts.ts';

/** A word that may be a host name, with what its surroundings say about that. */
export interface Mention {
  host: string;
  index: number;
  port: number | undefined;
  /** It follows `://`, or the login of a URL. */
  isInUrl: boolean;
  /** Its variable, key or flag is one for addresses, such as `DB_HOST` or `--server`. */
  isLabelled: boolean;
  /** It is the whole value of a variable or an argument, and the label does not say that it is something else. */
  isAlone: boolean;
  isInComment: boolean;
}

const WORD = /[\w.-]+/g;
const LONGEST_HOST = 253;
/** How far back a label is looked for. A fixed distance keeps the time linear. */
const NEARBY = 80;
const ADDRESS_LABEL =
  /((host(name)?|addr(ess)?(es)?|server|ur[li]|endpoint|upstream|backend|broker|master|node|peer|seed|target|service|svc|_pass)s?["']?\s*[:=\s]\s*["'[]*|(^|\s)(-h|nslookup|ping|nc( -\w+( \d+)?)*)\s+)$/i;
const OTHER_LABEL =
  /(^|[_.-])(name|user(name)?|db|database|type|driver|engine|dialect|client|app|role|mode|id|prefix|store|schema|queue|topic|profiles?|password)$/i;

function mentionAt({ value, label, place }: Text, host: string, index: number): Mention {
  const near = value.slice(Math.max(0, index - NEARBY), index);
  const line = near.slice(near.lastIndexOf('\n') + 1);
  const after = value.slice(index + host.length, index + host.length + 7);
  const port = /^:(\d{1,5})\b/.exec(after)?.[1];
  // In a list such as "a,b", each item has the label of the whole.
  const isItem = index === line.length && /^([\w.:-]+, ?)*$/.test(line) && /^(:\d+)?(,|\s*$)/.test(after);
  const context = isItem ? `${label.slice(-NEARBY)} ` : line;
  return {
    host,
    index,
    port: port ? Number(port) : undefined,
    isInUrl:
      /:\/\/([^\s/@]*@|([\w.:-]+,)*)$/.test(line) &&
      !/^(:[^\s/@]*)?@/.test(value.slice(index + host.length, index + host.length + NEARBY)),
    isLabelled: !/^\s*[=(]|^:(\s|$)/.test(after) && ADDRESS_LABEL.test(context),
    isAlone:
      isItem &&
      place !== 'exec' &&
      label !== '' &&
      !OTHER_LABEL.test(label.slice(-NEARBY)) &&
      (place !== 'args' || label.startsWith('-')),
    isInComment: /^\s*(#|\/\/|;|--\s|\*|[<]!--)/.test(line) && place !== 'env',
  };
}

/** The words of a text that pass `isWanted`. That test is cheap, and spares most words the look around them. */
export function* mentionsIn(
  text: Text,
  isWanted: (word: string, next: string, last: string) => boolean,
): Generator<Mention> {
  for (const { 0: word, index } of text.value.matchAll(WORD)) {
    if (word.length > LONGEST_HOST) continue;
    const host = word.replace(/\.$/, '');
    if (isWanted(host, text.value.charAt(index + word.length), text.value.charAt(index - 1)))
      yield mentionAt(text, host, index);
  }
}

export function isLocal(host: string): boolean {
  return /^(localhost|0\.0\.0\.0|127\.\d+\.\d+\.\d+)$|\.localhost$/i.test(host);
}

const FILE_ENDING =
  /\.(js|ts|py|rb|go|sh|php|html?|css|json|ya?ml|xml|conf|cfg|ini|txt|log|pem|crt|key|sock|pid|jar|java|md)$/;

/** Whether a word has the form of an address that DNS or a router could find. */
export function isFullAddress(host: string): boolean {
  return isIPv4(host) || (/^([a-z0-9-]+\.)+[a-z]{2,}$/.test(host) && !FILE_ENDING.test(host));
}
