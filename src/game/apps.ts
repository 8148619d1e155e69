import type { App } from '../app/app.ts';
import type { AppCatalog } from '../catalog/catalog.ts';
import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';

/** The apps that one bot serves. */
export class Apps {
  /** The built-in app comes first. */
  readonly all: AppCatalog[];
  /** The app of a command that names none. */
  readonly default: AppCatalog;

  constructor(builtIn: AppCatalog, own: AppCatalog[] = [], defaultName = builtIn.app.name) {
    this.all = [builtIn, ...own];
    this.default = this.named(defaultName);
  }

  get names(): string[] {
    return this.all.map(({ app }) => app.name);
  }

  named(name: string): AppCatalog {
    const found = this.#find(name);
    if (found) return found;
    throw new KubedrillError(
      'usage',
      `No app is called "${name.slice(0, 40)}".${didYouMean(name, this.names)} The apps are ${this.names.join(', ')}. KUBEDRILL_APPS adds more.`,
    );
  }

  /**
   * The app that the words name, and the other words. The first word that is an app's name picks the app, even if a
   * drill or a topic has that name too. A later one is a filter.
   */
  pick(words: string[]): { catalog: AppCatalog; rest: string[] } {
    const at = words.findIndex((word) => this.#find(word));
    return { catalog: this.#find(words[at] ?? '') ?? this.default, rest: words.filter((_, index) => index !== at) };
  }

  #find(name: string): AppCatalog | undefined {
    return this.all.find(({ app }) => app.name === name.toLowerCase());
  }
}

/** A `/drill` command for a message. It names the app, unless that is the built-in one. */
export function commandFor(
  command: 'start' | 'list',
  app: Pick<App, 'name' | 'isBuiltIn'>,
  ...words: string[]
): string {
  return `\`${['/drill', command, ...(app.isBuiltIn ? [] : [app.name]), ...words].join(' ')}\``;
}

/** The same for `kubedrill verify`. */
export function verifyCommand({ name, isBuiltIn }: App, ...words: string[]): string {
  return `\`${['kubedrill verify', ...(isBuiltIn ? [] : ['--app', name]), ...words].join(' ')}\``;
}
