import { createInterface } from 'node:readline';
import { createJudge } from '../judge/judge.ts';
import { cleanInput } from '../kubectl/clean.ts';
import { readMarkup } from '../slack/markup.ts';
import { chooseApp, loadDrills } from './drills.ts';
import { readSettings } from './settings.ts';

export async function judge(flags: { app?: string }): Promise<void> {
  const { app, causes: known } = chooseApp(await loadDrills(readSettings()), flags.app);
  const read = createJudge(app, known);
  for await (const line of createInterface({ input: process.stdin, crlfDelay: Number.POSITIVE_INFINITY })) {
    // The line may be pasted from Slack.
    const { causes, victim, remark } = read(cleanInput(readMarkup(line).line));
    console.log(JSON.stringify({ causes, victim, remark }));
  }
}
