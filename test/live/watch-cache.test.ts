import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { connect } from '../../src/cluster/connect.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { apiProxy } from './api-proxy.ts';
import { ask } from './kubectl/ask.ts';
import { healthySandbox, SANDBOX } from './sandbox.ts';
import { kubectlIn } from './state.ts';

const kubectl = kubectlIn(SANDBOX);
const DB_LOG = 'ready to accept connections';

let shop: Awaited<ReturnType<typeof healthySandbox>>;
beforeAll(async () => {
  shop = await healthySandbox();
  // Its pods would come and go in the middle of a test.
  kubectl('delete cronjob report --cascade=foreground');
});
afterAll(() => shop.release());

async function behindDoor() {
  const door = await apiProxy();
  process.env.KUBECONFIG = door.env.KUBECONFIG;
  const connection = connect(door.env.KUBEDRILL_CONTEXT);
  onTestFinished(connection.close);
  const cluster = connection.namespace(SANDBOX);
  const run = async (line) => (await ask(line, cluster, 'fix')).output;
  async function requestsOf(line) {
    const requests = [];
    door.onAnswered = (request) => requests.push(request);
    await run(line);
    return requests;
  }
  const untilMirrored = () =>
    expect.poll(() => requestsOf('logs sts/db')).toEqual([expect.stringContaining('/pods/db-0/log')]);
  return { door, cluster, run, untilMirrored };
}

test("the bot's own write shows in the very next command", async () => {
  const { run, untilMirrored } = await behindDoor();
  for (const turn of [1, 2, 3, 4, 5]) {
    await untilMirrored();
    await run(`label pod db-0 turn=${turn} --overwrite`);
    expect(await run(`logs -l turn=${turn} --tail=-1`)).toContain(DB_LOG);
  }
});

test('a mirror follows what others change and delete, Secrets included', async () => {
  const { run, untilMirrored } = await behindDoor();
  await untilMirrored();
  kubectl('label pod db-0 colour=red');
  await expect.poll(() => run('logs -l colour=red --tail=-1'), { timeout: 30_000 }).toContain(DB_LOG);
  kubectl('create secret generic phrase --from-literal=word=connections');
  await expect.poll(() => run('logs db-0'), { timeout: 30_000 }).toContain('ready to accept <redacted: 11 bytes>');
  kubectl('delete secret phrase');
  await expect.poll(() => run('logs db-0'), { timeout: 30_000 }).toContain(DB_LOG);
});

test('a change that comes while the log is fetched has the command run again', async () => {
  const { cluster, untilMirrored } = await behindDoor();
  await untilMirrored();
  kubectl('label pod db-0 moving=yes');
  const isLabelled = async () => (await cluster.cached(kinds.pods))?.some(({ metadata }) => metadata.labels.moving);
  await expect.poll(isLabelled).toBe(true);
  const overtaken = {
    ...cluster,
    async logs(...parameters) {
      kubectl('label pod db-0 moving-');
      await expect.poll(isLabelled).toBe(false);
      return cluster.logs(...parameters);
    },
  };
  expect((await ask('logs -l moving', overtaken)).output).toBe(`No resources found in ${SANDBOX} namespace.\n`);
});

test.each([
  ['refused, as by a server without streaming lists', 422],
  ['never answered', 'hang'],
])('when watches are %s, logs asks the API server', async (_, fault) => {
  const { door, run } = await behindDoor();
  door.fault = (request) => request.includes('watch=true') && fault;
  expect(await run('logs sts/db')).toContain(DB_LOG);
  kubectl(`label pod db-0 fault=is-${fault} --overwrite`);
  expect(await run(`logs -l fault=is-${fault} --tail=-1`)).toContain(DB_LOG);
});

test('a mirror whose connection is dropped is believed no longer', async () => {
  const { door, cluster, run, untilMirrored } = await behindDoor();
  await untilMirrored();
  door.fault = (request) => request.includes('watch=true') && 'hang';
  door.dropConnections();
  await expect.poll(() => cluster.cached(kinds.pods), { timeout: 30_000 }).toBeUndefined();
  kubectl('label pod db-0 dropped=yes');
  expect(await run('logs -l dropped --tail=-1')).toContain(DB_LOG);
});
