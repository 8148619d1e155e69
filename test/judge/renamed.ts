import type { LabelledSentence } from '../../scripts/judge/labelled-sentences.ts';

/** For each test app, the components that take the parts of the shop's web, api, worker and db. */
export const CASTS = {
  voting: { web: 'vote', api: 'result', worker: 'worker', db: 'db' },
  boutique: { web: 'frontend', api: 'cartservice', worker: 'adservice', db: 'redis-cart' },
  ledger: { web: 'edge-proxy', api: 'ledger-v2', worker: 'ledger-v2-sync', db: 'pg-15' },
};

const PARTS = {
  web: /\b(?:web|front[ -]?end|store ?front|website|ui)\b/gi,
  api: /(?<!\b(?:kube|kubernetes|k8s|cluster|registry|eviction)[ -])\b(?:api|back[ -]?end)\b(?![ -]?server)/gi,
  worker: /\b(?:worker|fulfiller)\b(?! nodes?)/gi,
  db: /\b(?:db|database|postgres(?:ql)?|pg|psql)\b/gi,
};

/** Answers about the shop, with another app's names. Those about a part that the app lacks are left out. */
export function renamed(samples: readonly LabelledSentence[], cast, causes): LabelledSentence[] {
  const anyPart = new RegExp(
    Object.values(PARTS)
      .map(({ source }) => `(${source})`)
      .join('|'),
    'gi',
  );
  const rename = (_, ...found) => cast[Object.keys(PARTS)[found.findIndex(Boolean)]];
  return samples
    .filter(({ victims }) => victims.every((victim) => victim === null || victim in cast))
    .map(({ expected, text, victims }) => ({
      expected: causes.find(({ basedOn }) => basedOn === expected)?.id ?? expected,
      text: text.replace(anyPart, rename),
      victims: victims.map((victim) => victim && cast[victim]),
    }));
}
