import { expect, test } from 'vitest';
import { KubedrillError, messageOf } from '../../src/common/errors.ts';
import { jsonLog } from '../../src/telemetry/log.ts';

const refused = (address) => Object.assign(new Error(`connect ECONNREFUSED ${address}`), { code: 'ECONNREFUSED' });
const bothRefused = () => new AggregateError([refused('::1:443'), refused('127.0.0.1:443')]);

function logged(error, secrets = []) {
  const lines = [];
  jsonLog((line) => lines.push(line), secrets).error('it failed', error, { round: 7 });
  expect(lines).toEqual([expect.stringMatching(/^[^\n]+\n$/)]);
  return JSON.parse(lines[0]);
}

test.each([
  [new KubedrillError('usage', 'Say which.', { cause: new Error('a detail') }), 'Say which.'],
  [bothRefused(), 'connect ECONNREFUSED ::1:443; connect ECONNREFUSED 127.0.0.1:443'],
  [
    new TypeError('fetch failed', { cause: bothRefused() }),
    'fetch failed: connect ECONNREFUSED ::1:443; connect ECONNREFUSED 127.0.0.1:443',
  ],
  [Object.assign(new Error(''), { original: new Error('status 403') }), 'status 403'],
  [{ type: 'error', message: '', error: new Error('self-signed certificate') }, 'self-signed certificate'],
  [Object.assign(new Error(''), { code: 'ETIMEDOUT' }), 'ETIMEDOUT'],
  [new TypeError(''), 'TypeError with no message'],
  [{ status: 403 }, '{ status: 403 }'],
  ['plain text', 'plain text'],
  ['', 'an error with no message'],
])('an error always has a message: %#', (error, message) => {
  expect(messageOf(error)).toBe(message);
});

test('the log has the stack of an error and of each cause', () => {
  const readsNothing = () => new TypeError('x is undefined', { cause: refused('127.0.0.1:1') });
  expect(logged(new Error('no debrief', { cause: readsNothing() }))).toEqual({
    time: expect.any(String),
    level: 'error',
    message: 'it failed',
    round: 7,
    error: 'no debrief',
    cause: 'x is undefined; connect ECONNREFUSED 127.0.0.1:1',
    stack: expect.stringMatching(
      /^Error: no debrief\n +at .*Caused by: TypeError: x is undefined\n +at readsNothing .*Caused by: Error: connect/s,
    ),
  });
});

test('causes that loop, and things thrown that are no errors, are logged too', () => {
  const first = new Error('first');
  first.cause = new Error('second', { cause: first });
  expect(logged(first).cause).toBe('second');
  expect([undefined, null, Object.create(null)].map((thrown) => logged(thrown).error)).toEqual([
    'undefined',
    'null',
    '[Object: null prototype] {}',
  ]);
});

test.each([
  ['a setting with "quotes\\', 'quotes'],
  ['key=u%2Bsecret', 'secret'],
  ['xoxb-1-secret', 'secret'],
  ['xoxe.xoxb-1-secret', 'secret'],
  ['Authorization: Bearer secret-secret-secret', 'secret'],
  ['eyJhbGciOiJub25lIn0.secret.secret', 'secret'],
  ['http://ana:sec@ret@proxy.invalid:3128', 'ret'],
  ['https://hooks.slack.com/commands/T1/2/secret', 'secret'],
  ['wss://slack.invalid/link/?ticket=secret&app_id=1', 'secret'],
])('%s is struck out of the message, the cause and the stack', (text, secret) => {
  const { error, cause, stack } = logged(new Error(text, { cause: new Error(text) }), ['with "quotes\\', 'u+secret']);
  for (const field of [error, cause, stack.replace(/\n +at .*/g, '')]) {
    expect(field).toContain('[token]');
    expect(field).not.toContain(secret);
  }
});
