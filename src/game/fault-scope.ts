import { type App, componentNames } from '../app/app.ts';
import type { Scenario } from '../catalog/drill.ts';

/** The part of the app that a drill breaks, or that its fix changes. */
export interface FaultScope {
  components: Set<string>;
  /** The words that name objects in the drill's own commands. */
  names: Set<string>;
}

/** The component that an object belongs to. A workload has its name, and what the workload creates begins with it. */
export function componentOf(app: App, objectName: string): string | undefined {
  return componentNames(app)
    .filter((component) => objectName === component || objectName.startsWith(`${component}-`))
    .sort((a, b) => b.length - a.length)[0];
}

/** The words before a command's first flag, quote or assignment. A drill uses `exec` to wait, so that names nothing. */
function targetsOf(line: string): string[] {
  if (line.startsWith('exec ')) return [];
  const [targets = ''] = line.split(/\s(?:-|['"]|\S+=)/);
  return targets.split(/[\s/]+/);
}

export function faultScopeOf({ app, victim, involves, inject, fix }: Scenario): FaultScope {
  const names = [...inject, ...fix].flatMap(targetsOf);
  const components = [victim, ...involves, ...names.map((name) => componentOf(app, name))];
  return { components: new Set(components.filter((name) => name !== undefined)), names: new Set(names) };
}
