import type { Scenario } from '../../catalog/drill.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import { type Kind, kinds } from '../../cluster/kinds.ts';
import { KubedrillError } from '../../common/errors.ts';
import type { Repair, Stage } from '../../sandbox/sandbox.ts';
import { type CustomerLog, readTraffic } from '../../sandbox/traffic.ts';
import { componentsOf, type FaultScope, faultScopeOf } from '../fault-scope.ts';
import type { RoundFacts, RoundServices } from '../round.ts';
import { scoreRound } from '../score.ts';
import { failedWithin, impactOf } from './customer-impact.ts';
import { type Attempt, CustomerWatch, SETTLE_MS } from './customer-watch.ts';
import { FixWatch } from './fix-watch.ts';
import { reportingWrites, type Write, type WriteListeners } from './writes.ts';

/** The kinds whose objects belong to one component. Others, such as a NetworkPolicy, can affect them all. */
const COMPONENT_KINDS: Kind[] = [
  kinds.pods,
  kinds.services,
  kinds.deployments,
  kinds.replicaSets,
  kinds.statefulSets,
  kinds.daemonSets,
  kinds.jobs,
  kinds.cronJobs,
];

interface RatedAttempt extends Attempt {
  /** It changed something that can have to do with the fault. */
  isTargeted: boolean;
  isBeforeDiagnosis: boolean;
}

/**
 * The team's writes in one round, and what came of them. A mitigation is when customers are served again. A fix is
 * when the app is healthy and the cause is gone. Until the diagnosis, the team hears only about its customers.
 */
export class Recovery {
  readonly #round: number;
  readonly #scenario: Scenario;
  readonly #stage: Stage;
  readonly #pagedAt: number;
  readonly #services: RoundServices;
  readonly #scope: FaultScope;
  readonly #customers: CustomerWatch<RatedAttempt>;
  readonly #fix: FixWatch | undefined;
  /** For a fault that comes and goes: the latest targeted write since it came back. */
  #afterRelapse: RatedAttempt | undefined;
  #isDiagnosed = false;
  #isFixed = false;
  #isMitigated = false;
  /** When customers were last served again after a write, whether or not that earned a mitigation. */
  servedAt: number | undefined;
  hasWritten = false;

