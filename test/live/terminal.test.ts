// It uses no sandbox. It is here because it needs Linux, whose `script` gives a program a terminal.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../support/program.ts';

/** Plays in a terminal. Each step types its keys, and waits until the screen shows its text. */
async function play(home: string, steps: [keys: string, shown: string][]): Promise<void> {
  const command = `"${process.execPath}" "${resolve('dist/kubedrill.js')}" play --drill false-alarm`;
  const terminal = spawn('script', ['-qec', command, '/dev/null'], {
    cwd: home,
    env: { PATH: process.env.PATH, HOME: home },
  });
  const exited = once(terminal, 'close');
  onTestFinished(() => void terminal.kill());
  let screen = '';
  terminal.stdout.on('data', (chunk) => (screen += chunk));
  await expect.poll(() => screen).toContain('kubedrill> ');
  for (const [keys, shown] of steps) {
    screen = '';
    terminal.stdin.write(keys);
    await expect.poll(() => screen).toContain(shown);
  }
  terminal.stdin.write('quit\r');
  expect(await exited).toEqual([0, null]);
}

test('Tab completes a line, and the up arrow recalls it in the next run', async () => {
  const home = scratchFolder();
  await play(home, [
    ['version; get statef', 'statef'],
    ['\t', 'ulsets '],
    ['-o n', '-o n'],
    ['\t', 'ame '],
    ['\r', 'statefulset.apps/db'],
  ]);
  const saved = readFileSync(join(home, '.local/state/kubedrill/history'), 'utf8');
  expect(saved).toBe('version; get statefulsets -o name \n');
  await play(home, [['\u001b[A\r', 'statefulset.apps/db']]);
});
