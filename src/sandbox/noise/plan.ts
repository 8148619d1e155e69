import { type App, dependenciesOf } from '../../app/app.ts';
import type { Scenario } from '../../catalog/drill.ts';
import type { Deployment } from '../../cluster/objects.ts';
import { type Random, shuffled } from '../../common/random.ts';

/** The chance that some component is released after the fault, so that the newest pod proves nothing. */
const AFTER = 0.9;
/** The chance for each other bystander, and for a component that the drill names, to be released before the fault. */
const BYSTANDER_BEFORE = 0.5;
const NAMED_BEFORE = 0.15;
/** A team's app may be large, and the page waits for these releases. */
const MOST_OWN_RELEASES = 2;

/** Lines that count on the app as its manifests have it: on a revision's number, or on a variable's place in the list. */
const EXPECTS_NO_HISTORY = /revision[= ]+\d|rollout history|generation|\benv[/[]-?\d/;
/** Commands whose output has more in it with noise. */
const SHOWS_NOISE = /\b(events?|ev|logs|describe|rs|replicasets?)\b/;

/** Whether a drill is played with noise. One that does not say is, unless noise could keep its own lines from working. */
export function takesNoise({ noise, inject, evidence, fix, mended }: Scenario): boolean {
  const checks = [...evidence, ...mended];
  const lines = [...inject, ...fix, ...checks.map(({ run }) => run)];
  const expectsQuiet = checks.some(({ run, lacks }) => lacks && SHOWS_NOISE.test(run));
  return noise ?? !(expectsQuiet || lines.some((line) => EXPECTS_NO_HISTORY.test(line)));
}

/** Which components get a harmless release, and when. */
export interface NoisePlan {
  /** The fault could touch these, so their releases must be over before it starts. */
  first: string[];
  /** These are still rolling out when the fault comes. */
  before: string[];
  after: string[];
}

/** Whether old and new pods can run side by side with no customer noticing. Of a team's app, only its manifest tells. */
export function canRollHarmlessly({ isBuiltIn, components, customer }: App, { metadata, spec }: Deployment): boolean {
  if (!Object.hasOwn(components, metadata.name) || metadata.name === customer.component) return false;
  const { containers = [], volumes = [] } = spec?.template.spec ?? {};
  const isStateless = spec?.strategy?.type !== 'Recreate' && !volumes.some((volume) => volume.persistentVolumeClaim);
  return isBuiltIn || (isStateless && containers.some(({ readinessProbe }) => readinessProbe));
}

export function planNoise(scenario: Scenario, releasable: string[], random: Random): NoisePlan {
  const { app, victim, involves, inject, evidence, fix, mended } = scenario;
  const words = [victim, ...involves, ...inject, ...fix, ...[...evidence, ...mended].map(({ run }) => run)].join(' ');
  const isNamed = (component: string): boolean => new RegExp(`\\b${component}\\b`).test(words);
  // The events are the only trace of a fault that heals itself, and a rollout's own events would pass for it.
  const mayGoFirst = releasable.filter((name) => isNamed(name) && (name !== victim || fix.length > 0));
  const [one, ...others] = shuffled(
    releasable.filter((name) => !isNamed(name)),
    random,
  );
  const sure = one === undefined ? [] : [one];
  const isAfter = random() < AFTER;
  const plan = {
    first: mayGoFirst.filter(() => random() < NAMED_BEFORE),
    before: [...(isAfter ? [] : sure), ...others.filter(() => random() < BYSTANDER_BEFORE)],
    after: isAfter ? sure : [],
  };
  if (app.isBuiltIn) return plan;
  // A team's pod may not start while what it calls is broken, and that would be a second fault.
  const needsVictim = (name: string): boolean => dependenciesOf(app, name).includes(victim ?? '');
  const early = [...plan.before, ...plan.after.filter(needsVictim)].slice(0, MOST_OWN_RELEASES);
  return { first: [...plan.first, ...early], before: [], after: plan.after.filter((name) => !needsVictim(name)) };
}
