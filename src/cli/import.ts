import { type ImportOptions, importFolder } from '../app/import/import.ts';
import { summaryOf } from '../app/import/summary.ts';
import { KubedrillError } from '../common/errors.ts';
import { escapeControlCharacters } from '../terminal/render.ts';

export async function importApp(paths: string[], { name, check = [], out }: ImportOptions): Promise<void> {
  if (paths.includes('-') && process.stdin.isTTY) {
    throw new KubedrillError(
      'usage',
      '"-" reads standard input, but nothing is piped in. Try: helm template CHART | kubedrill import - ...',
    );
  }
  const result = await importFolder(paths, { name, check, out }, process.stdin);
  console.log(escapeControlCharacters(summaryOf(result, out)));
}
