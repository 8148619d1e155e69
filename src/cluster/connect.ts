import { checkName } from './api-path.ts';
import type { Cluster } from './cluster.ts';
import { CredentialCache } from './credentials.ts';
import { chooseContext, type KubeContext, podContext } from './kubeconfig/context.ts';
import { type Environment, kubeconfigReader } from './kubeconfig/files.ts';
import { liveCluster } from './live-cluster.ts';

export interface Connection {
  namespace(name: string): Cluster;
  close(): void;
}

/** `context` is a kubeconfig context or `in-cluster`. Nothing is sent until the first request. */
// biome-ignore lint/style/noProcessEnv: KUBECONFIG, the proxies and a plugin's variables are kubectl's settings, not ours.
export function connect(context: string, env: Environment = { ...process.env }): Connection {
  const readKubeconfig = kubeconfigReader(env);
  const readContext = (): KubeContext =>
    context === 'in-cluster' ? podContext() : chooseContext(readKubeconfig(), context, env);
  const credentials = new CredentialCache(readContext, env);
  return {
    namespace: (name) => liveCluster({ credentials }, checkName(name)),
    close: () => credentials.close(),
  };
}
