import { type App, componentNames } from '../app/app.ts';
import type { Cause, Reading } from './cause.ts';
import { createLexicon, type Lexicon, wordingsOf } from './lexicon.ts';
import { createNameFinder, type NameMention, replaceNames, standInOf, withStandIns } from './own-names.ts';
import type { PrintedOutput } from './printed-output.ts';
import { createReader, type Verdict } from './reader.ts';
import { maxOffered } from './shortlist.ts';

/** The causes of a text that was read twice: with some words as components' names, and with them as ordinary words. */
function agreedCauses(asNames: Verdict, asWords: Verdict): string[] {
  const [cause, another] = asNames.causes;
  // A name that is read as a word often adds doubt. Only if it points elsewhere is the player asked.
  if (cause && !another && (asWords.causes.includes(cause) || asWords.causes.length === 0)) return [cause];
  const offered = new Set([
    ...(asWords.causes.length === 1 ? asWords.causes : []),
    ...asNames.causes,
    ...asWords.causes,
  ]);
  for (const { cause: next } of asWords.ranked) if (offered.size === 1) offered.add(next.id);
  return [...offered].slice(0, maxOffered);
}

/** Whether the words are a name here. In "the cache grows for ever", they are a part of the cause. */
function isName({ typed, isDoubtful }: NameMention, { ranked }: Verdict, causes: string[], lexicon: Lexicon): boolean {
  const concepts = lexicon(typed.replace(/ (?:service|svc)$/i, '')).flatMap((sense) => sense.concepts);
  const meant = ranked.filter(({ cause }) => causes.includes(cause.id));
  return !isDoubtful && !meant.some(({ affinity }) => concepts.some(({ name }) => affinity.has(name)));
}

/** Reads a diagnosis about a team's app. Where a name could be misread, it asks, since asking costs no points. */
export function createOwnAppJudge(
  app: App,
  causes: readonly Cause[],
): (text: string, printed?: PrintedOutput) => Reading {
  const standIns = withStandIns(app);
  const lexicon = createLexicon(standIns, wordingsOf(causes));
  const findNames = createNameFinder(app, lexicon);
  const withAllNames = (text: string): string => replaceNames(app, text, findNames(text));
  const withClearNames = (text: string): string =>
    replaceNames(
      app,
      text,
      findNames(text).filter(({ isAlsoWord }) => !isAlsoWord),
    );
  const renamed = causes.map((cause) => ({
    ...cause,
    victims: cause.victims.map((victim) => standInOf(app, victim)),
    says: cause.says.map((wording) => (wording.includes('`') ? wording : withClearNames(wording))),
  }));
  const read = createReader(standIns, renamed, lexicon, app);
  const victimOf = ({ victim }: Verdict): string | null =>
    componentNames(app).find((name) => standInOf(app, name) === victim) ?? null;

  return (text, printed) => {
    const asNames = read(text, { printed, rename: withAllNames });
    const victim = victimOf(asNames);
    const unclear = findNames(text).filter(({ isAlsoWord }) => isAlsoWord);
    // A name alone answers "which component?".
    if (unclear.length === 0 || unclear[0]?.typed === text.trim())
      return { causes: asNames.causes, victim, ...(asNames.remark && { remark: asNames.remark }) };

    const asWords = read(text, { printed, rename: withClearNames });
    const agreed = agreedCauses(asNames, asWords);
    const isAgreed =
      victim === victimOf(asWords) ||
      (asWords.victim === null &&
        unclear.every((mention) => mention.component !== victim || isName(mention, asWords, agreed, lexicon)));
    const remark = asNames.remark === 'pasted' || asNames.remark === asWords.remark ? asNames.remark : undefined;
    return { causes: agreed, victim: isAgreed ? victim : null, ...(remark && { remark }) };
  };
}
