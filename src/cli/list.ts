import { drillTable } from '../commands/replies/help.ts';
import { escapeControlCharacters } from '../terminal/render.ts';
import { loadDrills } from './drills.ts';
import { readSettings } from './settings.ts';

export async function list({ json }: { json?: boolean }): Promise<void> {
  const { drills } = await loadDrills(readSettings());
  const summaries = drills.map(({ id, title, topic, difficulty, needs }) => ({ id, title, topic, difficulty, needs }));
  console.log(json ? JSON.stringify(summaries, null, 2) : escapeControlCharacters(drillTable(drills)));
}
