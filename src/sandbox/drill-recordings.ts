import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Drill, possibleVictims } from '../catalog/drill.ts';
import { recordedCluster } from '../cluster/recorded-cluster.ts';
import { loadRecording, type Recording } from '../cluster/recording-file.ts';
import { HOUR } from '../common/clock.ts';
import { Collector } from './measure/collector.ts';
import type { Measurements } from './measure/measurements.ts';
import { symptomIn } from './measured-page.ts';
import type { Stage } from './sandbox.ts';
import { type LogPosition, readHistory, readTraffic } from './traffic.ts';

export interface DrillRecording extends Recording {
  faultMark?: LogPosition | undefined;
  /** Older recordings have none. */
  measurements?: Measurements;
  redHerrings?: string[];
}

/** Nothing can change a recording, so all channels that play one share it. */
const staged = new Map<string, Stage>();

export function recordingsFolder(drill: Drill): string {
  return join(drill.folder, 'recordings');
}

export function recordingFile(drill: Drill, victim: string | undefined): string {
  return join(recordingsFolder(drill), [drill.id, victim, 'json.br'].filter(Boolean).join('.'));
}

export function recordedVictims(drill: Drill): (string | undefined)[] {
  return possibleVictims(drill).filter((victim) => existsSync(recordingFile(drill, victim)));
}

async function stageOf(
  { measurements, ...recording }: DrillRecording,
  { app, page }: Drill,
  namespace: string,
): Promise<Stage> {
  const { faultMark, redHerrings = [] } = recording;
  const cluster = recordedCluster(recording, namespace);
  // As text, the series take a fraction of the memory.
  const series = measurements && JSON.stringify(measurements);
  return {
    cluster,
    page: page === 'any' ? symptomIn(await readTraffic(cluster, app, faultMark ?? '')) : page,
    faultMark,
    redHerrings,
    history: () => readHistory(cluster, app, faultMark),
    measurements: async () =>
      series ? JSON.parse(series) : { ...(await new Collector(cluster, app, HOUR).read()), isPartial: true },
  };
}

export async function stageRecording(drill: Drill, victim: string | undefined, namespace: string): Promise<Stage> {
  const file = recordingFile(drill, victim);
  const key = `${namespace} ${file}`;
  const stage = staged.get(key) ?? (await stageOf(await loadRecording(file), drill, namespace));
  staged.set(key, stage);
  return stage;
}
