import { X509Certificate } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { delimiter, join } from 'node:path';
import tls, { type ConnectionOptions } from 'node:tls';
import { messageOf } from '../../common/errors.ts';
import type { Environment } from './files.ts';

/** Where Linux distributions keep the authorities that the machine trusts. */
const SYSTEM_BUNDLES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

/** Certificates and the key are in PEM. */
export interface TlsSettings {
  ca?: string | undefined;
  cert?: string | undefined;
  key?: string | undefined;
  serverName?: string;
  insecure?: boolean;
}

/** Returns the options for a TLS connection to a host. Throws if a certificate or the key cannot be used. */
export function tlsOptions(settings: TlsSettings, env: Environment): (host: string) => ConnectionOptions {
  const secureContext = createContext(settings, env);
  return (host) => {
    const name = settings.serverName || host;
    return {
      secureContext,
      ...(settings.insecure && { rejectUnauthorized: false }),
      servername: isIP(name) ? '' : name,
      // In a tunnel, Node would check the certificate of a server that has only an IP address against the proxy's name.
      checkServerIdentity: (_, certificate) => tls.checkServerIdentity(name, certificate),
    };
  };
}

function createContext({ ca, cert, key }: TlsSettings, env: Environment): tls.SecureContext {
  if (ca !== undefined && !attempt(() => new X509Certificate(ca))) {
    throw new Error('its certificate-authority holds no PEM certificate');
  }
  try {
    // Go trusts any certificate that it is given, and OpenSSL only a root unless it is told otherwise.
    return tls.createSecureContext({ ca: ca ?? systemAuthorities(env), cert, key, allowPartialTrustChain: true });
  } catch (cause) {
    throw new Error(`its client certificate and key are not a matching pair in PEM (${messageOf(cause)})`, { cause });
  }
}

/**
 * The certificate authorities that this machine trusts, such as a company's own.
 * kubectl uses them; Node by default does not.
 */
function systemAuthorities(env: Environment): string[] {
  const folders = env.SSL_CERT_DIR?.split(delimiter) ?? [];
  const files = [
    ...(env.SSL_CERT_FILE ? [env.SSL_CERT_FILE] : SYSTEM_BUNDLES),
    ...folders.flatMap((folder) => attempt(() => readdirSync(folder).map((name) => join(folder, name))) ?? []),
    ...(env.NODE_EXTRA_CA_CERTS ? [env.NODE_EXTRA_CA_CERTS] : []),
  ];
  const fromFiles = files.flatMap((file) => attempt(() => readFileSync(file, 'utf8')) ?? []);
  // The system's store is the only source on macOS and Windows.
  return [...tls.rootCertificates, ...tls.getCACertificates('system'), ...fromFiles];
}

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
