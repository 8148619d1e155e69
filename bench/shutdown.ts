// From a signal in the middle of a live round to the bot's exit, and whether the reaper completes what it left.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { adminKubectl, botAccess } from '../test/live/access.ts';
import { relay } from './support/relay.ts';
import { report } from './support/timing.ts';
import { workspace } from './support/workspace.ts';

const TARGET_SECONDS = 10;
const CASES = [
  { name: 'SIGTERM after the page', signal: 'SIGTERM', after: /^DRILL/, hangs: false },
  { name: 'Ctrl-C before the page', signal: 'SIGINT', after: /started a drill/, hangs: false },
  { name: 'SIGTERM while Slack and the cluster hang', signal: 'SIGTERM', after: /^DRILL/, hangs: true },
] as const;

const KUBEDRILL_SANDBOXES = process.env.KUBEDRILL_TEST_SANDBOX?.split(',')[0] ?? 'kubedrill-1';
const kubectl = (line: string): string => adminKubectl('-n', KUBEDRILL_SANDBOXES, ...line.split(' '));
const hasFault = (): boolean => kubectl('get pods -l app=db -o jsonpath={..finalizers}') !== '';

/** A claim that could not be given back has to lapse first. */
async function reap(): Promise<void> {
  const options = { encoding: 'utf8', stdio: 'pipe', env: { ...botAccess(), KUBEDRILL_SANDBOXES } } as const;
  const cleanup = (): string => execFileSync(process.execPath, ['dist/kubedrill.js', 'cleanup', '--expired'], options);
  while (cleanup().includes('a round is on')) await sleep(5000);
}

const rows = [];
for (const { name, signal, after, hangs } of CASES) {
  const cluster = await relay();
  const slack = await workspace({ ...cluster.access, KUBEDRILL_SANDBOXES });
  await slack.ask('C1', 'U1', '/drill start finalizer', after);
  while (!hasFault()) await sleep(100);
  if (hangs) for (const outside of [slack, cluster]) outside.hang();
  const began = performance.now();
  slack.bot.kill(signal);
  await once(slack.bot, 'exit');
  const seconds = (performance.now() - began) / 1000;
  const atExit = hasFault() ? 'in place' : 'gone';
  await slack.close();
  cluster.close();
  await reap();
  const isHealthy = !hasFault() && kubectl('logs deploy/traffic --tail=10').includes('checkout completed');
  rows.push({
    cells: [name, `${seconds.toFixed(1)} s`, `${TARGET_SECONDS} s`, atExit, isHealthy ? 'healthy' : 'broken'],
    isMet: seconds <= TARGET_SECONDS && isHealthy,
  });
}
report(['CASE', 'EXIT', 'AT MOST', 'FAULT THEN', 'SHOP AFTER THE REAPER', ''], rows);
