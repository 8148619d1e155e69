import { existsSync } from 'node:fs';
import { doctorReply } from '../commands/replies/doctor.ts';
import { type Finding, failure } from '../reply/finding.ts';
import { openStore, type Store } from '../store/store.ts';
import { Screen } from '../terminal/screen.ts';
import { runDoctor } from './doctor-checks.ts';
import { readCatalog } from './drills.ts';
import { readSettings } from './settings.ts';

function tryStore(file: string): { store?: Store; findings: Finding[] } {
  try {
    const isNew = !existsSync(file);
    return {
      store: openStore(file),
      findings: isNew ? [{ status: 'ok', says: `there was no database, so ${file} was made` }] : [],
    };
  } catch (error) {
    return { findings: failure(error) };
  }
}

export async function doctor(flags: { context?: string }): Promise<void> {
  const settings = readSettings(flags);
  const { store, findings: opening } = tryStore(settings.database);
  const findings = [...opening, ...(await runDoctor(settings, { store }))];
  store?.close();
  const { drills } = await readCatalog(settings).catch(() => ({ drills: [] }));
  new Screen(process.stdout, settings.colour).show(doctorReply(findings, drills));
  if (findings.some(({ status }) => status === 'failed')) process.exitCode = 1;
}
