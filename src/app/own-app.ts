import type { KubeObject, ResourceQuota } from '../cluster/objects.ts';
import { deriveAliases } from './aliases.ts';
import type { App, Component } from './app.ts';
import {
  ACCESS_LOG_FIGURES,
  addressSettings,
  customerOf,
  defaultExamples,
  defaultNoise,
  defaultOverview,
  defaultPages,
} from './defaults.ts';
import { asPracticeObject, CUSTOMER_CODE, customerDeployment } from './own-pods.ts';
import type { OwnAppFile } from './own-schema.ts';
import { podSelectorOf } from './pod-selector.ts';
import { APP_QUOTA, CUSTOMER, GENERATED_SECRET } from './reserved.ts';
import { isWorkload, servicesOf, workloadOf } from './workloads.ts';

/** A quota that drills and fixes may change. The sandbox's own quota is the real limit, and they cannot write that. */
const QUOTA: ResourceQuota = {
  apiVersion: 'v1',
  kind: 'ResourceQuota',
  metadata: { name: APP_QUOTA },
  spec: { hard: { pods: '250' } },
};

function componentsOf({ name: appName, components, checks }: OwnAppFile, objects: KubeObject[]): App['components'] {
  const names = Object.keys(components);
  const aliases = deriveAliases({ name: appName, objects }, names);
  const chosen = Object.values(components).flatMap((component) => component.aliases);
  const own = Object.entries(components).map(([name, component]): [string, Component] => {
    const derived = aliases.get(name)?.filter((alias) => !chosen.includes(alias)) ?? [];
    const selector = podSelectorOf(workloadOf({ objects }, name) as KubeObject, objects);
    return [name, { ...component, aliases: [...component.aliases, ...derived], selector }];
  });
  const behind = (host: string): string[] =>
    names.filter((name) => servicesOf({ objects }, name).some(({ metadata }) => metadata.name === host));
  const customer: Component = {
    aliases: ['synthetic customer'],
    isCommonWord: false,
    calls: [...new Set(checks.flatMap(({ url }) => behind(new URL(url).hostname)))],
    startOrder: Math.max(...own.map(([, { startOrder }]) => startOrder)) + 1,
    selector: `app=${CUSTOMER}`,
    needsRoot: false,
  };
  return { [CUSTOMER]: customer, ...Object.fromEntries(own) };
}

/** Makes a whole app of a team's files: adds the synthetic customer, and works out what `app.yaml` leaves out. */
export function completeOwnApp(file: OwnAppFile, written: KubeObject[], folder: string): App {
  const { name, title = name, checks, fixes } = file;
  const objects = [
    ...written.map((object) =>
      asPracticeObject(object, isWorkload(object) && !!file.components[object.metadata.name]?.needsRoot),
    ),
    customerDeployment(checks),
    QUOTA,
  ];
  const parts = { name, title, checks, objects, components: componentsOf(file, objects) };
  return {
    ...parts,
    folder,
    isBuiltIn: false,
    overview: file.overview ?? defaultOverview(parts),
    customer: customerOf(file.slowMs),
    code: CUSTOMER_CODE,
    passwordSecrets: written.some(({ kind }) => kind === 'Secret') ? [GENERATED_SECRET] : [],
    logFigures: file.logFigures ?? ACCESS_LOG_FIGURES,
    pages: { ...defaultPages(parts), ...file.pages },
    fixes: { volumeMounts: [], correct: {}, ...fixes, settings: { ...addressSettings(parts), ...fixes?.settings } },
    noise: file.noise ?? defaultNoise(parts),
    examples: { ...defaultExamples(parts), ...file.examples },
  };
}
