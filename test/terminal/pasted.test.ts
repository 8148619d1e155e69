import { expect, test } from 'vitest';
import { kubedrill } from '../support/program.ts';

test('piped play takes a line that was pasted from Slack', async () => {
  const line = 'get <http://statefulsets.apps/db|statefulsets.apps/db> -o name 2&gt;&amp;1';
  const { stdout } = await kubedrill(['play', '--drill', 'db-down'], { lines: [line] });
  expect(stdout).toContain('\nstatefulset.apps/db\n');
});

test('judge reads a line that was pasted from Slack as the line that was typed', async () => {
  const lines = ['api is OOMKilled', '<https://wiki.invalid/db/scaled-to-zero-replicas|api is OOMKilled>'];
  const [typed, pasted] = (await kubedrill(['judge'], { lines })).stdout.split('\n');
  expect(JSON.parse(typed).victim).toBe('api');
  expect(pasted).toBe(typed);
});
