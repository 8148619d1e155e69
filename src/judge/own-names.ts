import { sharedPrefix } from '../app/aliases.ts';
import { type App, componentNames, suspectsIn } from '../app/app.ts';
import { podTemplateOf, servicesOf, workloadOf } from '../app/workloads.ts';
import type { Lexicon } from './lexicon.ts';
import { phrases } from './phrases.ts';
import { createSpeller } from './spelling.ts';
import { aroundNames, everydayNames, kubernetesNames } from './vocabulary/names.ts';
import { plainText } from './words.ts';

// A team's component can have any name, even one that the vocabulary knows, such as "cache" or "registry". So the
// judge first finds the names in a text, and puts a made-up word, a stand-in, in the place of each.

/** One place where a text may name a component. */
export interface NameMention {
  from: number;
  until: number;
  /** Undefined if the words fit several components, or only name the other end of a call. */
  component: string | undefined;
  typed: string;
  /** The words also mean something else to the judge. */
  isAlsoWord: boolean;
  /** The words around it suggest that other meaning: "worker node", "as a result". */
  isDoubtful: boolean;
  /** It may be the other end of a call: "cannot resolve NAME", "the NAME password". */
  isCallee: boolean;
}

const LONGEST_NAME_IN_WORDS = 5;
const IDENTIFIER = /[\p{L}\p{N}]+(?:[-_.][\p{L}\p{N}]+)*/gu;
/** What follows a workload's name in the name of its pod, ReplicaSet or Job, or a Service's in a host name. */
const SUFFIX =
  /(?:-\d+|-(?=[a-z]*\d|[^aeiou]+(?:-|$))[a-z\d]{4,10}(?:-[a-z\d]{3,5})?|-(?:pods?|svc|service|deploy|deployment))(?:\..*)?$|\..*$/;
const CALLEE = 'k';

const joined = (words: string): string => words.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, '');

/** Only letters, so that no rule for numbers, typos or endings changes it. */
export function standInOf(app: App, component: string | undefined): string {
  const index = componentNames(app).indexOf(component ?? '') + 1;
  return `zq${[...String(index)].map((digit) => 'bcfhjlmprt'[Number(digit)]).join('')}x`;
}

/** The app with stand-ins for names. One more component stands for a name that must not be blamed. */
export function withStandIns(app: App): App {
  const components = [undefined, ...componentNames(app)].map((name) => {
    const standIn = standInOf(app, name);
    const calls = (app.components[name ?? '']?.calls ?? []).map((callee) => standInOf(app, callee));
    const rest = { isCommonWord: false, startOrder: 1, selector: '', needsRoot: false };
    return [standIn, { ...rest, calls, aliases: [`~${standIn}${CALLEE}`] }];
  });
  const customer = { ...app.customer, component: standInOf(app, app.customer.component) };
  return { ...app, customer, components: Object.fromEntries(components) };
}

/** The text with a stand-in for each of these mentions. */
export function replaceNames(app: App, text: string, mentions: readonly NameMention[]): string {
  return mentions.reduceRight((replaced, { from, until, component, typed, isCallee }) => {
    // "The cart service selects nothing" is about a Service, whatever the workload is called.
    const kept = / (?:service|svc)$/i.exec(typed)?.[0] ?? (/^allow-/i.test(typed) ? ' network policy' : '');
    return (
      replaced.slice(0, from) + standInOf(app, component) + (isCallee ? CALLEE : '') + kept + replaced.slice(until)
    );
  }, plainText(text));
}

/** Every way to write a component, without case and separators. Where two are alike, the one from the earlier list counts. */
function spellingsOf(app: App): Map<string, string | undefined> {
  const kindsOfName: ((component: string) => string[])[] = [
    (component) => [component],
    (component) => (app.components[component]?.aliases ?? []).flatMap(phrases).map(({ words }) => words.join('')),
    (component) => servicesOf(app, component).map(({ metadata }) => metadata.name),
    (component) =>
      (podTemplateOf(workloadOf(app, component))?.spec?.containers ?? []).flatMap(({ name }) =>
        everydayNames.has(name) ? [] : name,
      ),
  ];
  const spellings = new Map<string, string | undefined>();
  for (const namesOf of kindsOfName) {
    const all = componentNames(app).flatMap((component) => namesOf(component).map((name) => [joined(name), component]));
    for (const [name = '', component] of all) {
      const isShared = all.some(([other, owner]) => other === name && owner !== component);
      if (!spellings.has(name)) spellings.set(name, isShared ? undefined : component);
    }
  }
  return spellings;
}

