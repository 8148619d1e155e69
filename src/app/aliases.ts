import type { App } from './app.ts';
import { containersOf, servicesOf, workloadOf } from './workloads.ts';

/** Names of images and containers that say nothing of which component is meant. */
const GENERIC =
  /^(app|application|main|server|service|svc|container|http|pod|node|python|ruby|golang|java|openjdk|php|dotnet|alpine|busybox|debian|ubuntu|headless|primary|master)$/;

type Named = Pick<App, 'name' | 'objects'>;

/** Its own name, those of its Services, its container's and its image's: from the strongest claim to the weakest. */
function namesOf(app: Named, component: string): string[][] {
  const [main] = containersOf(workloadOf(app, component));
  const image = /([^/:@]+)(:[^/]*)?(@.*)?$/.exec(main?.image ?? '')?.[1] ?? '';
  const shortened = (name: string): string =>
    name
      // Helm puts the release's name in front, and `helm template` calls the release release-name.
      .replace(new RegExp(`^((release-name|${app.name})-)+`), '')
      .replace(/(?<=.{3})-?(service|deployment)$|-(svc|headless|v\d+)$/, '');
  const services = servicesOf(app, component).map(({ metadata }) => metadata.name);
  return [[component], services, [main?.name ?? ''], [image]].map((names) =>
    [...new Set([...names, ...names.map(shortened)])].filter(
      (name) => /^[a-z][a-z0-9-]+$/.test(name) && !GENERIC.test(name),
    ),
  );
}

/** What else people would call each component. A name goes to the strongest claim, and to nobody if two are equal. */
export function deriveAliases(app: Named, components: string[]): Map<string, string[]> {
  const claims = components.map((component) => namesOf(app, component));
  const aliases = components.map((): string[] => []);
  const taken = new Set([app.name, ...components]);
  for (const strength of claims[0]?.keys() ?? []) {
    const names = claims.map((claim) => claim[strength]?.filter((name) => !taken.has(name)) ?? []);
    const isUnique = (name: string): boolean => names.filter((each) => each.includes(name)).length === 1;
    for (const [index, own] of names.entries()) aliases[index]?.push(...own.filter(isUnique));
    for (const name of names.flat()) taken.add(name);
  }
  return new Map(components.map((component, index) => [component, aliases[index] ?? []]));
}
