import { expect, onTestFinished, test, vi } from 'vitest';
import { connect } from '../../../src/cluster/connect.ts';
import { launch } from '../../support/program.ts';
import { type Setup, setUp } from './setup.ts';

const WAIT_FOR_PERSON = 'echo $$ >"$HOME/pid"; until [ -e "$HOME/done" ] || [ ! -d "$HOME" ]; do sleep 0.02; done';
const DEVICE_LOGIN = `echo "Enter the code WXYZ" >&2; ${WAIT_FOR_PERSON}`;

function fakeTimeouts() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
}

const started = ({ read }: Setup) => expect.poll(() => read('pid')).toMatch(/\n/);
const ended = ({ read }: Setup) =>
  vi.waitFor(() => expect(() => process.kill(Number(read('pid')), 0)).toThrow(), 60_000);

test('the program shows a device code while the plugin waits', async () => {
  const setup = await setUp();
  setup.use(setup.plugin({}, { first: DEVICE_LOGIN }));
  const doctor = launch(['doctor', '--context', 'drill'], { env: setup.env });
  await expect.poll(() => doctor.stderr).toContain('Enter the code WXYZ');
  expect(setup.api.requests).toEqual([]);
  setup.write('done', '');
  await doctor.exited;
  expect(setup.api.requests[0].authorization).toBe('Bearer from-plugin');
  expect(setup.runs()).toHaveLength(1);
});

test('the doctor names a plugin that is not installed', async () => {
  const setup = await setUp();
  setup.use(setup.plugin({ command: './absent', installHint: 'Ask the platform team.' }));
  const doctor = launch(['doctor', '--context', 'drill'], { env: setup.env });
  expect(await doctor.exited).toBe(1);
  expect(doctor.stdout).toMatch(/absent was not found\. Ask the platform team/);
});

test('a person has ten minutes and more for a device login', async () => {
  const setup = await setUp();
  setup.use(setup.plugin({}, { first: DEVICE_LOGIN }));
  const shown = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => shown.mockRestore());
  fakeTimeouts();
  const version = setup.cluster().version();
  await expect.poll(() => shown.mock.calls.join()).toContain('WXYZ');
  vi.advanceTimersByTime(600_000);
  setup.write('done', '');
  await expect(version).resolves.toBe('v1.36.0');
});

test('a plugin that hangs in silence is ended after a minute', async () => {
  const setup = await setUp();
  setup.use(setup.plugin({}, { first: WAIT_FOR_PERSON }));
  fakeTimeouts();
  const failure = setup.cluster().version().catch(String);
  await started(setup);
  vi.advanceTimersByTime(60_000);
  expect(await failure).toMatch(/login did not answer in 60 s/);
  await ended(setup);
});

test('closing the connection ends a plugin that is waiting', async () => {
  const setup = await setUp();
  setup.use(setup.plugin({}, { first: WAIT_FOR_PERSON }));
  const connection = connect('drill', setup.env);
  const failure = connection.namespace('sandbox').version().catch(String);
  await started(setup);
  connection.close();
  expect(await failure).toMatch(/login was stopped/);
  await ended(setup);
});

test('a browser that the plugin leaves running is not waited for', async () => {
  const setup = await setUp();
  setup.use(setup.plugin({}, { first: `(${WAIT_FOR_PERSON}) &` }));
  await expect(setup.cluster().version()).resolves.toBe('v1.36.0');
});

test('a plugin that prints without end is stopped', async () => {
  const setup = await setUp();
  setup.use(setup.plugin({}, { first: 'exec yes' }));
  await expect(setup.cluster().version()).rejects.toThrow(/printed over 1 MiB/);
});
