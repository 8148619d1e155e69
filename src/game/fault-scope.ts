import { type App, componentNames } from '../app/app.ts';
import { servicesOf } from '../app/workloads.ts';
import type { Scenario } from '../catalog/drill.ts';
import { type Kind, kinds } from '../cluster/kinds.ts';

/** The part of the app that a drill breaks, or that its fix changes. */
export interface FaultScope {
  components: Set<string>;
  /** The words that name objects in the drill's own commands. */
  names: Set<string>;
}

/** The kinds whose objects are named after a Service. */
const SERVICE_KINDS: Kind[] = [kinds.services, kinds.endpoints, kinds.endpointSlices];

/** The longest of the names that an object has, or that its own name begins with. */
function ownerName(names: string[], objectName: string): string | undefined {
  return names
    .filter((name) => objectName === name || objectName.startsWith(`${name}-`))
    .sort((a, b) => b.length - a.length)[0];
}

/**
 * The components that an object belongs to. A workload has its component's name, and what it creates begins with that
 * name. A Service can have any name, and belongs to all that it selects. With no `kind`, the name decides which it is.
 */
export function componentsOf(app: App, objectName: string, kind?: Kind): string[] {
  const workload = ownerName(componentNames(app), objectName);
  if (kind ? !SERVICE_KINDS.includes(kind) : workload === objectName) return workload ? [workload] : [];
  const services = componentNames(app).flatMap((component) =>
    servicesOf(app, component).map(({ metadata: { name } }) => ({ name, component })),
  );
  const names = services.map(({ name }) => name);
  const service = kind || !workload ? ownerName(names, objectName) : objectName;
  const selected = services.filter(({ name }) => name === service).map(({ component }) => component);
  return selected.length > 0 || !workload ? selected : [workload];
}

export function componentOf(app: App, objectName: string, kind?: Kind): string | undefined {
  return componentsOf(app, objectName, kind)[0];
}

/** The words before a command's first flag, quote or assignment. A drill uses `exec` and `sleep` to wait, so they name nothing. */
function targetsOf(line: string): string[] {
  if (/^(exec|sleep) /.test(line)) return [];
  const [targets = ''] = line.split(/\s(?:-|['"]|\S+=)/);
  return targets.split(/[\s/]+/);
}

export function faultScopeOf({ app, victim, involves, inject, fix }: Scenario): FaultScope {
  const names = [...inject, ...fix].flatMap(targetsOf);
  const components = [victim, ...involves, ...names.flatMap((name) => componentsOf(app, name))];
  return { components: new Set(components.filter((name) => name !== undefined)), names: new Set(names) };
}
