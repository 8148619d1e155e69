import { expect, test } from 'vitest';
import { SYMPTOMS } from '../../src/app/app.ts';
import { parseTraffic, showsSymptom } from '../../src/sandbox/traffic.ts';
import { shop } from '../support/shop.ts';

const LINES = {
  '.': 'INFO  checkout completed status=201 duration_ms=30',
  s: 'INFO  checkout completed status=201 duration_ms=900',
  x: 'ERROR checkout failed status=502 duration_ms=3',
  d: 'INFO  delivery confirmed order=1 waited_ms=1500',
  L: 'WARN  delivery overdue order=1 waited_ms=4500',
};
const time = (second) => new Date(second * 1000).toISOString();
const logOf = (history) => [...history].map((event, second) => `${time(second)} ${LINES[event]}`);
const truePages = (customerLog) => SYMPTOMS.filter((symptom) => showsSymptom(customerLog, symptom));

test.each([
  ['...d...', ['unconfirmed']],
  ['...dxxx', ['errors']],
  ['...d..xx', []],
  ['xxxxx.', []],
  ['xx...d...', ['blip', 'unconfirmed']],
  ['..dssss', ['slow']],
  ['..d.s.s', ['unconfirmed']],
  ['d...L...', ['backlog']],
  ['L...d...', ['unconfirmed']],
  ['......', []],
  ['xxx', []],
])('the history %s bears out %j', (history, pages) => {
  expect(truePages(parseTraffic(shop, logOf(history)))).toEqual(pages);
});

test('what happened before the injection does not count', () => {
  expect(truePages(parseTraffic(shop, logOf('xx...d...'), time(1)))).toEqual(['unconfirmed']);
});
