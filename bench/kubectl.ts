// From a typed line to its printed reply, in a live round, beside the real kubectl with the same rights.
import { spawnSync } from 'node:child_process';
import { botAccess, kubectlProgram } from '../test/live/access.ts';
import { play } from './support/player.ts';
import { race, report } from './support/timing.ts';

/** `ends` matches once the whole reply is there. */
const COMMANDS = [
  { line: 'get pods', ends: /worker-.*\n/, target: 10 },
  { line: 'get pods -o wide', ends: /worker-.*\n/, target: 10 },
  { line: 'get endpointslices', ends: /web-.*\n/, target: 10 },
  { line: 'get deploy api -o yaml', ends: /updatedReplicas.*\n/, target: 10 },
  { line: 'logs db-0 --tail=20', ends: /ready to accept.*\n/, target: 10 },
  { line: 'logs deploy/traffic --tail=20', ends: /checkout.*\n/, target: 10 },
  { line: 'describe pod db-0', ends: /Events:.*\n/, target: 5 },
  { line: 'describe deploy api', ends: /Events:.*\n/, target: 5 },
];

const namespace = process.env.KUBEDRILL_TEST_SANDBOX?.split(',')[0] ?? 'kubedrill-1';
const access = botAccess();

function kubectl(line: string, ends: RegExp): void {
  const args = ['--context', access.KUBEDRILL_CONTEXT, '-n', namespace, ...line.split(' ')];
  const { stdout, stderr } = spawnSync(kubectlProgram, args, { encoding: 'utf8', env: { ...process.env, ...access } });
  if (!ends.test(stdout)) throw new Error(`kubectl ${line} failed: ${stderr}`);
}

// The false alarm leaves the shop healthy.
const player = play(['--drill', 'false-alarm'], { ...access, KUBEDRILL_SANDBOXES: namespace });
try {
  await player.sees(/^> status$/m, 'status');
  const rows = [];
  for (const { line, ends, target } of COMMANDS) {
    const [bot = 0, real = 0] = await race([() => player.sees(ends, line), () => kubectl(line, ends)], {
      warmUps: 5,
      rounds: 31,
    });
    const cells = [line, `${bot.toFixed(1)} ms`, `${real.toFixed(1)} ms`, `${(real / bot).toFixed(1)}x`, `${target}x`];
    rows.push({ cells, isMet: real / bot >= target });
  }
  report(['COMMAND', 'KUBEDRILL', 'KUBECTL', 'FASTER', 'TARGET', ''], rows);
} finally {
  await player.leave();
}
