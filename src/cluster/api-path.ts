import { KubedrillError } from '../common/errors.ts';
import { apiVersionOf, type Kind } from './kinds.ts';

// Colons are for RBAC objects such as `system:node`.
const NAME = /^[a-z0-9][a-z0-9.:_-]{0,252}$/i;

/** Throws unless the name is valid. In a URL, an empty name would mean every object, and `..` the namespace. */
export function checkName(name: string): string {
  if (NAME.test(name)) return name;
  throw new KubedrillError(
    'usage',
    `${JSON.stringify(name.slice(0, 80))} is not a name. Names have letters, digits, "-" and ".", and start with a letter or digit.`,
  );
}

export function collectionPath(namespace: string, kind: Kind): string {
  const scope = kind.namespaced ? `/namespaces/${checkName(namespace)}` : '';
  return `/${kind.group ? 'apis' : 'api'}/${apiVersionOf(kind)}${scope}/${kind.plural}`;
}

export function objectPath(namespace: string, kind: Kind, name: string): string {
  return `${collectionPath(namespace, kind)}/${checkName(name)}`;
}

export type QueryParameters = Record<string, string | string[] | number | boolean | undefined>;

export function withQuery(path: string, query: QueryParameters = {}): string {
  const parameters = new URLSearchParams();
  for (const [key, values] of Object.entries(query)) {
    for (const value of [values].flat()) {
      if (value !== undefined && value !== false) parameters.append(key, String(value));
    }
  }
  return parameters.size > 0 ? `${path}?${parameters}` : path;
}
