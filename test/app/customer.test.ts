import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { policyWaitContainer } from '../../src/app/policy-wait.ts';
import { readApp } from '../../src/app/read-app.ts';
import { runCheck } from '../../src/customer/check.ts';
import { symptomIn } from '../../src/sandbox/measured-page.ts';
import { currentState, parseTraffic } from '../../src/sandbox/traffic.ts';
import { SAMPLE_APP } from '../support/sample-app.ts';

async function serve(answer) {
  const server = createServer(answer).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close());
  return { server, port: server.address().port };
}

function start(args, env) {
  const child = spawn(process.execPath, args, { env });
  onTestFinished(() => child.kill());
  return child;
}

test('a check goes by its status, its text, or a connection alone', async () => {
  const { server, port } = await serve(({ url }, response) => response.writeHead(Number(url.slice(1))).end('Hello'));
  const at = (status) => `http://127.0.0.1:${port}/${status}`;
  const tcp = { url: `tcp://127.0.0.1:${port}` };
  for (const check of [{ url: at(302) }, { url: at(401), status: 401 }, { url: at(200), contains: 'ell' }, tcp])
    expect(await runCheck(check)).toBeUndefined();
  expect(await runCheck({ url: at(404) })).toEqual({ url: at(404), status: 404 });
  expect(await runCheck({ url: at(200), status: 204 })).toMatchObject({ status: 200 });
  expect(await runCheck({ url: at(200), contains: 'Bye' })).toMatchObject({ error: expect.stringContaining('lacks') });
  await once(server.close(), 'close');
  expect(await runCheck(tcp)).toMatchObject({ error: expect.stringContaining('ECONNREFUSED') });
});

test("the bot reads an app's health, and the page, from the log of the built program", {
  timeout: 90_000,
}, async () => {
  const app = readApp(SAMPLE_APP);
  let status = 200;
  const { port } = await serve((_, response) => response.writeHead(status).end());
  const customer = start(['dist/customer/customer.mjs'], {
    CHECKS: JSON.stringify([{ url: `http://127.0.0.1:${port}/` }]),
  });
  let printed = '';
  customer.stdout.on('data', (chunk) => {
    printed += chunk;
  });
  const log = () => parseTraffic(app, printed.split('\n'));
  for (const [answer, state, page] of [
    [200, 'fine', 'unconfirmed'],
    [503, 'errors', 'errors'],
    [200, 'fine', 'blip'],
  ]) {
    status = answer;
    await expect.poll(() => currentState(log()), { timeout: 30_000 }).toBe(state);
    expect(symptomIn(log())).toBe(page);
  }
  expect(printed).toMatch(/ERROR visit failed duration_ms=\d+ url=\S+ status=503/);
});

test('a new pod waits for as long as it can reach the API server', { timeout: 30_000 }, async () => {
  const { server, port } = await serve(() => undefined);
  const env = { KUBERNETES_SERVICE_HOST: '127.0.0.1', KUBERNETES_SERVICE_PORT: String(port) };
  const waiting = start(policyWaitContainer().command.slice(1), env);
  const exited = once(waiting, 'exit');
  for (let attempts = 0; attempts < 3; attempts += 1) await once(server, 'connection');
  expect(waiting.exitCode).toBeNull();
  server.close();
  expect(await exited).toEqual([0, null]);
});
