import { type App, componentNames } from '../app/app.ts';

/** What people call each of the app's components, as a vocabulary list. */
export function componentPhrases({ components }: App): Record<string, string> {
  return Object.fromEntries(
    Object.entries(components).map(([name, { aliases }]) => [
      name,
      [name.replace(/[.-]/g, ' '), ...aliases].join(', '),
    ]),
  );
}

/** Matches the name of any component, inside a larger regular expression. */
export function componentPattern(app: App): string {
  return componentNames(app)
    .map((name) => name.replaceAll('.', '\\.'))
    .join('|');
}
