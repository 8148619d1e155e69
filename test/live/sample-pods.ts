import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, vi } from 'vitest';
import type { Cluster } from '../../src/cluster/cluster.ts';
import type { Connection } from '../../src/cluster/connect.ts';
import { adminKubectl } from './access.ts';
import { connectAsAdmin } from './kubectl/ask.ts';

interface SamplePods {
  /** The real kubectl, in their namespace. */
  kubectl(...args: string[]): string;
  cluster(): Cluster;
}

/** Runs sample-pods.yaml in a namespace of its own, for the tests of one file. */
export function useSamplePods(): SamplePods {
  const namespace = `sample-${randomUUID().slice(0, 8)}`;
  const kubectl = (...args: string[]): string => adminKubectl('-n', namespace, ...args);
  let connection: Connection;
  beforeAll(async () => {
    connection = connectAsAdmin();
    kubectl('create', 'namespace', namespace);
    kubectl('wait', '--for=create', 'serviceaccount/default');
    kubectl('apply', '-f', 'test/live/sample-pods.yaml');
    kubectl('wait', '--for=condition=Ready', 'pods', '--all', '--timeout=180s');
    // The Service and the policy reach the nodes a moment after the pods are ready.
    const check = 'nc -zw1 api 8080 && ! nc -zw1 api 8082';
    await vi.waitFor(() => kubectl('exec', 'client', '--', 'sh', '-c', check), { timeout: 60_000 });
  });
  afterAll(() => {
    kubectl('delete', 'namespace', namespace, '--wait=false');
    connection.close();
  });
  return { kubectl, cluster: () => connection.namespace(namespace) };
}
