import type { Concept, Sense } from './dictionary.ts';
import { resolveNegation } from './negation.ts';
import { trouble } from './vocabulary/symptoms.ts';

export interface Clause {
  /** What the clause claims, in the order in which it was said. */
  claimed: Concept[];
  /** What it sets aside: "not memory", "DNS is fine". */
  ruledOut: Concept[];
  /** Whether it tells what follows from the cause: before a "because", after a "so". */
  isEffect: boolean;
  /** Whether it is offered as one of several possibilities. */
  isGuess: boolean;
  /** Whether a "but" follows it. */
  isConcession: boolean;
}

interface ClauseSpan {
  /** The connective that leads into it. */
  opener: Sense['grammar'];
  senses: Sense[];
}

/** Limits the work for one text, because each clause is ranked separately. */
const maxClauses = 40;

export function clauses(senses: readonly Sense[]): Clause[] {
  const found = spans(senses).slice(0, maxClauses);
  const isUndecided = senses.some(({ grammar }) => grammar === 'undecided');
  const said = found.map(({ opener, senses }, index) => {
    const closer = found[index + 1]?.opener;
    return {
      ...resolveNegation(senses),
      isEffect: opener === 'so' || closer === 'because',
      isGuess: isUndecided || opener === 'or' || closer === 'or' || senses.some(({ grammar }) => grammar === 'maybe'),
      isConcession: closer === 'but',
    };
  });
  return said.some(({ claimed }) => claimed.some(({ name }) => trouble.has(name))) ? said.map(withoutAllClear) : said;
}

/** Weakens "all good" in a text that also reports trouble: "a pod was deleted, all good now". */
function withoutAllClear(clause: Clause): Clause {
  const remark: Concept = { name: 'allClear', kind: 'symptom', isAmbiguous: true };
  return { ...clause, claimed: clause.claimed.map((concept) => (concept.name === remark.name ? remark : concept)) };
}

function spans(senses: readonly Sense[]): ClauseSpan[] {
  let current: ClauseSpan = { opener: undefined, senses: [] };
  const found = [current];
  for (const [place, sense] of senses.entries()) {
    if (!endsSpan(sense, current.senses, senses[place + 1])) {
      current.senses.push(sense);
    } else if (current.senses.some(({ grammar }) => grammar !== 'maybe')) {
      current = { opener: sense.grammar, senses: [] };
      found.push(current);
    } else if (sense.grammar !== 'pause') {
      current.opener = sense.grammar;
    }
  }
  return found;
}

function endsSpan({ grammar }: Sense, before: readonly Sense[], next: Sense | undefined): boolean {
  // "DNS and the endpoints are fine" is one statement, and so is "not memory or CPU".
  if (grammar === 'and')
    return before.some(
      ({ concepts, grammar }) => grammar || concepts.some(({ kind }) => kind !== 'thing' && kind !== 'component'),
    );
  if (grammar === 'or') {
    const isNegated = before.slice(-2).some((sense) => sense.grammar === 'not' || sense.grammar === 'no');
    const opensClaim = next?.concepts.some(({ name, kind }) => kind === 'state' || name === 'failing');
    return !isNegated || (before.at(-1)?.concepts[0]?.kind === 'thing' && opensClaim === true);
  }
  return grammar === 'pause' || grammar === 'but' || grammar === 'because' || grammar === 'so';
}
