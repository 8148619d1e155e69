import { expect, it } from 'vitest';
import { createSpeller } from '../../src/judge/spelling.ts';
import { stem } from '../../src/judge/stem.ts';

const correct = createSpeller(['taint', 'stale', 'secret', 'selector', 'finalizer', 'hard']);

it.each([
  ['tiant', 'taint'],
  ['secrt', 'secret'],
  ['selecter', 'selector'],
  ['finnaliser', 'finalizer'],
])('corrects %s to %s', (typed, word) => {
  expect(correct(typed)).toBe(word);
});

it.each(['paint', 'state', 'heard'])('leaves the real word "%s" alone', (word) => {
  expect(correct(word)).toBeUndefined();
});

it.each([
  ['scale', 'scaled'],
  ['stop', 'stopping'],
  ['policy', 'policies'],
  ['deny', 'denied'],
  ['429', '429s'],
])('gives %s and %s one stem', (a, b) => {
  expect(stem(a)).toBe(stem(b));
});

it.each([
  ['ready', 'readiness'],
  ['file', 'fill'],
  ['not', 'note'],
  ['terminate', 'terminating'],
])('keeps %s and %s apart', (a, b) => {
  expect(stem(a)).not.toBe(stem(b));
});
