// The manual sets a cluster up with an admin's context, and people go on using it.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { toScenario } from '../../src/catalog/drill.ts';
import { connect } from '../../src/cluster/connect.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { tryAcquireLease } from '../../src/sandbox/lease.ts';
import { acquireSandbox } from '../../src/sandbox/live-sandbox.ts';
import { drills } from '../support/game.ts';
import { kubedrill, scratchFolder } from '../support/program.ts';
import { shop } from '../support/shop.ts';
import { admin } from './access.ts';
import { connectAsBot, SANDBOX } from './sandbox.ts';
import { claimOn, kubectlIn } from './state.ts';

const env = { KUBECONFIG: admin.kubeconfig, KUBEDRILL_CONTEXT: admin.context, KUBEDRILL_SANDBOXES: SANDBOX };
const kubectl = kubectlIn(SANDBOX);

function adminCluster() {
  const connection = connect(admin.context, env);
  onTestFinished(() => connection.close());
  return connection.namespace(SANDBOX);
}

test('verify fails a drill that deletes a guard, and the guard stays', async () => {
  const folder = scratchFolder();
  const drill = parse(readFileSync('drills/db-down.yaml', 'utf8'));
  const inject = ['delete networkpolicy default-deny', ...drill.inject];
  writeFileSync(`${folder}/open-door.yaml`, stringify({ ...drill, id: 'open-door', inject }));
  const { code, stdout } = await kubedrill(['verify', 'open-door'], { env: { ...env, KUBEDRILL_DRILLS: folder } });
  expect(code).toBe(1);
  expect(stdout).toContain('cannot delete resource "networkpolicies"');
  expect(kubectl('get networkpolicy default-deny -o name')).toContain('default-deny');
});

test('drills and players get the answers that the API server gives the bot, and each reset changes the password', async () => {
  const password = () => kubectl('get secret/postgres secret/db-credentials -o jsonpath={.items[*].data.password}');
  const sandbox = await acquireSandbox(adminCluster(), { app: shop });
  const before = password();
  const { connection } = connectAsBot();
  const asBot = connection.namespace(SANDBOX);
  try {
    const dbDown = toScenario(
      drills.find(({ id }) => id === 'db-down'),
      'db',
      SANDBOX,
    );
    const stage = (line) => sandbox.stage({ ...dbDown, inject: [line] }, new AbortController().signal);
    for (const line of [
      'patch resourcequota sandbox -p \'{"spec":{"hard":{"pods":"500"}}}\'',
      'delete rolebinding kubedrill',
      `label namespace ${SANDBOX} pod-security.kubernetes.io/enforce-`,
      'patch role worker --type=json -p \'[{"op":"add","path":"/rules/0/resources/-","value":"*"}]\'',
      'apply \'{"apiVersion":"networking.k8s.io/v1","kind":"NetworkPolicy","metadata":{"name":"open"},"spec":{"podSelector":{}}}\'',
      'cordon -l kubedrill.io/drillable=true',
    ]) {
      const detail = await stage(line).catch((error) => error.detail);
      expect(detail, line).toMatch(/forbidden|outside the sandbox/i);
    }

    const { cluster } = await sandbox.stage(dbDown, new AbortController().signal);
    for (const line of [
      'get clusterrolebindings',
      'get clusterrole cluster-admin',
      'get nodes',
      'top nodes',
      'get storageclasses',
      'get namespace kube-system',
      'auth can-i delete networkpolicies/default-deny',
      'auth can-i list pods',
      'auth can-i --list',
    ]) {
      const ask = (through) =>
        runKubectl(line, { cluster: through, access: 'read' }).then(
          ({ output }) => output,
          ({ message }) => message,
        );
      const [ours, expected] = [await ask(cluster), await ask(asBot)];
      // What every service account may do cannot be asked without being one.
      const comparable = (text) => text.replace(/^ +\[\/.*\n|^clustertrust.*\n/gm, '').replace(/ +/g, ' ');
      expect(comparable(ours), line).toBe(comparable(expected));
    }
  } finally {
    connection.close();
    await sandbox.release();
  }
  const [first, second] = password().split(' ');
  expect(first).toBe(second);
  expect(before).not.toContain(first);
});

/** Runs cleanup in a terminal of its own, and answers its question. */
async function cleanupAtTerminal(answer) {
  const command = `${process.execPath} dist/kubedrill.js cleanup`;
  const child = spawn('script', ['-qec', command, '/dev/null'], { env: { PATH: process.env.PATH, ...env } });
  let shown = '';
  child.stdout.on('data', (chunk) => {
    shown += chunk;
  });
  const closed = once(child, 'close');
  await expect.poll(() => shown).toContain('[y/N]');
  child.stdin.write(`${answer}\n`);
  await closed;
  return shown;
}

test('at a terminal cleanup asks before it ends a round, and in a script it names the round', async () => {
  const cluster = adminCluster();
  const round = new RegExp(`the round in ${SANDBOX}, which began \\d+(m \\d+)?s ago`);
  const claim = await tryAcquireLease(cluster);
  const declined = await cleanupAtTerminal('');
  expect(declined).toMatch(round);
  expect(declined).toContain('a round is on, and was left alone');
  await claim.renew();

  expect(await cleanupAtTerminal('y')).toContain('reset, and the shop is healthy');
  await expect(claim.renew()).rejects.toThrow('taken over');

  await tryAcquireLease(cluster);
  expect(await kubedrill(['cleanup'], { env })).toMatchObject({
    code: 0,
    stdout: `${SANDBOX}: reset, and the shop is healthy\n`,
    stderr: expect.stringMatching(round),
  });
  expect(claimOn(SANDBOX)).toBe('reset');
});
