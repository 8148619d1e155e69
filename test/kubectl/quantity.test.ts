import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { humanDuration, parseDuration } from '../../src/kubectl/durations.ts';
import { formatQuantity, isQuantity, parseQuantity } from '../../src/kubectl/quantity.ts';
import { SEEDED } from './seeded.ts';

test.each([
  ['250m', 0.25],
  ['123456n', 0.000123456],
  ['15u', 0.000015],
  ['1.5Gi', 1_610_612_736],
  ['129e6', 129_000_000],
  ['1E', 1e18],
  ['1E3', 1000],
  ['.5k', 500],
  ['-2', -2],
])('%s is %d', (text, value) => {
  expect(parseQuantity(text)).toBe(value);
});

test.each(['', 'Mi', '1 Mi', '1K', '1mi', '1GB', '0x10', '1e', '1.2.3'])('%j is no quantity', (text) => {
  expect(isQuantity(text)).toBe(false);
  expect(() => parseQuantity(text)).toThrow('Write it like 250m');
});

test('each suffix is worth what exact arithmetic says', async () => {
  const worths = [
    ...['Ki', 'Mi', 'Gi', 'Ti'].map((suffix, at) => [suffix, 1024n ** BigInt(at + 1)] as const),
    ...['', 'k', 'M', 'G', 'T'].map((suffix, at) => [suffix, 1000n ** BigInt(at)] as const),
  ];
  const property = fc.property(fc.bigInt(0n, 8000n), fc.constantFrom(...worths), (amount, [suffix, worth]) => {
    expect(BigInt(parseQuantity(`${amount}${suffix}`))).toBe(amount * worth);
  });
  await fc.assert(property, SEEDED);
});

test('a formatted quantity reads back as itself, and has the largest suffix that fits', async () => {
  const bytes = fc.property(fc.integer({ min: 1, max: 5000 }), fc.nat(30), (amount, power) => {
    const text = formatQuantity(amount * 2 ** power, 'binary');
    expect(parseQuantity(text)).toBe(amount * 2 ** power);
    expect(Number.parseInt(text, 10) % 1024).not.toBe(0);
  });
  const cores = fc.property(fc.nat(64_000), (millis) => {
    expect(parseQuantity(formatQuantity(millis / 1000, 'decimal'))).toBe(millis / 1000);
  });
  await fc.assert(bytes, SEEDED);
  await fc.assert(cores, SEEDED);
});

test.each([
  [119, '119s'],
  [120, '2m'],
  [599, '9m59s'],
  [10_799, '179m'],
  [11_100, '3h5m'],
  [172_799, '47h'],
  [180_000, '2d2h'],
  [-5, '<invalid>'],
])('an age of %d s prints as %s', (seconds, text) => {
  expect(humanDuration(seconds * 1000)).toBe(text);
});

test('durations are read as Go reads them', () => {
  expect(['0', '90s', '1h30m', '1.5m', '500ms'].map(parseDuration)).toEqual([0, 90, 5400, 90, 0.5]);
  for (const text of ['5', '2d', '-1s', '']) expect(() => parseDuration(text)).toThrow('is not a duration');
});