  constructor({ id, scenario, stage, pagedAt }: RoundFacts, services: RoundServices) {
    this.#round = id;
    this.#scenario = scenario;
    this.#stage = stage;
    this.#pagedAt = pagedAt;
    this.#services = services;
    this.#scope = faultScopeOf(scenario);
    const { store, log, notify } = services;
    const failed = (error: unknown): void => log.error('could not follow the fix', error, { round: id });
    this.#customers = new CustomerWatch(() => this.#readLog(), services, {
      failed,
      served: (attempts, at) => this.#onServed(attempts, at),
      harmed: ({ action }) => store.rounds.noteHarm(action),
      stillHurt: async (impact) => {
        if (!this.#isDiagnosed) await notify({ kind: 'still-hurt', problem: scenario.app.customer.problems[impact] });
      },
    });
    this.#fix =
      stage.repair &&
      new FixWatch(stage.repair, services, {
        failed,
        recovered: (at) => this.#onFixed(at),
        stillBroken: async (problems) => {
          const customerLog = await this.#readLog();
          const isMitigated = this.#isMitigated && !!customerLog && impactOf(customerLog) === 'fine';
          await notify({ kind: 'still-broken', problems, isMitigated });
        },
      });
  }

  /** The cluster for one command. A write through it waits until the command is stored, and is then followed. */
  clusterFor(action: Promise<number>): Cluster {
    const { cluster } = this.#stage;
    return cluster.source === 'live' ? reportingWrites(cluster, this.#follow(action, 'change')) : cluster;
  }

  /** Puts one object, named as `KIND/NAME`, back as the app's manifests have it. */
  async restore(action: number, reference: string): Promise<void> {
    const { before, after } = this.#follow(Promise.resolve(action), 'restore');
    await before();
    const restored = await this.#stage.repair?.restore(reference);
    if (restored) after({ ...restored, isCosmetic: false });
  }

  /** Call it after the right diagnosis. Resolves to whether there is still something to fix. */
  async beginFix(repair: Repair): Promise<boolean> {
    // The fix may be minutes old, and a fault can come back.
    const problems = this.#isFixed ? await repair.problems().catch(() => []) : [];
    if (this.#isFixed && problems.length === 0) return false;
    this.#isDiagnosed = true;
    repair.noteDiagnosis();
    if (this.#isFixed) this.#watchFixAgain();
    this.#fix?.reportProblems();
    return true;
  }

  /** Resolves when the team has been told the result of its latest write. With no write, it resolves at once. */
  async verdict(): Promise<void> {
    await (this.#isDiagnosed ? this.#fix?.verdict() : this.#customers.settled());
  }

  #follow(stored: Promise<number>, how: 'change' | 'restore'): WriteListeners {
    const { store, clock } = this.#services;
    let ready: Promise<unknown> | undefined;
    let [action, customerLog]: [number, CustomerLog | undefined] = [0, undefined];
    let attempt: RatedAttempt | undefined;
    const unrelated = new Set<string>();
    return {
      before: () => (ready ??= Promise.all([stored, this.#readLog()]).then((both) => ([action, customerLog] = both))),
      after: (write) => {
        if (this.#services.over.aborted) return;
        if (write.isCosmetic) return void (this.#isFixed || this.#fix?.noteWrite());
        this.hasWritten = true;
        const component = this.#unrelatedComponent(write);
        if (component) unrelated.add(component);
        store.rounds.noteWrite(action, how, [...unrelated]);
        if (!attempt) {
          const before = customerLog ? impactOf(customerLog) : 'unknown';
          const mark = customerLog?.requests.at(-1)?.time ?? '';
          attempt = { action, at: clock.now(), before, mark, isTargeted: false, isBeforeDiagnosis: !this.#isDiagnosed };
          this.#customers.noteWrite(attempt);
        }
        attempt.isTargeted ||= !component;
        if (!component && customerLog && failedWithin(customerLog, attempt.at - this.#pagedAt))
          this.#afterRelapse = attempt;
        this.#watchFixAgain();
      },
    };
  }

  #unrelatedComponent({ kind, name }: Write): string | undefined {
    const owners = COMPONENT_KINDS.includes(kind) ? componentsOf(this.#scenario.app, name, kind) : [];
    return owners.some((component) => this.#scope.components.has(component)) ? undefined : owners[0];
  }

  #watchFixAgain(): void {
    const { rounds } = this.#services.store;
    if (this.#isFixed) rounds.recover(this.#round, null);
    this.#isFixed = false;
    if (this.#isDiagnosed) scoreRound(rounds, this.#round);
    this.#fix?.noteWrite();
  }

  async #onServed(attempts: RatedAttempt[], at: number): Promise<void> {
    const { page } = this.#stage;
    // After these pages customers were being served already, so a good stretch says nothing about a write.
    const wasOutage = page !== 'blip' && page !== 'unconfirmed';
    const targeted = attempts.filter((attempt) => attempt.isTargeted && attempt.at <= at);
    // Any write that was still taking effect may be the one that helped, so the team gets the benefit of the doubt.
    const causes = targeted.filter((attempt) => at - attempt.at < SETTLE_MS || attempt === targeted.at(-1));
    if (wasOutage && causes.length > 0) this.#mitigate(causes, at);
    this.servedAt = at;
    // The team is told even if it earned nothing. Silence would say that it had changed the wrong component.
    if (!this.#isDiagnosed) await this.#services.notify({ kind: 'served-again', afterMs: at - this.#pagedAt });
  }

  async #onFixed(at: number): Promise<void> {
    const { store, end } = this.#services;
    this.#isFixed = true;
    store.durably(() => {
      store.rounds.recover(this.#round, at);
      // Only a fix shows that a fault which comes and goes has stopped.
      if (this.#stage.page === 'blip' && this.#afterRelapse) this.#mitigate([this.#afterRelapse], at);
      if (this.#isDiagnosed) scoreRound(store.rounds, this.#round);
    });
    await this.#customers.noteServed(at);
    if (this.#isDiagnosed && this.#isFixed) await end('solved');
  }

  /** Stores the round's first mitigation. It stands even if the fault comes back. */
  #mitigate(causes: RatedAttempt[], at: number): void {
    if (this.#isMitigated) return;
    const { store } = this.#services;
    const isFirst = causes.some(({ isBeforeDiagnosis }) => isBeforeDiagnosis);
    store.durably(() => {
      store.rounds.mitigate(this.#round, { at, actions: causes.map(({ action }) => action), isFirst });
      if (this.#isDiagnosed) scoreRound(store.rounds, this.#round);
    });
    this.#isMitigated = true;
  }

  /** Undefined if the cluster does not answer, or refuses for a moment as it does after a restart. */
  #readLog(): Promise<CustomerLog | undefined> {
    return readTraffic(this.#stage.cluster, this.#scenario.app, '').catch((error: unknown) => {
      if (error instanceof KubedrillError) return undefined;
      throw error;
    });
  }
}