/** Returns a function that finds the app's names in a text. The places are those in its `plainText`. */
export function createNameFinder(app: App, lexicon: Lexicon): (text: string) => NameMention[] {
  const spellings = spellingsOf(app);
  // The front end's Service often has the name of the whole app, or of its Helm release.
  const namesOfApp = [app.name, sharedPrefix(suspectsIn(app)).slice(0, -1)].filter(
    (name) => !Object.hasOwn(app.components, name),
  );
  const correct = createSpeller(spellings.keys());
  const isKnown = (words: string): boolean =>
    lexicon(words).some(({ concepts }) => concepts.length === 0 || concepts.some(({ kind }) => kind !== 'word'));

  /** One word may also be a pod, a host, a policy, a plural or a typo. */
  function spellingOfWord(typed: string): string | undefined {
    // A variable such as REDIS_HOST says nothing of where it is set.
    if (typed.includes('_') && typed === typed.toUpperCase()) return undefined;
    const word = typed.toLowerCase();
    const forms = [word, word.replace(/\..*/, ''), word.replace(SUFFIX, ''), word.replace(/^allow-/, '')];
    const exact = forms.map(joined).find((form) => spellings.has(form));
    if (exact || /\P{L}/u.test(word)) return exact;
    if (spellings.has(word.replace(/s$/, '')) && !everydayNames.has(word.slice(0, -1))) return word.slice(0, -1);
    const corrected = word.length > 4 ? correct(word) : undefined;
    return corrected && !isKnown(word) ? corrected : undefined;
  }

  function componentOf(typed: string, spelling: string): string | undefined {
    const component = Object.hasOwn(app.components, typed) ? typed : spellings.get(spelling);
    // "Cart service" may be the workload cart-service, or the Service of the workload cart.
    const shorter = joined(typed.replace(/ (?:service|svc)$/i, ''));
    return shorter !== joined(typed) && spellings.has(shorter) && spellings.get(shorter) !== component
      ? undefined
      : component;
  }

  function mentionAt(text: string, from: number, until: number, spelling: string): NameMention {
    const [before, typed, after] = [
      text.slice(Math.max(0, from - 40), from),
      text.slice(from, until),
      text.slice(until, until + 40),
    ];
    const isOtherEnd = aroundNames.beforeOtherEnd.test(before) || aroundNames.afterOtherEnd.test(after);
    const component = isOtherEnd ? undefined : componentOf(typed, spelling);
    const name = typed.replace(/ (?:service|svc)$/i, '');
    const isEveryday = everydayNames.has(name.toLowerCase()) || !!app.components[name]?.isCommonWord;
    const formsPhrase = (first = '', second = ''): boolean =>
      lexicon(`${first} ${second}`).length < lexicon(first).length + lexicon(second).length;
    const isInPhrase =
      name === typed &&
      (formsPhrase(/(?:\w+ )?\w+(?= $)/.exec(before)?.[0], name) || formsPhrase(name, /^ (\w+)/.exec(after)?.[1]));
    const isDoubtful =
      !aroundNames.kind.test(after) &&
      (isInPhrase ||
        (kubernetesNames.has(typed.toLowerCase()) && typed !== text.trim()) ||
        (isEveryday && name === typed && aroundNames.article.test(before)));
    const isWord = isKnown(name) && (name.includes(' ') || lexicon(name).length === 1);
    const isCallee = aroundNames.beforeCallee.test(before) || aroundNames.afterCallee.test(after);
    return {
      from,
      until,
      component,
      typed,
      isAlsoWord: isDoubtful || (isWord && !SUFFIX.test(typed)),
      isDoubtful,
      isCallee,
    };
  }

  function meansWholeApp(text: string, from: number, until: number): boolean {
    const [before, typed, after] = [text.slice(0, from), text.slice(from, until), text.slice(until)];
    const isService = /\b(?:service|svc)[ /]$/i.test(before.slice(-10)) || /^ (?:service|svc)\b/i.test(after);
    return namesOfApp.includes(typed.toLowerCase()) && !isService && typed !== text.trim();
  }

  /** The longest name that begins at the first of these words. */
  function nameAt(text: string, words: RegExpExecArray[]): NameMention | undefined {
    const from = words[0]?.index ?? 0;
    for (const last of words.toReversed()) {
      const until = last.index + last[0].length;
      const typed = text.slice(from, until);
      const spelling = last === words[0] ? spellingOfWord(typed) : /^[\w -]+$/.test(typed) ? joined(typed) : undefined;
      if (meansWholeApp(text, from, until)) return undefined;
      if (spelling !== undefined && spellings.has(spelling)) return mentionAt(text, from, until, spelling);
    }
    return undefined;
  }

  return (typed) => {
    const text = plainText(typed);
    const words = [...text.matchAll(IDENTIFIER)];
    const mentions: NameMention[] = [];
    for (const [at, { index, 0: word }] of words.entries()) {
      const isInPath =
        aroundNames.path.test(text.slice(Math.max(0, index - 20), index)) && text[index + word.length] !== ':';
      if (isInPath || index < (mentions.at(-1)?.until ?? 0)) continue;
      const mention = nameAt(text, words.slice(at, at + LONGEST_NAME_IN_WORDS));
      if (mention) mentions.push(mention);
    }
    return mentions;
  };
}
