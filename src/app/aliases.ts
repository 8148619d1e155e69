import type { App } from './app.ts';
import { containersOf, servicesOf, workloadOf } from './workloads.ts';

/** Names of images and containers that say nothing of which component is meant. */
const GENERIC =
  /^(app|application|main|server|service|svc|container|http|pod|node|python|ruby|golang|java|openjdk|php|dotnet|alpine|busybox|debian|ubuntu|headless|primary|master|v\d+)$/;

type Named = Pick<App, 'name' | 'objects'>;

/** What people call a database, by the name of its image. */
const DATABASE_NAMES: [RegExp, string[]][] = [
  [/^(postgres(ql)?|postgis|timescaledb)$/, ['postgres', 'postgresql', 'pg', 'database', 'db']],
  [/^(mysql|mariadb|percona)/, ['mysql', 'database', 'db']],
  [/^mongo(db)?$/, ['mongo', 'mongodb', 'database', 'db']],
];

/** The words that most workloads begin with, as Helm gives them the name of the release. Empty if there are none. */
export function sharedPrefix(components: string[]): string {
  const prefixes = components.flatMap((name) => [...name.matchAll(/-/g)].map(({ index }) => name.slice(0, index + 1)));
  const shared = prefixes.filter((prefix) => {
    const count = components.filter((name) => `${name}-`.startsWith(prefix)).length;
    return count > 1 && count > components.length / 2;
  });
  return shared.sort((a, b) => b.length - a.length)[0] ?? '';
}

/** Its own name, those of its Services, its container's and its image's: from the strongest claim to the weakest. */
function namesOf(app: Named, component: string, prefix: string): string[][] {
  const workload = workloadOf(app, component);
  const [main] = containersOf(workload);
  // A CronJob on a database's image is only its client.
  const image = (workload?.kind !== 'CronJob' && /([^/:@]+)(:[^/]*)?(@.*)?$/.exec(main?.image ?? '')?.[1]) || '';
  const shortened = (name: string): string =>
    name
      .slice(name.startsWith(prefix) ? prefix.length : 0)
      // `helm template` calls the release release-name.
      .replace(new RegExp(`^(release-name-|(.+-)?${app.name}-)+`), '')
      .replace(/(?<=.{3})-?(service|deployment)$|-(svc|headless|v\d+)$/, '');
  const ofDatabase = DATABASE_NAMES.find(([pattern]) => pattern.test(image))?.[1] ?? [];
  const services = servicesOf(app, component).map(({ metadata }) => metadata.name);
  return [[component], services, [main?.name ?? ''], [image], ofDatabase].map((names) =>
    [...new Set([...names, ...names.map(shortened)])].filter(
      (name) => /^[a-z][a-z0-9-]+$/.test(name) && !GENERIC.test(name),
    ),
  );
}

/** What else people would call each component. A name goes to the strongest claim, and to nobody if two are equal. */
export function deriveAliases(app: Named, components: string[]): Map<string, string[]> {
  const prefix = sharedPrefix(components);
  const claims = components.map((component) => namesOf(app, component, prefix));
  const aliases = components.map((): string[] => []);
  const taken = new Set([app.name, prefix.slice(0, -1), ...components]);
  for (const strength of claims[0]?.keys() ?? []) {
    const names = claims.map((claim) => claim[strength]?.filter((name) => !taken.has(name)) ?? []);
    const isUnique = (name: string): boolean => names.filter((each) => each.includes(name)).length === 1;
    for (const [index, own] of names.entries()) aliases[index]?.push(...own.filter(isUnique));
    for (const name of names.flat()) taken.add(name);
  }
  return new Map(components.map((component, index) => [component, aliases[index] ?? []]));
}
