import { createInterface } from 'node:readline';
import { createJudge } from '../judge/judge.ts';
import { cleanInput } from '../kubectl/clean.ts';
import { readMarkup } from '../slack/markup.ts';
import { loadDrills } from './drills.ts';
import { readSettings } from './settings.ts';

export async function judge(): Promise<void> {
  const { app, drills } = await loadDrills(readSettings());
  const read = createJudge(app, drills);
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Number.POSITIVE_INFINITY })) {
    // The line may be pasted from Slack.
    const { causes, victim, remark } = read(cleanInput(readMarkup(line).line));
    console.log(JSON.stringify({ causes, victim, remark }));
  }
}
