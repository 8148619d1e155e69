// The drills whose evidence depends on the network, with the test cluster behaving as other clusters do.
import { describe, expect, onTestFinished, test } from 'vitest';
import { loadCatalog } from '../../../src/catalog/catalog.ts';
import { toScenario } from '../../../src/catalog/drill.ts';
import { adminKubectl, clusterState } from '../access.ts';
import { answerOutsideNames, treatDeniedConnections } from '../network.ts';
import { healthySandbox, SANDBOX } from '../sandbox.ts';

const { drills } = loadCatalog();

if (!clusterState) console.warn('SKIPPED: only the cluster of `npm run cluster:up` can imitate other networks.');

describe.skipIf(!clusterState)('on another network', () => {
  test.each([
    ['netpol-deny', 'reject', treatDeniedConnections, 'drop', 'api', 'db:5432: connect ECONNREFUSED'],
    ['wrong-hostname', 'SERVFAIL', answerOutsideNames, 'NXDOMAIN', 'web', 'EAI_AGAIN orders-api'],
  ])('%s shows its evidence with %s', async (id, setting, set, usual, client, error) => {
    const drill = drills.find((each) => each.id === id);
    const { sandbox, release } = await healthySandbox();
    onTestFinished(() => set(usual).finally(release), 240_000);
    await set(setting);
    await sandbox.stage(toScenario(drill, drill.victims[0], SANDBOX), sandbox.lost);
    expect(adminKubectl('-n', SANDBOX, 'logs', '-l', `app=${client}`)).toContain(error);
  });
});
