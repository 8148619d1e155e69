import { expect, test } from 'vitest';
import { timeline } from '../../src/commands/replies/timeline.ts';

test('a long timeline leaves out routine commands, and keeps the fix', () => {
  const command = (second, text) => ({ player: { name: 'alice' }, at: second * 1000, kind: 'command', text });
  const actions = [
    ...Array.from({ length: 30 }, (_, second) => command(second, 'get pods')),
    command(50, 'scale sts/db'),
  ];
  const shown = timeline(
    { pagedAt: 0, mitigatedAt: null, diagnosedAt: 40_000, recoveredAt: 60_000, actions },
    { lines: 8, width: 60 },
  );
  expect(shown).toMatch(/scale sts\/db\n.*healthy again\n.*and 25 more/);
});
