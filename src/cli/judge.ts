import { createInterface } from 'node:readline';
import { createJudge } from '../judge/judge.ts';
import { cleanInput } from '../kubectl/clean.ts';
import { loadDrills } from './drills.ts';
import { readSettings } from './settings.ts';

export async function judge(): Promise<void> {
  const { app, drills } = await loadDrills(readSettings());
  const read = createJudge(app, drills);
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Number.POSITIVE_INFINITY })) {
    const { causes, victim } = read(cleanInput(line));
    console.log(JSON.stringify({ causes, victim }));
  }
}
