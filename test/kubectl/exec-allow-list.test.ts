import { readFileSync } from 'node:fs';
import * as fc from 'fast-check';
import { expect, test } from 'vitest';
import { KubedrillError } from '../../src/common/errors.ts';
import { planCommand } from '../../src/kubectl/exec/allow-list.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { tokenize } from '../../src/kubectl/line/tokenize.ts';
import { placeIn, shopCluster } from '../support/shop-objects.ts';
import { SEEDED } from './seeded.ts';

const api = await placeIn('api');
const refusedPrograms = readFileSync('test/live/kubectl/refused-programs.txt', 'utf8').match(/^[^#\n].*/gm);

/** What would run in the pod, or undefined if it is refused. A timeout's seconds are left out. */
function planned(line, execTarget = api) {
  try {
    const words = Array.isArray(line) ? line : tokenize(line).stages[0];
    return planCommand(words, execTarget)
      .plan.command.join(' ')
      .replace(/^timeout \d+/, 'timeout');
  } catch (error) {
    if (error instanceof KubedrillError) return undefined;
    throw error;
  }
}

test.each([
  ['printenv DB_HOST', 'env -0'],
  ["sh -c 'echo $DB_HOST'", 'env -0'],
  ["/bin/sh -c 'ps aux | grep node'", 'ps'],
  ['timeout 5 busybox /bin/ls -la /app/', 'ls -al /app'],
  ['cat /app/api.mjs /etc//resolv.conf', 'cat /app/api.mjs /etc/resolv.conf'],
  ['wget -qO- api:8080/health', 'timeout wget -q -O - http://api:8080/health'],
  ['nslookup API', 'nslookup api'],
  ['curl -X POST http://outside.invalid', 'curl --version'],
])('%s runs as %s', (line, command) => {
  expect(planned(line)).toBe(command);
});

test.each(refusedPrograms)('%s never reaches the pod', async (line) => {
  const ran = [];
  const exec = async (_pod, _container, command) => {
    ran.push(command);
    return { stdout: '', stderr: '', exitCode: 0 };
  };
  const running = runKubectl(`exec db-0 -- ${line}`, { cluster: shopCluster([], { exec }), access: 'fix' });
  await expect(running).rejects.toMatchObject({ code: expect.stringMatching(/^(refused|usage)$/) });
  expect(ran).toEqual([]);
});

test("a Secret that is mounted inside a ConfigMap's folder is not read, however its path is spelled", async () => {
  const execTarget = await placeIn('api');
  execTarget.pod.spec.volumes.push({ name: 'login', secret: { secretName: 'login' } });
  execTarget.container.volumeMounts.push({ name: 'login', mountPath: '/app/login' });
  expect(planned('cat /app/login-page.mjs', execTarget)).toBeDefined();
  const detour = fc.constantFrom('/', '//', '/./', '/x/../', '/../app/../');
  const start = fc.constantFrom('', '/app/..', '/sys/fs/cgroup/../../..', '/proc/1/root');
  const property = fc.property(start, detour, fc.constantFrom('/', '//', '/./', '/x/../'), (from, first, next) => {
    expect(planned(['cat', `${from}${first}app${next}login${next}token`], execTarget)).toBeUndefined();
  });
  await fc.assert(property, SEEDED);
});

test.each([
  ['has finished', (pod) => Object.assign(pod.status, { phase: 'Succeeded' })],
  ["shares its node's network", (pod) => Object.assign(pod.spec, { hostNetwork: true })],
])("a pod's address is refused once the pod %s", async (_, change) => {
  const execTarget = await placeIn('api');
  const line = `nc -zv ${execTarget.pod.status.podIP} 8080`;
  expect(planned(line, execTarget)).toBeDefined();
  change(execTarget.pod);
  expect(planned(line, execTarget)).toBeUndefined();
});

test('a Service that only names an outside host is refused', async () => {
  const execTarget = await placeIn('api');
  for (const { spec } of execTarget.services) spec.type = 'ExternalName';
  expect(planned('nc -zv db 5432')).toBeDefined();
  expect(planned('nc -zv db 5432', execTarget)).toBeUndefined();
});

test('no mix of words runs a shell, names an outside host or reads a token', async () => {
  const programs = 'sh busybox timeout env cat ls wget nc nslookup getent curl node rm'.split(' ');
  const words = '-c 5 -zv -qO- -e hosts api 8080 api:8080/health out.side.test /run/token ; $(id)'.split(' ');
  const line = fc.tuple(fc.constantFrom(...programs), fc.array(fc.constantFrom(...words, 'sh'), { maxLength: 3 }));
  let allowed = 0;
  const property = fc.property(line, fc.boolean(), ([program, args], inShell) => {
    const command = planned(inShell ? ['sh', '-c', [program, ...args].join(' ')] : [program, ...args]);
    if (command === undefined) return;
    allowed += 1;
    expect(command).toMatch(/^(env -0$|curl --version$|ls\b|nslookup |timeout (wget|nc|getent) )/);
    expect(command).not.toMatch(/;|\$\(/);
    if (!command.startsWith('ls')) expect(command).not.toMatch(/out\.side|token| -e/);
  });
  await fc.assert(property, { ...SEEDED, numRuns: 2000 });
  expect(allowed).toBeGreaterThan(100);
});

test("a Service's name is not looked up under a top-level domain", () => {
  expect(['nslookup api.test', 'getent hosts api.test'].map((line) => planned(line))).toEqual([undefined, undefined]);
  expect(['nslookup api.default', 'nslookup api.team-b'].map((line) => planned(line))).not.toContain(undefined);
});
