import { readFileSync } from 'node:fs';
import type { OutgoingHttpHeaders } from 'node:http';
import type { RequestOptions } from 'node:https';
import { KubeConfig, type User } from '@kubernetes/client-node';
import type { KubeContext } from './context.ts';
import type { UserFields } from './fields.ts';
import type { TlsSettings } from './tls.ts';

/** What the kubeconfig and the files that it names say, with no program run and no request made. */
export interface Identity {
  tls: TlsSettings;
  authorization?: string | undefined;
}

/** What a credential plugin or an auth-provider gave. */
export interface Login {
  token?: string | undefined;
  cert?: string | undefined;
  key?: string | undefined;
  /** The newest OIDC refresh token. It is kept here in case it could not be saved in the kubeconfig. */
  refreshToken?: string | undefined;
  /** Epoch milliseconds, or 0 once the cluster has refused it. */
  expiresAt: number;
}

export async function readIdentity({ cluster, user, sendsCredentials }: KubeContext): Promise<Identity> {
  const credentials = sendsCredentials && {
    token: readToken(user),
    username: user.username,
    password: user.password,
    certFile: user['client-certificate'],
    certData: user['client-certificate-data'],
    keyFile: user['client-key'],
    keyData: user['client-key-data'],
  };
  const authority = { caFile: cluster['certificate-authority'], caData: cluster['certificate-authority-data'] };
  const { ca, cert, key, auth, bearer } = await libraryRequestOptions(credentials || {}, authority);
  return {
    authorization: auth ? `Basic ${Buffer.from(auth).toString('base64')}` : bearer,
    tls: {
      ca: ca?.toString(),
      cert: cert?.toString(),
      key: key?.toString(),
      serverName: cluster['tls-server-name'],
      insecure: cluster['insecure-skip-tls-verify'],
    },
  };
}

/** The `gcp` and `azure` auth-providers. Nothing can renew their token, so it is used until the cluster refuses it. */
export function storedLogin(provider: UserFields['auth-provider']): Login {
  const token = provider?.config['access-token'];
  if (!token)
    throw new Error(`the auth-provider "${provider?.name}" has no access-token. Use an exec credential plugin`);
  return { token, expiresAt: Number.POSITIVE_INFINITY };
}

/** Lets the client library load the credentials. Its agent is not used: it makes a TLS handshake for each request. */
async function libraryRequestOptions(
  user: Partial<User>,
  authority: object,
): Promise<RequestOptions & { bearer?: string }> {
  const config = new KubeConfig();
  config.loadFromClusterAndUser({ name: 'c', server: '', skipTLSVerify: false, ...authority }, { name: 'u', ...user });
  const options: RequestOptions = {};
  await config.applyToHTTPSOptions(options);
  return { ...options, bearer: (options.headers as Record<string, string>).Authorization };
}

/** Reads the token from `tokenFile`. If that file is missing or empty, `token` is used. */
function readToken({ token, tokenFile }: UserFields): string {
  if (!tokenFile) return token.trim();
  let problem = 'is empty';
  try {
    const fromFile = readFileSync(tokenFile, 'utf8').trim();
    if (fromFile) return fromFile;
  } catch (error) {
    problem = `cannot be read (${(error as NodeJS.ErrnoException).code})`;
  }
  if (!token) throw new Error(`its tokenFile ${tokenFile} ${problem}`);
  return token.trim();
}

export function impersonationHeaders(user: UserFields): OutgoingHttpHeaders {
  const escapeKey = (key: string): string =>
    encodeURIComponent(key).replace(/[()]/g, (bracket) => `%${bracket.charCodeAt(0).toString(16)}`);
  const headers: (readonly [string, string[]])[] = [
    ['impersonate-user', user.as ? [user.as] : []],
    ['impersonate-uid', user['as-uid'] ? [user['as-uid']] : []],
    ['impersonate-group', user['as-groups']],
    ...Object.entries(user['as-user-extra']).map(([key, all]) => [`impersonate-extra-${escapeKey(key)}`, all] as const),
  ];
  // Node writes a header as Latin-1, and the API server reads it as UTF-8.
  const asBytes = (value: string): string => Buffer.from(value).toString('latin1');
  return Object.fromEntries(headers.filter(([, all]) => all.length > 0).map(([name, all]) => [name, all.map(asBytes)]));
}
