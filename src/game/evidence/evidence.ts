import type { Check, Drill, Scenario } from '../../catalog/drill.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import { kinds } from '../../cluster/kinds.ts';
import { componentsOf, faultScopeOf } from '../fault-scope.ts';
import { healthyAppCheck } from './healthy-app.ts';
import { inspects } from './inspects.ts';
import type { Reads } from './reads.ts';
import { type Scene, shows } from './shows.ts';
import { type Observation, observe } from './view.ts';

/** What a command has added to what the team knows. */
export interface Findings {
  /** A command's id for each new piece of evidence. That can be an earlier command, whose piece counts only now. */
  pieces: number[];
  inspected: boolean;
}

/**
 * Follows which of the drill's pieces of evidence the team has seen.
 * Some pieces only rule something out, such as "the database is running". A healthy app prints those too, so they
 * count once the team has also seen a piece that it does not print. In a false alarm they are all that there is.
 */
export class EvidenceWatch {
  readonly #scene: Scene;
  readonly #passesWhenHealthy: (check: Check) => Promise<boolean>;
  readonly #unseen: Set<Check>;
  /** Pieces that were seen, but only in output that a healthy app prints too, with the command that showed them. */
  readonly #waiting = new Map<Check, number>();
  #healthyChecks: Promise<Check[]> | undefined;
  #hasSeenFault = false;

  constructor(scenario: Scenario, cluster: Cluster, drills: Drill[]) {
    this.#scene = { cluster, scenario, scope: faultScopeOf(scenario) };
    this.#passesWhenHealthy = healthyAppCheck(drills, scenario, cluster.namespace);
    this.#unseen = new Set(scenario.evidence);
  }

  async review(action: number, line: string, output: string, reads: Reads): Promise<Findings> {
    const observation = observe(line, output, reads);
    const isNew = async (check: Check): Promise<boolean> =>
      (await shows(check, observation, this.#scene)) && !(await this.#isHealthyLog(check, observation));
    const checks = [...this.#unseen];
    const verdicts = await Promise.all(checks.map(isNew));
    const shown = checks.filter((_, index) => verdicts[index]);
    const healthy = shown.length > 0 ? await this.#findHealthyChecks() : [];
    // Another command may have shown a piece meanwhile.
    for (const check of shown) if (this.#unseen.delete(check)) this.#waiting.set(check, action);
    this.#hasSeenFault ||= shown.some(
      (check) => !healthy.includes(check) || healthy.length === this.#scene.scenario.evidence.length,
    );
    const pieces = this.#hasSeenFault ? [...this.#waiting.values()] : [];
    if (this.#hasSeenFault) this.#waiting.clear();
    return { pieces, inspected: inspects(observation, this.#scene) };
  }

  #findHealthyChecks(): Promise<Check[]> {
    const { evidence } = this.#scene.scenario;
    this.#healthyChecks ??= Promise.all(evidence.map(this.#passesWhenHealthy)).then((passed) =>
      evidence.filter((_, index) => passed[index]),
    );
    return this.#healthyChecks;
  }

  /** Whether a sign of the fault was found only in the logs of other components, which always print it. */
  async #isHealthyLog(check: Check, { verb, reads }: Observation): Promise<boolean> {
    if (verb !== 'logs' || (await this.#findHealthyChecks()).includes(check)) return false;
    const { app } = this.#scene.scenario;
    const components = [...new Set(reads.texts.flatMap(({ pod }) => componentsOf(app, pod, kinds.pods)))];
    const selectors = components.flatMap((name) => app.components[name]?.selector ?? []);
    const named = [...check.run.split(/[\s=/]/), ...check.run.split(/[\s'"]/)];
    if ([...components, ...selectors].some((name) => named.includes(name))) return false;
    const passed = selectors.map((selector) =>
      this.#passesWhenHealthy({ ...check, run: `logs -l '${selector}' --tail=-1` }),
    );
    return (await Promise.all(passed)).includes(true);
  }
}
