// 200 channels, each with a round on a recording, send 20,000 commands through real Bolt on loopback. Linux only.
import { readFileSync } from 'node:fs';
import { median } from '../src/common/median.ts';
import { report } from './support/timing.ts';
import { workspace } from './support/workspace.ts';

const [CHANNELS, COMMANDS] = [200, 20_000];
/** How many commands are waiting for their reply at any moment. */
const AT_ONCE = 8;
const LINES = [
  '/kget pods',
  '/kevents',
  '/klogs deploy/traffic --tail=20',
  '/kdescribe deploy api',
  '/kget pods -o wide | grep api',
  '/kendpoints',
  '/kget deploy api -o yaml',
  '/drill status',
  '/drill diagnose it keeps restarting',
  '/drill leaderboard',
];

const { bot, ask, close } = await workspace();
const mebibytes = (field: string): number =>
  Number(new RegExp(`${field}:\\s+(\\d+)`).exec(readFileSync(`/proc/${bot.pid}/status`, 'utf8'))?.[1]) / 1024;
const acks: number[] = [];
const resident: number[] = [];

async function send(count: number, lineOf: (turn: number) => string, pattern?: RegExp): Promise<void> {
  const lanes = Array.from({ length: AT_ONCE }, async (_, lane) => {
    for (let n = lane; n < count; n += AT_ONCE) {
      const channel = n % CHANNELS;
      const { ackMs } = await ask(`C${channel}`, `U${channel}`, lineOf(channel + Math.floor(n / CHANNELS)), pattern);
      if (acks.push(ackMs) % 100 === 0) resident.push(mebibytes('VmRSS'));
    }
  });
  await Promise.all(lanes);
}

await send(CHANNELS, () => '/drill start', /^DRILL/);
const began = performance.now();
await send(COMMANDS, (turn) => LINES[turn % LINES.length] ?? '', /^(?!That is more|That failed|No round)/);
const perSecond = COMMANDS / ((performance.now() - began) / 1000);
const quarter = (n: number): number =>
  median(resident.slice(((n - 1) * resident.length) / 4, (n * resident.length) / 4)) ?? 0;
const growth = quarter(4) / quarter(2);
await send(CHANNELS, () => '/drill giveup', /^Debrief/);
const peak = mebibytes('VmHWM');
await close();

const slowAck = acks.toSorted((a, b) => a - b)[Math.floor(acks.length * 0.99)] ?? 0;
report(
  ['FIGURE', 'MEASURED', 'TARGET', ''],
  [
    {
      cells: ['answered', `${acks.length}, ${perSecond.toFixed(0)} a second`, 'all'],
      isMet: acks.length === COMMANDS + 2 * CHANNELS,
    },
    { cells: ['ack, 99th percentile', `${slowAck.toFixed(0)} ms`, 'under 100 ms'], isMet: slowAck < 100 },
    { cells: ['peak memory', `${peak.toFixed(0)} MiB`, 'at most 200 MiB'], isMet: peak <= 200 },
    { cells: ['memory, last quarter to second', `${growth.toFixed(2)}x`, 'at most 1.05x'], isMet: growth <= 1.05 },
  ],
);
