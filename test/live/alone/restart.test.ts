import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { workspace } from '../../slack/workspace.ts';
import { botAccess, clusterState } from '../access.ts';
import { SANDBOX } from '../sandbox.ts';
import { expectReset } from '../state.ts';

if (!clusterState) console.warn('SKIPPED: the API server is restarted only in the cluster of `npm run cluster:up`.');

test.skipIf(!clusterState)('a round goes on through a restart of the API server', async () => {
  const { ask, get } = await workspace({ mode: 'http', env: { ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOX } });
  await ask('/drill start db-down', /^DRILL/);
  writeFileSync(`${clusterState}/restart-apiserver`, '');
  await expect.poll(() => get('/readyz')).toMatch(/^503 slack: ok\ndatabase: ok\ncluster: (?!ok)/);
  await ask('/drill diagnose db-down db', /^Correct!/);
  await expect.poll(() => get('/readyz')).toMatch(/^200/);
  await ask('/kubectl scale sts/db --replicas=1', /healthy again/);
  await expectReset(SANDBOX);
});
