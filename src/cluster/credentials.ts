import type { OutgoingHttpHeaders } from 'node:http';
import { KubedrillError, messageOf } from '../common/errors.ts';
import type { KubeContext } from './kubeconfig/context.ts';
import type { Environment } from './kubeconfig/files.ts';
import { type Identity, impersonationHeaders, type Login, readIdentity, storedLogin } from './kubeconfig/identity.ts';
import { oidcLogin } from './kubeconfig/oidc.ts';
import { pluginLogin } from './kubeconfig/plugin.ts';
import { type NetworkRoute, openRoute } from './kubeconfig/route.ts';
import type { TlsSettings } from './kubeconfig/tls.ts';

/** How soon a rotated token or certificate is noticed, if the cluster does not refuse the old one first. */
const REREAD_AFTER_MS = 30_000;

export interface Credentials {
  route: NetworkRoute;
  headers: OutgoingHttpHeaders;
  login: Login | undefined;
  /** Epoch milliseconds. */
  freshUntil: number;
}

/** Keeps one context's credentials up to date. Requests that arrive together share one renewal. */
export class CredentialCache {
  context: KubeContext;
  /** Why the last attempt to read the kubeconfig or its files again was not used. */
  rereadProblem: string | undefined;
  readonly #readContext: () => KubeContext;
  readonly #env: Environment;
  #current: Credentials | undefined;
  #loading: Promise<Credentials> | undefined;
  #identity: Identity | undefined;
  // Each of these two is kept for as long as the settings that it was made from stay the same.
  #login: { settings: string; value: Login } | undefined;
  #route: { settings: string; value: NetworkRoute } | undefined;
  #closed = new AbortController();

  constructor(readContext: () => KubeContext, env: Environment) {
    this.context = readContext();
    this.#readContext = readContext;
    this.#env = env;
  }

  async current(): Promise<Credentials> {
    if (this.#current && Date.now() < this.#current.freshUntil) return this.#current;
    this.#current = undefined;
    this.#loading ??= this.#load().finally(() => (this.#loading = undefined));
    return this.#loading;
  }

  /** Marks credentials as expired after a 401. If another request has already replaced them, the new ones are kept. */
  refused({ login }: Credentials): void {
    if (login) login.expiresAt = 0;
    if (this.#current?.login === login) this.#current = undefined;
  }

  /** Ends the open connections, and a plugin that is still running. */
  close(): void {
    this.#closed.abort();
    this.#closed = new AbortController();
    this.#route?.value.close();
    this.#route = undefined;
    this.#current = undefined;
  }

  async #load(): Promise<Credentials> {
    try {
      const identity = await this.#reread();
      const login = await this.#logIn(identity);
      const { token, cert, key, expiresAt = Number.POSITIVE_INFINITY } = login ?? {};
      const authorization = token ? `Bearer ${token}` : identity.authorization;
      this.#current = {
        route: this.#routeWith(cert ? { ...identity.tls, cert, key } : identity.tls),
        headers: {
          ...impersonationHeaders(this.context.user),
          ...(authorization && { authorization }),
          'user-agent': 'kubedrill',
        },
        login,
        freshUntil: Math.min(expiresAt, Date.now() + REREAD_AFTER_MS),
      };
      return this.#current;
    } catch (cause) {
      const message = `Cannot log in to the cluster of context "${this.context.name}": ${messageOf(cause)}`;
      throw new KubedrillError('unreachable', message.replace(/\.?$/, '.'), { cause });
    }
  }

  /**
   * Reads the kubeconfig again.
   * If a file is half written or gone, the last good read is used, so the round goes on.
   */
  async #reread(): Promise<Identity> {
    this.rereadProblem = undefined;
    try {
      const context = this.#readContext();
      // A round's fault must be undone in the cluster where it was made.
      if (context.url === this.context.url) this.context = context;
      else this.rereadProblem = `The context now points to ${context.url}. Restart kubedrill to use that cluster.`;
    } catch (error) {
      this.rereadProblem = messageOf(error);
    }
    this.#identity = await readIdentity(this.context).catch((error: unknown) => {
      if (!this.#identity) throw error;
      this.rereadProblem = `They cannot be renewed: ${messageOf(error)}.`;
      return this.#identity;
    });
    return this.#identity;
  }

  async #logIn({ authorization, tls }: Identity): Promise<Login | undefined> {
    const { context } = this;
    const { exec, 'auth-provider': provider } = context.user;
    // As in kubectl, credentials that are in the kubeconfig win, and the plugin is not run.
    if (!context.sendsCredentials || authorization || !(provider || (exec && !tls.cert))) return undefined;
    const settings = JSON.stringify([exec, provider]);
    const last = this.#login?.settings === settings ? this.#login.value : undefined;
    if (last && Date.now() < last.expiresAt) return last;
    const refusedToken = this.#login?.value.expiresAt === 0 ? this.#login.value.token : undefined;
    let value: Login;
    if (exec) value = await pluginLogin({ exec, context, ca: tls.ca, env: this.#env, signal: this.#closed.signal });
    else if (provider?.name === 'oidc') value = await oidcLogin(context, this.#env, refusedToken, last);
    else value = storedLogin(provider);
    this.#login = { settings, value };
    return value;
  }

  /**
   * Returns the route for these TLS settings.
   * A new certificate needs a new route: open connections keep the old one.
   */
  #routeWith(tls: TlsSettings): NetworkRoute {
    const { url, proxy } = this.context;
    const settings = JSON.stringify([tls, proxy]);
    if (this.#route?.settings !== settings) {
      const value = openRoute(new URL(url), proxy?.url, tls, this.#env);
      this.#route?.value.retire();
      this.#route = { settings, value };
    }
    return this.#route.value;
  }
}
