import type { App, Symptom } from '../app/app.ts';
import type { Scenario } from '../catalog/drill.ts';
import type { Cluster } from '../cluster/cluster.ts';
import type { Kind } from '../cluster/kinds.ts';
import { KubedrillError } from '../common/errors.ts';
import type { FailedDrills } from './failed-drills.ts';
import type { Measurements } from './measure/measurements.ts';
import type { History, LogPosition } from './traffic.ts';

/** An app whose fault is visible, live or recorded. */
export interface Stage {
  /** Safe to hand to a player: every write through it is held to the rules of a fix. */
  cluster: Cluster;
  /** Absent on a recording, and for a fault that heals itself. */
  repair?: Repair | undefined;
  /** What customers really see. */
  page: Symptom;
  /** The customer's last line before the fault. */
  faultMark: LogPosition | undefined;
  /** The harmless changes and warnings, in words for the debrief. */
  redHerrings: string[];
  /** The customer's requests so far. It still answers when the round is over, until the reset. */
  history(): Promise<History>;
  /** What graphs are drawn from: the series of every component, from before the fault until now. */
  measurements(): Promise<Measurements>;
}

export interface Repair {
  /** From now on, the refusal of a write may name the app's own values. Before the diagnosis they would give it away. */
  noteDiagnosis(): void;
  /** What is still wrong. It can name the cause. */
  problems(): Promise<string[]>;
  /** Resolves once the app has stayed healthy for a while, with how long that was. */
  recovered(signal: AbortSignal): Promise<{ steadyForMs: number }>;
  /** Puts one object, named as `KIND/NAME`, back as the app's manifests have it. */
  restore(reference: string): Promise<{ kind: Kind; name: string }>;
}

/** A healthy app that one round has to itself. */
export interface Sandbox {
  readonly namespace: string;
  readonly lost: AbortSignal;
  readonly failedDrills: FailedDrills;
  /** Secures what the drill needs, or says why it cannot run here. */
  reserve(scenario: Scenario): Promise<string | undefined>;
  /** Injects the fault, and resolves once its evidence shows and its page is true. After `over` aborts, no request is sent. */
  stage(scenario: Scenario, over: AbortSignal, onInjected?: () => void): Promise<Stage>;
  /** Undoes the fault and keeps the Lease, so that another drill can be staged. */
  reset(): Promise<void>;
  /** Resets the app if it was touched, and releases the Lease. */
  release(): Promise<void>;
}

export interface Sandboxes {
  /** A sandbox that runs this app. */
  acquire(app: App): Promise<Sandbox>;
}

export class SandboxesBusy extends KubedrillError {
  constructor(sandboxes: { namespace: string }[]) {
    const names = sandboxes.map(({ namespace }) => namespace).join(', ');
    const advice = 'Try again when a round has ended, or play on a recording now with `/drill start recording`.';
    super('sandbox', `Every sandbox is in use (${names}). ${advice}`);
  }
}
