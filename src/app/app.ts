import type * as z from 'zod';
import { type Kind, kinds } from '../cluster/kinds.ts';
import type { KubeObject } from '../cluster/objects.ts';
import type { appSchema } from './schema.ts';

export const APP_FILE = 'app.yaml';
export const SYMPTOMS = ['errors', 'slow', 'backlog', 'blip', 'unconfirmed'] as const;

/** The kinds that a component can be. */
export const WORKLOAD_KINDS: Kind[] = [kinds.deployments, kinds.statefulSets, kinds.cronJobs];

/** What customers see. It chooses the page, and must be true before the page goes out. */
export type Symptom = (typeof SYMPTOMS)[number];

/** The fields of `app.yaml`. schema.ts describes each one. */
export type AppDescription = z.infer<typeof appSchema>;

export type Component = AppDescription['components'][string] & {
  /** A label selector that finds its pods and no others. */
  selector: string;
  needsRoot: boolean;
};

/** One request that the synthetic customer of a team's app makes. */
export interface AppCheck {
  url: string;
  status?: number | undefined;
  contains?: string | undefined;
}

/** What drills are played on: a folder of manifests, and its `app.yaml`. */
export interface App extends AppDescription {
  folder: string;
  /** False for a team's own app. */
  isBuiltIn: boolean;
  components: Record<string, Component>;
  checks: AppCheck[];
  /** Its manifests, with the synthetic customer's. */
  objects: KubeObject[];
}

export type Noise = NonNullable<App['noise']>;
export type HarmlessChange = Noise['changes'][number];

/** The change-cause of the one harmless change that any app can get: the node selector that node drills use. */
export const NODE_POOL_CAUSE = 'Move to the shared node pool';

export function componentNames({ components }: App): string[] {
  return Object.keys(components);
}

/** The components that a player is asked to choose from. The synthetic customer is not a suspect. */
export function suspectsIn(app: App): string[] {
  return componentNames(app).filter((name) => name !== app.customer.component);
}

/** What a component calls, directly or through others. */
export function dependenciesOf({ components }: App, name: string): string[] {
  const found = new Set(components[name]?.calls);
  for (const each of found) for (const callee of components[each]?.calls ?? []) found.add(callee);
  return [...found];
}

/** The app's title at the start of a sentence. */
export function capitalTitle({ title }: Pick<App, 'title'>): string {
  return title.charAt(0).toUpperCase() + title.slice(1);
}

/** Messages write `{example.server}` where they show a command to try, and get one of the app's own names. */
export function fillExamples(text: string, { examples }: App): string {
  return text.replace(/\{example\.(\w+)\}/g, (whole, name: keyof App['examples']) =>
    Object.hasOwn(examples, name) ? examples[name] : whole,
  );
}
