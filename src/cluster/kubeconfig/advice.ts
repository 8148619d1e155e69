import { messageOf } from '../../common/errors.ts';
import type { KubeContext } from './context.ts';
import { ProxyError } from './route.ts';

const CHECK_CLUSTER = 'Check that it is running, and that kubectl reaches it with this context.';

/** Advice for a failed connection, by Node's error code and message. The first match is used. */
const CONNECTION_ADVICE: [RegExp, string][] = [
  [/ALTNAME_INVALID/, 'Set server or tls-server-name in the kubeconfig to a name that is in the certificate.'],
  [/CERT_HAS_EXPIRED|CERT_NOT_YET_VALID/, "Renew the server's certificate, or correct this machine's clock."],
  [
    /SELF_SIGNED|UNABLE_TO_(GET_ISSUER|VERIFY)|CERT_(UNTRUSTED|SIGNATURE)/,
    "Set the cluster's certificate-authority in the kubeconfig to the one that signed the server's certificate.",
  ],
  [/alert (\w+ )?(certificate|unknown ca)/i, "The server wants another client certificate. Renew the user's."],
  [/wrong.version.number|packet.length.too.long/i, 'It does not speak TLS on that port. Check the port and https://.'],
  [/ENOTFOUND|EAI_AGAIN/, 'The name does not resolve. Check it, and whether you need a VPN or HTTPS_PROXY.'],
  [/ERR_INVALID_CHAR/, 'Remove the line break or other special character from the token.'],
];

/** The server's address and the proxy in front of it, with no passwords. */
export function describeRoute({ url, proxy }: KubeContext): string {
  return proxy ? `${url} through the proxy ${proxy.url.protocol}//${proxy.url.host} (from ${proxy.source})` : url;
}

/** Why no answer came, and what to do. */
export function explainFailure({ url, proxy }: KubeContext, error: unknown): string {
  const { code = '' } = error as NodeJS.ErrnoException;
  // OpenSSL's messages have the reason in the middle, between numbers and source files.
  const reason = /SSL routines:[^:]*:([^:]+)/.exec(messageOf(error))?.[1] ?? (messageOf(error).trim() || code);
  const bypass = proxy?.source === 'proxy-url' ? 'remove proxy-url' : `add ${new URL(url).hostname} to NO_PROXY`;
  const checkProxy = `Check the proxy, or ${bypass} if the cluster needs none.`;
  if (error instanceof ProxyError) {
    const needsLogin = /\b407\b|authentication/i.test(reason);
    const advice = needsLogin ? `Put the proxy's user and password in ${proxy?.source}.` : checkProxy;
    return `the proxy made no connection: ${reason}. ${advice}`;
  }
  const advice = CONNECTION_ADVICE.find(([pattern]) => pattern.test(`${code} ${reason}`))?.[1] ?? CHECK_CLUSTER;
  return `${reason}. ${advice}${proxy ? ` ${checkProxy}` : ''}`;
}

/** Advice for a 401 that came again after the credentials were renewed. */
export function explainUnauthorized({ user, sendsCredentials }: KubeContext): string {
  if (!sendsCredentials) return 'None are sent over plain HTTP. Use an https:// server address.';
  if (user.tokenFile) return `Put a valid token in ${user.tokenFile}.`;
  if (user.token) return 'Log in again, or put a new token in the kubeconfig.';
  if (user.username) return 'Check the username and password in the kubeconfig.';
  if (user['client-certificate'] || user['client-certificate-data']) return 'Renew the client certificate.';
  if (user.exec) return `A second run of the credential plugin ${user.exec.command} did not help. Log in again.`;
  return user['auth-provider']
    ? 'Log in again.'
    : 'The context has none. Give it a user with a token or a certificate.';
}
