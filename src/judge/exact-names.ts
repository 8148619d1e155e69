import { type App, componentNames } from '../app/app.ts';
import type { Cause, Reading } from './cause.ts';
import { componentPhrases } from './components.ts';
import { phrases } from './phrases.ts';

/** A longer text cannot be an id or a title with a component. */
const maxCharacters = 300;

/** Reads a cause's exact id or title, with or without a component before or after it, as a picker sends them. */
export function createExactNameReader(app: App, causes: readonly Cause[]): (text: string) => Reading | undefined {
  const ids = new Map([
    ...causes.map(({ id, title }) => [normalized(title), id] as const),
    ...causes.map(({ id }) => [normalized(id), id] as const),
  ]);
  // A picker sends a component's own name, which no alias of another may take.
  const names = componentNames(app).map((victim) => ({ victim, alias: normalized(victim) }));
  const aliases = Object.entries(componentPhrases(app)).flatMap(([victim, list]) =>
    phrases(list).flatMap(({ words }) =>
      [normalized(words.join(' ')), words.join('')].map((alias) => ({ victim, alias })),
    ),
  );

  return (text) => {
    if (text.length > maxCharacters) return undefined;
    const typed = normalized(text);
    const id = ids.get(typed);
    if (id) return { causes: [id], victim: null };
    for (const { victim, alias } of [...names, ...aliases]) {
      const [id] = withoutComponent(typed, alias).flatMap((name) => ids.get(name) ?? []);
      if (id) return { causes: [id], victim };
    }
    return undefined;
  };
}

/** Removes the component from either end. A name can itself begin with one, as in "db-password db". */
function withoutComponent(typed: string, alias: string): string[] {
  const after = typed.startsWith(`${alias} `) ? [typed.slice(alias.length + 1)] : [];
  const before = typed.endsWith(` ${alias}`) ? [typed.slice(0, -alias.length - 1)] : [];
  return [...after, ...before.map((name) => name.replace(/ (?:on|in|for|at|of)(?: the)?$/, ''))];
}

/** A text without its case and punctuation. */
export function normalized(text: string): string {
  return (text.toLowerCase().match(/[\p{L}\p{N}]+/gu) ?? []).join(' ');
}
