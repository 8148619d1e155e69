import { once } from 'node:events';
import { createInterface } from 'node:readline/promises';
import type { App } from '../app/app.ts';
import { BUILT_IN_APP } from '../app/built-in.ts';
import { readApp } from '../app/read-app.ts';
import type { Cluster } from '../cluster/cluster.ts';
import { messageOf } from '../common/errors.ts';
import { cleanUp, findSandboxes, runningRound } from '../sandbox/cleanup.ts';
import { parsePlatformSettings } from '../sandbox/platform/settings.ts';
import { escapeControlCharacters } from '../terminal/render.ts';
import { connectTo } from './connection.ts';
import { readSettings } from './settings.ts';

/** A fault must end even where a folder is missing or wrong, as in the reaper's pod. The sandbox keeps a copy of its app. */
function readIfPossible(folder: string): App[] {
  try {
    return [readApp(folder)];
  } catch {
    return [];
  }
}

/** Lists the running rounds, and asks. Returns the sandboxes whose round may be ended. */
async function askToEnd(clusters: Cluster[]): Promise<Cluster[]> {
  // A sandbox that cannot be read is reported when it is cleaned.
  const rounds = await Promise.all(clusters.map((cluster) => runningRound(cluster).catch(() => undefined)));
  const running = rounds.filter((round) => round !== undefined);
  if (running.length === 0) return [];
  console.error(['Cleanup would end:', ...running.map((round) => `  ${round}`)].join('\n'));
  const prompt = createInterface({ input: process.stdin, output: process.stderr, terminal: false });
  const question = prompt.question('An ended round is void, and scores nothing. Go on and end it? [y/N] ');
  const answer = await Promise.race([question, once(prompt, 'close').then(() => '')]);
  prompt.close();
  if (/^y(es)?$/i.test(answer.trim())) return clusters.filter((_, index) => rounds[index]);
  console.error('No running round will be ended.');
  return [];
}

export async function cleanup(flags: { context?: string; expired?: boolean; yes?: boolean }): Promise<void> {
  const settings = readSettings(flags);
  const { context, sandboxes, sandboxesAreNamed } = settings;
  const platform = parsePlatformSettings(settings.platform);
  const app = readApp(BUILT_IN_APP);
  const ownApps = settings.ownApps.flatMap(readIfPossible);
  const connection = await connectTo(context);
  // Only the named sandboxes are cleaned, since another team's bot may have others in the same cluster.
  const found = sandboxesAreNamed ? [] : await findSandboxes(connection.namespace(sandboxes[0]));
  const names = [...new Set([...sandboxes, ...found])];
  const clusters = names.map((name) => connection.namespace(name));
  const asksFirst = process.stdin.isTTY && process.stdout.isTTY && !flags.yes && !flags.expired;
  const approved = asksFirst ? await askToEnd(clusters) : clusters;
  console.error(`Cleaning up ${names.join(', ')}...`);
  const cleaning = clusters.map(async (cluster) => {
    // Scripts read standard output, which has one line for each sandbox.
    const mayEnd = (round: string): boolean => {
      if (approved.includes(cluster)) console.error(`Ending ${round}.`);
      return approved.includes(cluster);
    };
    try {
      const outcome = await cleanUp(cluster, { expiredOnly: !!flags.expired, mayEnd, app, ownApps, platform });
      console.log(escapeControlCharacters(`${cluster.namespace}: ${outcome}`));
    } catch (error) {
      console.error(escapeControlCharacters(`${cluster.namespace}: ${messageOf(error)}`));
      process.exitCode = 1;
    }
  });
  await Promise.all(cleaning);
  connection.close();
}
