import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeEach, expect } from 'vitest';
import { kubedrill } from '../support/program.ts';
import { admin, adminKubectl, botAccess } from './access.ts';
import { kubectlIn } from './state.ts';

const CHECKS = ['--check', 'http://guestbook/', '--check', 'http://guestbook/api/entries'];

/** Fails with all that the program printed, unless it succeeded. Returns its standard output. */
export async function outputOf(run: ReturnType<typeof kubedrill>): Promise<string> {
  const { code, stdout, stderr } = await run;
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

/** An app folder and a sandbox for the guestbook, which the tests of one file share. The first test fills them. */
export function useGuestbook() {
  const sandbox = `guestbook-${randomUUID().slice(0, 8)}`;
  const home = mkdtempSync(join(tmpdir(), 'kubedrill-test-'));
  const folder = join(home, 'guestbook');
  const settings = { KUBEDRILL_APPS: folder, KUBEDRILL_SANDBOXES: sandbox };
  const asAdmin = { ...settings, KUBECONFIG: admin.kubeconfig, KUBEDRILL_CONTEXT: admin.context };
  let hasFailed = false;
  beforeEach(({ skip, onTestFailed }) => {
    skip(hasFailed, 'It builds on a test that failed.');
    onTestFailed(() => {
      hasFailed = true;
    });
  });
  afterAll(() => {
    adminKubectl('delete', 'namespace', sandbox, '--ignore-not-found', '--wait=false');
    rmSync(home, { recursive: true });
  });
  return {
    sandbox,
    folder,
    asAdmin,
    asBot: () => ({ ...settings, ...botAccess() }),
    kubectl: kubectlIn(sandbox),
    importIt: (...morePaths: string[]) =>
      outputOf(
        kubedrill([
          'import',
          resolve('examples/guestbook'),
          ...morePaths,
          '--name',
          'guestbook',
          ...CHECKS,
          '--out',
          folder,
        ]),
      ),
    setup: (...flags: string[]) => kubedrill(['setup', '--app', 'guestbook', ...flags], { env: asAdmin }),
  };
}
