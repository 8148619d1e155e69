import type { KubeObject, Secret } from '../../../cluster/objects.ts';
import { PULL_SECRETS } from '../adapt/isolation.ts';
import { referencesOf } from '../adapt/references.ts';
import { isMapping, type Workload } from '../objects.ts';
import type { Report } from '../report.ts';
import { isPasswordName } from './find-passwords.ts';

const NEVER_COPIED = "A Secret's value is never copied. At install, each empty value gets one shared random password.";
const SUPPLY =
  'Write a test value in secrets.yaml, or have an admin create the Secret with the label kubedrill.io/keep=true.';
const NOT_A_PASSWORD = `These keys get a random password, but they seem to hold something else, such as a name, a URL or a certificate. ${SUPPLY}`;
const NO_KEYS =
  'The keys of these Secrets are not known, so they have none. Add the keys that the app reads to secrets.yaml.';

/** The keys of the Secret that a SealedSecret, an ExternalSecret or a Certificate would make. */
function promisedKeys(others: KubeObject[]): Map<unknown, string[]> {
  return new Map(
    others.flatMap(({ kind, metadata, ...rest }): [unknown, string[]][] => {
      const { encryptedData, target, data, secretName } = Object(Object(rest).spec);
      if (kind === 'SealedSecret' && isMapping(encryptedData)) return [[metadata.name, Object.keys(encryptedData)]];
      if (kind === 'Certificate') return [[secretName, ['tls.crt', 'tls.key']]];
      if (kind !== 'ExternalSecret' || !Array.isArray(data)) return [];
      return [
        [target?.name ?? metadata.name, data.map((each) => each?.secretKey).filter((key) => typeof key === 'string')],
      ];
    }),
  );
}

function empty(secret: Secret, promised: string[], report: Report): void {
  const keys = [...new Set([...Object.keys({ ...secret.data, ...secret.stringData }), ...promised])];
  delete secret.data;
  secret.stringData = Object.fromEntries(keys.map((key) => [key, '']));
  const editor = report.editor(secret, NEVER_COPIED);
  if (keys.length > 0) editor.note('kept only the names of the keys');
  else report.warn(secret, '', NO_KEYS);
  // The API server checks the values of some types, and a random password would not pass.
  if (secret.type) editor.set(secret, 'type', 'Opaque');
  const others = keys.filter((key) => !isPasswordName(key) || /\.(key|crt|pem)$|private/i.test(key));
  if (others.length > 0) report.warn(secret, others.join(', '), NOT_A_PASSWORD);
}

/** Leaves only the keys of each Secret. A pull secret is left out, unless a pod reads it. */
export function emptySecrets(
  objects: KubeObject[],
  workloads: Workload[],
  others: KubeObject[],
  report: Report,
): KubeObject[] {
  const read = new Set(workloads.flatMap(referencesOf).flatMap(({ kind, name }) => (kind === 'Secret' ? name : [])));
  const promised = promisedKeys(others);
  return objects.filter((object) => {
    if (object.kind !== 'Secret') return true;
    const { type = '', metadata } = object as Secret;
    const isForPulls = type.startsWith('kubernetes.io/docker') && !read.has(metadata.name);
    if (isForPulls) report.leaveOut(object, PULL_SECRETS);
    else empty(object, promised.get(metadata.name) ?? [], report);
    return !isForPulls;
  });
}
