import { drillTable } from '../commands/replies/help.ts';
import { escapeControlCharacters } from '../terminal/render.ts';
import { chooseApp, loadDrills } from './drills.ts';
import { readSettings } from './settings.ts';

export async function list({ json, app }: { json?: boolean; app?: string }): Promise<void> {
  const { drills } = chooseApp(await loadDrills(readSettings()), app);
  const summaries = drills.map(({ id, title, topic, difficulty, needs }) => ({ id, title, topic, difficulty, needs }));
  console.log(json ? JSON.stringify(summaries, null, 2) : escapeControlCharacters(drillTable(drills)));
}
