import type { App } from './app.ts';
import { containersOf, servicesOf, workloadOf } from './workloads.ts';

/** Names of images and containers that say nothing of which component is meant. */
const GENERIC =
  /^(app|application|main|server|service|svc|container|http|pod|node|python|ruby|golang|java|openjdk|php|dotnet|alpine|busybox|debian|ubuntu|headless|primary|master)$/;

type Named = Pick<App, 'name' | 'objects'>;

function namesOf(app: Named, component: string): string[] {
  const [main] = containersOf(workloadOf(app, component));
  const image = /([^/:@]+)(:[^/]*)?(@.*)?$/.exec(main?.image ?? '')?.[1] ?? '';
  const names = [
    component,
    ...servicesOf(app, component).map(({ metadata }) => metadata.name),
    main?.name ?? '',
    image,
  ];
  const shortened = names.map((name) =>
    name
      // Helm puts the release's name in front, and `helm template` calls the release release-name.
      .replace(new RegExp(`^((release-name|${app.name})-)+`), '')
      .replace(/(?<=.{3})-?(service|deployment)$|-(svc|headless|v\d+)$/, ''),
  );
  return [...new Set([...names, ...shortened])].filter((name) => /^[a-z][a-z0-9-]+$/.test(name) && !GENERIC.test(name));
}

/** What else people would call each component: its Service, its container, its image or a short name. Each fits only one. */
export function deriveAliases(app: Named, components: string[]): Map<string, string[]> {
  const candidates = components.map((component) => namesOf(app, component));
  const taken = [app.name, ...components];
  const isUnique = (name: string): boolean =>
    !taken.includes(name) && candidates.filter((names) => names.includes(name)).length === 1;
  return new Map(components.map((component, index) => [component, candidates[index]?.filter(isUnique) ?? []]));
}
