import type { Scenario } from '../../catalog/drill.ts';
import { kinds } from '../../cluster/kinds.ts';
import { componentOf, componentsOf } from '../fault-scope.ts';
import { printsAnything } from './printed.ts';
import type { Scene } from './shows.ts';
import { eventsAmong, type Observation } from './view.ts';

/** Whether figures for CPU and memory, from `top` or a graph, can show the cause. */
export function isAboutUsage({ inject, evidence }: Scenario): boolean {
  return /cpu|memory|oom/i.test(JSON.stringify([inject, evidence]));
}

/**
 * Whether a command takes a close look at what is broken. A drill lists only the shortest way to its cause, and the
 * cause can also be read from a spec, an old revision or a failed request. A list of pods shows only the symptom.
 */
export function inspects(observation: Observation, { scenario, scope }: Scene): boolean {
  const { verb, format, seen, reads, typed } = observation;
  // `edit` shows the object in an editor, not in its output.
  if (format === 'name' || !(verb === 'edit' || printsAnything(observation))) return false;
  const isBroken = (name = ''): boolean =>
    !scenario.victim ||
    scope.names.has(name) ||
    componentsOf(scenario.app, name).some((component) => scope.components.has(component));
  if (reads.texts.length > 0 || reads.checkedAccess)
    return [...reads.texts.map(({ pod }) => pod), ...typed.split(/[^\w-]+/)].some(isBroken);
  if (eventsAmong(seen).some(({ type, involvedObject }) => type === 'Warning' && isBroken(involvedObject.name)))
    return true;
  return seen.some(({ kind, object: { metadata } }) => {
    if (kind === kinds.events) return false;
    if (kind === kinds.nodes) return scenario.needs.includes('node') || (!scenario.victim && format === 'describe');
    if (!isBroken(metadata.name)) return false;
    if (verb.startsWith('top')) return isAboutUsage(scenario);
    // The usual table of a quota or a policy has its settings. That of a component's own objects has only their state.
    if (format === 'table') return scope.names.has(metadata.name) && !componentOf(scenario.app, metadata.name);
    if (format === 'wide') return kind !== kinds.pods;
    return format !== 'other' || ['rollout history', 'set env', 'edit'].includes(verb);
  });
}
