import { readFileSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { isMap, isSeq } from 'yaml';
import { messageOf } from '../../common/errors.ts';
import type { KubeContext } from './context.ts';
import { type Environment, parseYaml } from './files.ts';
import type { Login } from './identity.ts';
import { kubectlProxyFor } from './proxy.ts';
import { openRoute } from './route.ts';

const EXPIRY_MARGIN_MS = 10_000;
const TIMEOUT_MS = 20_000;

type Config = Record<string, string | undefined>;
type ProviderResponse = Record<string, string | undefined> & { status: number };

/**
 * The `oidc` auth-provider. The client library's own sends no client secret, ignores the provider's certificate
 * authority, and does not save a new refresh token, without which kubectl would be logged out.
 */
export async function oidcLogin(
  context: KubeContext,
  env: Environment,
  refusedToken?: string,
  last?: Login,
): Promise<Login> {
  const unsaved = last?.refreshToken && { 'id-token': last.token, 'refresh-token': last.refreshToken };
  const config: Config = { ...context.user['auth-provider']?.config, ...unsaved };
  const stored = asLogin(config['id-token']);
  const wasRefused = stored.token === refusedToken && config['refresh-token'];
  if (stored.expiresAt > Date.now() && !wasRefused) return stored;
  try {
    const missing = ['refresh-token', 'idp-issuer-url', 'client-id'].find((field) => !config[field]);
    if (missing) throw new Error(`it has no ${missing}`);
    const answer = await refresh(config, env);
    const refreshToken = answer.refresh_token || config['refresh-token'];
    save(context, { 'id-token': answer.id_token, 'refresh-token': refreshToken });
    return { ...asLogin(answer.id_token), refreshToken };
  } catch (cause) {
    throw new Error(`the oidc auth-provider cannot renew its id-token: ${messageOf(cause)}. Log in again`, { cause });
  }
}

function asLogin(token: string | undefined): Login {
  try {
    const { exp } = JSON.parse(Buffer.from(token?.split('.')[1] ?? '', 'base64url').toString());
    return { token, expiresAt: Number(exp ?? 0) * 1000 - EXPIRY_MARGIN_MS };
  } catch {
    return { token, expiresAt: 0 };
  }
}

async function refresh(config: Config, env: Environment): Promise<ProviderResponse> {
  const { 'idp-certificate-authority': caFile, 'idp-certificate-authority-data': caData } = config;
  const ca = caData ? Buffer.from(caData, 'base64').toString() : caFile ? readFileSync(caFile, 'utf8') : undefined;
  const discovery = `${config['idp-issuer-url']?.replace(/\/$/, '')}/.well-known/openid-configuration`;
  const { token_endpoint: endpoint, status } = await requestJson(discovery, ca, env);
  if (!endpoint) throw new Error(`${discovery} answered ${status}, with no token_endpoint`);

  const { 'client-id': id = '', 'client-secret': secret = '', 'refresh-token': refreshToken = '' } = config;
  const grant = { grant_type: 'refresh_token', refresh_token: refreshToken };
  // Some providers want the client's name in a header, and others in the form.
  let answer = await requestJson(endpoint, ca, env, grant, [id, secret].map(encodeURIComponent).join(':'));
  if (answer.status >= 400) {
    answer = await requestJson(endpoint, ca, env, {
      ...grant,
      client_id: id,
      ...(secret && { client_secret: secret }),
    });
  }
  if (!answer.id_token) throw new Error(`${endpoint} answered ${answer.status} ${answer.error ?? 'with no id_token'}`);
  return answer;
}

async function requestJson(
  address: string,
  ca: string | undefined,
  env: Environment,
  form?: Record<string, string>,
  auth?: string,
): Promise<ProviderResponse> {
  const url = new URL(address);
  const route = openRoute(url, kubectlProxyFor(url, '', env)?.url, { ca }, env);
  try {
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    const post = form && { method: 'POST', headers: { 'content-type': 'application/x-www-form-urlencoded' } };
    const incoming = await new Promise<IncomingMessage>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(new Error(`no answer from ${url.host}`)));
      const request = route.request(address, { ...post, auth, signal });
      request.on('response', resolve).on('error', reject);
      request.end(form && new URLSearchParams(form).toString());
    });
    const body = await text(incoming)
      .then(JSON.parse)
      .catch(() => ({}));
    return { ...body, status: incoming.statusCode };
  } finally {
    route.close();
  }
}

/** Writes the new tokens into the user's kubeconfig, as kubectl does, and leaves the rest of the file as it is. */
function save({ userFile, userName }: KubeContext, tokens: Config): void {
  try {
    if (!statSync(userFile).isFile()) throw new Error('it is not a file');
    const bytes = readFileSync(userFile);
    const document = parseYaml(bytes);
    if (document.errors.length > 0) throw new Error('it is not valid YAML');
    const users = document.get('users');
    const user = isSeq(users) ? users.items.filter(isMap).find((each) => each.get('name') === userName) : undefined;
    for (const [field, value] of Object.entries(tokens)) user?.setIn(['user', 'auth-provider', 'config', field], value);
    const isJson = bytes.toString().trimStart().startsWith('{');
    replaceFile(
      realpathSync(userFile),
      isJson ? JSON.stringify(document, null, 2) : document.toString({ lineWidth: 0 }),
    );
  } catch (error) {
    // The new tokens work all the same, so a read-only file does not end a round.
    process.stderr.write(`kubedrill: cannot save the renewed OIDC tokens in ${userFile}: ${messageOf(error)}\n`);
  }
}

/** Replaces a file atomically, so that a full disk cannot leave half a kubeconfig. */
function replaceFile(file: string, content: string): void {
  const temporary = `${file}.${process.pid}.tmp`;
  try {
    writeFileSync(temporary, content, { mode: statSync(file).mode, flag: 'wx' });
    renameSync(temporary, file);
  } finally {
    rmSync(temporary, { force: true });
  }
}
