import { describe, expect, onTestFinished, test } from 'vitest';
import { clusterState } from '../access.ts';
import { answerOutsideNames, treatDeniedConnections } from '../network.ts';
import { useSamplePods } from '../sample-pods.ts';

describe.skipIf(!clusterState)("the test cluster's network", () => {
  const { kubectl } = useSamplePods();
  const run = (script: string): string => kubectl('exec', 'client', '--', 'sh', '-c', `${script} 2>&1; true`);

  test('can answer SERVFAIL for names outside the cluster', async () => {
    onTestFinished(() => answerOutsideNames('NXDOMAIN'));
    expect(run('nslookup shop.invalid')).toContain('NXDOMAIN');
    await answerOutsideNames('SERVFAIL');
    expect(run('nslookup shop.invalid')).toContain('SERVFAIL');
    expect(run('nc -zv api 8080')).toContain('open');
  });

  test('can reject what a policy denies', async () => {
    onTestFinished(() => treatDeniedConnections('drop'));
    expect(run('nc -zvv -w3 api 8082')).toContain('timed out');
    await treatDeniedConnections('reject');
    expect(run('nc -zvv -w3 api 8082')).toContain('Connection refused');
    expect(run('nc -zv api 8080')).toContain('open');
  });
});
