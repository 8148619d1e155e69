import { existsSync, mkdirSync, readdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kubedrill, scratchFolder } from '../support/program.ts';

/** A working folder with this `.env`, and a home folder apart from it. */
function withDotEnv(text) {
  const [cwd, home] = [scratchFolder(), scratchFolder()];
  writeFileSync(join(cwd, '.env'), text);
  const run = (...args) => kubedrill(args, { cwd, env: { HOME: home, KUBEDRILL_DB: undefined } });
  return { cwd, home, run };
}

test.each([
  ['KUBEDRILL_DB=~/scores.db', 'scores.db'],
  ['KUBEDRILL_DB="$HOME/scores.db"', 'scores.db'],
  [`KUBEDRILL_DB=\${HOME}/a/scores.db`, 'a/scores.db'],
  ['XDG_DATA_HOME=~/data', 'data/kubedrill/kubedrill.db'],
])('%s is in the home folder', async (line, file) => {
  const { cwd, home, run } = withDotEnv(line);
  expect((await run('play')).code).toBe(0);
  expect(existsSync(join(home, file))).toBe(true);
  expect(readdirSync(cwd)).toEqual(['.env']);
});

test('so are the drills, each kubeconfig, and a backup', async () => {
  const { home, run } = withDotEnv('KUBEDRILL_DRILLS=~/drills\nKUBECONFIG=~/a:~/b');
  mkdirSync(join(home, 'drills'));
  writeFileSync(join(home, 'drills/mine.yaml'), 'title: unfinished');
  for (const name of ['a', 'b']) {
    const context = `{ name: from-${name}, context: { cluster: none, user: none } }`;
    writeFileSync(join(home, name), `apiVersion: v1\nkind: Config\ncontexts: [${context}]`);
  }
  expect((await run('play')).stderr).toContain('mine.yaml');
  expect((await run('cleanup', '--context', 'other')).stderr).toMatch(/from-a.*from-b/);
  await run('backup', '~/copy.db');
  expect(existsSync(join(home, 'copy.db'))).toBe(true);
});

test("another user's home folder is refused", async () => {
  const { code, stderr } = await withDotEnv('KUBEDRILL_DB=~ana/scores.db').run('play');
  expect([code, stderr]).toEqual([2, expect.stringContaining('Write the full path')]);
});

test('scores that are in a folder named ~ stay in use, and the doctor says where to move them', async () => {
  const { cwd, home, run } = withDotEnv('KUBEDRILL_DB=~/data/scores.db');
  await run('play');
  mkdirSync(join(cwd, '~'));
  renameSync(join(home, 'data'), join(cwd, '~/data'));
  expect((await run('export')).stdout).toContain('aborted');
  expect((await run('doctor')).stdout).toContain(`move it to ${join(home, 'data/scores.db')}`);
});
