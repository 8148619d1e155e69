import type { Scenario } from '../../catalog/drill.ts';
import type { Cluster } from '../../cluster/cluster.ts';
import type { KubeObject } from '../../cluster/objects.ts';
import type { Random } from '../../common/random.ts';
import { abortable } from '../abortable-cluster.ts';
import { inject } from '../inject.ts';
import { type LogPosition, markTraffic } from '../traffic.ts';
import { takesNoise } from './plan.ts';
import { RoundNoise } from './round-noise.ts';

export interface Injection {
  /** The customer's last line before the fault. */
  faultMark: LogPosition;
  redHerrings: string[];
  /** Healthy versions of objects, which a fix may go back to. */
  harmlessVersions: KubeObject[];
}

interface InjectionOptions {
  signal: AbortSignal;
  random?: Random;
  onInjected?: (() => void) | undefined;
}

/** Injects a fault among harmless changes, and resolves when those have rolled out. */
export async function injectWithNoise(
  cluster: Cluster,
  scenario: Scenario,
  { signal, random = Math.random, onInjected }: InjectionOptions,
): Promise<Injection> {
  const failed = new AbortController();
  const stop = AbortSignal.any([signal, failed.signal]);
  const data = takesNoise(scenario) ? scenario.app.noise : undefined;
  const noise = data && new RoundNoise(abortable(stop, cluster), { scenario, noise: data, random, signal: stop });
  try {
    await noise?.begin();
    const faultMark = await markTraffic(cluster, scenario.app);
    await inject(noise?.forFault(cluster) ?? cluster, scenario, signal);
    onInjected?.();
    return { faultMark, redHerrings: (await noise?.finish()) ?? [], harmlessVersions: noise?.harmlessVersions ?? [] };
  } catch (error) {
    // A release that is still running must not write to the sandbox during its reset.
    failed.abort(error);
    throw error;
  }
}
