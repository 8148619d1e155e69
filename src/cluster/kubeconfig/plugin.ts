import * as z from 'zod';
import type { KubeContext } from './context.ts';
import type { ExecFields } from './fields.ts';
import { describeIssue, type Environment, parseYaml } from './files.ts';
import type { Login } from './identity.ts';
import { hasTerminal, runPlugin } from './plugin-process.ts';

const CLUSTER_EXTENSION = 'client.authentication.k8s.io/exec';

const answerSchema = z.object({
  apiVersion: z.string(),
  kind: z.literal('ExecCredential').optional(),
  status: z.object({
    token: z.string().nullish(),
    clientCertificateData: z.string().nullish(),
    clientKeyData: z.string().nullish(),
    expirationTimestamp: z.iso.datetime({ offset: true, error: 'expected an RFC 3339 time' }).nullish(),
  }),
});

export interface PluginCall {
  exec: ExecFields;
  context: KubeContext;
  /** The cluster's certificate authority, in PEM. */
  ca: string | undefined;
  env: Environment;
  signal: AbortSignal;
}

/** Asks an exec credential plugin for a token or a client certificate, by client-go's protocol. */
export async function pluginLogin({ exec, context, ca, env, signal }: PluginCall): Promise<Login> {
  const interactive = exec.interactiveMode !== 'Never' && hasTerminal();
  if (exec.interactiveMode === 'Always' && !interactive) {
    throw failed(
      exec,
      'has interactiveMode: Always, and there is no terminal. Use credentials that work without an interactive login',
    );
  }
  const spec = { cluster: exec.provideClusterInfo ? clusterInfo(context, ca) : undefined, interactive };
  const pluginEnv = {
    ...env,
    ...Object.fromEntries(exec.env.map(({ name, value }) => [name, value])),
    KUBERNETES_EXEC_INFO: JSON.stringify({ kind: 'ExecCredential', apiVersion: exec.apiVersion, spec }),
  };
  const output = await runPlugin(exec, { env: pluginEnv, interactive, signal }).catch((error: Error) => {
    throw failed(exec, error.message);
  });
  return readAnswer(exec, output);
}

function clusterInfo({ cluster }: KubeContext, ca: string | undefined): object {
  return {
    server: cluster.server,
    'tls-server-name': cluster['tls-server-name'] || undefined,
    'insecure-skip-tls-verify': cluster['insecure-skip-tls-verify'] || undefined,
    'certificate-authority-data': ca && Buffer.from(ca).toString('base64'),
    'proxy-url': cluster['proxy-url'] || undefined,
    'disable-compression': cluster['disable-compression'] || undefined,
    config: cluster.extensions.find(({ name }) => name === CLUSTER_EXTENSION)?.extension ?? null,
  };
}

/** Parses the plugin's ExecCredential. No error quotes the output, which may hold a token. */
function readAnswer(exec: ExecFields, output: Buffer): Login {
  // kubectl takes YAML as well as JSON.
  const document = parseYaml(output);
  const content: unknown = document.errors.length === 0 ? document.toJS() : undefined;
  if (!content || typeof content !== 'object') {
    throw failed(exec, 'did not print an ExecCredential. Messages for people must go to its standard error');
  }
  const parsed = answerSchema.safeParse(content);
  if (!parsed.success) throw failed(exec, `printed an ExecCredential in which ${describeIssue(parsed.error)}`);
  const { apiVersion, status } = parsed.data;
  if (apiVersion !== exec.apiVersion) {
    throw failed(exec, `answered in ${apiVersion}, but exec.apiVersion is ${exec.apiVersion}. Make them the same`);
  }
  const { token, clientCertificateData: cert, clientKeyData: key, expirationTimestamp: expiry } = status;
  if (!cert !== !key) throw failed(exec, 'gave only one of clientCertificateData and clientKeyData');
  if (!token && !cert) throw failed(exec, 'gave no token and no client certificate');
  const expiresAt = expiry ? Date.parse(expiry) : Number.POSITIVE_INFINITY;
  return { token: token?.trim(), cert: cert || undefined, key: key || undefined, expiresAt };
}

function failed({ command }: ExecFields, what: string): Error {
  return new Error(`the credential plugin ${command} ${what}`);
}
