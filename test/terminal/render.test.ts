import { expect, test } from 'vitest';
import { heading, list, note, output, reply, text } from '../../src/reply/reply.ts';
import { render } from '../../src/terminal/render.ts';

test('no escape sequence from a user or a cluster reaches the terminal', () => {
  const hostile = '\x1b[2J\x1b]0;title\x07\x9b1m\r\u202e';
  const options = { kind: 'options', choices: [{ label: hostile, command: hostile }] };
  const content = reply(
    heading(hostile),
    text(hostile, { code: hostile }),
    note(hostile),
    list([[hostile]]),
    output(hostile),
    options,
  );
  const shown = render(content, { colour: false });
  expect(shown.replaceAll('\n', '')).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(shown).toContain('^[[2J');
});

test('prose wraps to the screen, and output does not', () => {
  const words = 'one two three four five six';
  const shown = render(reply(text(words), output(words)), { colour: false, width: 15 });
  expect(shown.split('\n').map((line) => line.trimEnd())).toEqual(['one two three', 'four five six', words, '']);
});
