import { unescape as unescapeUrl } from 'node:querystring';
import { KubeConfig } from '@kubernetes/client-node';
import { didYouMean } from '../../common/did-you-mean.ts';
import { KubedrillError } from '../../common/errors.ts';
import {
  type ClusterFields,
  clusterFields,
  contextFields,
  invalid,
  type NamedEntry,
  type UserFields,
  userFields,
} from './fields.ts';
import type { Environment, Kubeconfig } from './files.ts';
import { kubectlProxyFor, type ProxyServer } from './proxy.ts';

/** One context with its cluster and user, checked, and with absolute paths. */
export interface KubeContext {
  name: string;
  /** Has no credentials, and no slash at the end. */
  url: string;
  proxy: ProxyServer | undefined;
  cluster: ClusterFields;
  user: UserFields;
  userName: string;
  /** The kubeconfig file that defines the user. */
  userFile: string;
  /** False for plain HTTP, over which kubectl sends no credentials. */
  sendsCredentials: boolean;
}

/** Finds a context and checks it. The others are not checked, so a mistake in them does no harm. */
export function chooseContext(config: Kubeconfig, name: string, env: Environment): KubeContext {
  const find = (kind: 'cluster' | 'user' | 'context', wanted: string): NamedEntry | undefined => {
    const entry = config[kind].get(wanted);
    return entry && { ...entry, label: `${kind} "${wanted}"` };
  };
  const context = find('context', name);
  if (!context) throw noSuchContext(config, name);
  const names = contextFields(context);
  const lacks = (kind: 'cluster' | 'user'): KubedrillError =>
    invalid(context, `it names a ${kind} that the kubeconfig lacks, "${names[kind]}"`);
  const [clusterEntry, userEntry] = [find('cluster', names.cluster), find('user', names.user)];
  if (!clusterEntry) throw lacks('cluster');
  const chosen = assemble(name, clusterEntry, userEntry ?? { ...context, fields: {} }, env);
  if (names.user && !userEntry && chosen.sendsCredentials) throw lacks('user');
  return { ...chosen, userName: names.user };
}

/** The pod's service account. `root` is the folder that holds `/var/run/secrets`. */
export function podContext(root = ''): KubeContext {
  const config = new KubeConfig();
  config.loadFromCluster(root);
  const { server = '', caFile } = config.getCurrentCluster() ?? {};
  if (server.includes('//undefined:')) {
    throw new KubedrillError('settings', '"in-cluster" works only inside a pod. Name a kubeconfig context instead.');
  }
  const account = { label: 'service account', file: 'this pod' };
  const cluster = { ...account, fields: { server, 'certificate-authority': caFile } };
  const user = { ...account, fields: { 'auth-provider': config.getCurrentUser()?.authProvider } };
  // Ignore a pod's HTTPS_PROXY: it is for traffic that leaves the cluster, and cannot reach the API server's Service.
  return assemble('in-cluster', cluster, user, {});
}

function assemble(name: string, clusterEntry: NamedEntry, userEntry: NamedEntry, env: Environment): KubeContext {
  const [cluster, user] = [clusterFields(clusterEntry), userFields(userEntry)];
  // kubectl takes an address with no scheme for plain HTTP.
  const address = cluster.server.includes('://') ? cluster.server : `http://${cluster.server}`;
  const url = URL.canParse(address) ? new URL(address) : undefined;
  if (!url || !/^https?:$/.test(url.protocol)) throw invalid(clusterEntry, 'server must be an http(s):// address');
  if (url.username) {
    const [username, password] = [url.username, url.password].map((part) => unescapeUrl(part));
    Object.assign(user, { username, password, token: '', tokenFile: '' });
  }
  // Unlike kubectl, the client library sends credentials over HTTP to a server that is marked as insecure.
  const isMarkedInsecure = cluster['insecure-skip-tls-verify'] && address === cluster.server;
  return {
    name,
    url: url.origin + url.pathname.replace(/\/+$/, ''),
    proxy: kubectlProxyFor(url, cluster['proxy-url'], env),
    cluster,
    user,
    userName: '',
    userFile: userEntry.file,
    sendsCredentials: url.protocol === 'https:' || isMarkedInsecure || url.username !== '',
  };
}

function noSuchContext({ context, missingFiles }: Kubeconfig, name: string): KubedrillError {
  const known = [...context.keys()];
  const choices = known.length > 0 ? `It has: ${known.join(', ')}.` : 'It has none; check KUBECONFIG.';
  const missing = missingFiles.length > 0 ? ` There is no file ${missingFiles.join(' or ')}.` : '';
  const message = `The kubeconfig has no context "${name}". ${choices}${missing}${didYouMean(name, known)}`;
  return new KubedrillError('settings', message);
}
