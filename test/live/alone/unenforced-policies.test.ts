// The test cluster with its policy engine switched off is like a cluster whose network ignores NetworkPolicy.
import { describe, expect, onTestFinished, test } from 'vitest';
import { clusterState } from '../access.ts';
import { enforcePolicies } from '../network.ts';
import { outputOf, useGuestbook } from '../own-app.ts';

describe.skipIf(!clusterState)('where NetworkPolicy is not enforced', () => {
  const { sandbox, kubectl, importIt, setup } = useGuestbook();

  test("setup starts nothing of a team's app, unless it is told to", async () => {
    await importIt();
    onTestFinished(() => enforcePolicies('on'), 240_000);
    await enforcePolicies('off');

    const { code, stderr } = await setup();
    expect(code).toBe(1);
    expect(stderr).toMatch(/does not enforce NetworkPolicy.*--allow-unenforced-network-policy/);
    expect(kubectl('get deploy,sts -o name')).toBe('');
    expect(kubectl('get events')).not.toMatch(/frontend|backend|store/);

    expect(await outputOf(setup('--allow-unenforced-network-policy'))).toContain(`${sandbox}: guestbook is healthy`);
  });
});
