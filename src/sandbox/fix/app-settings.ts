import { isDeepStrictEqual } from 'node:util';
import type { App } from '../../app/app.ts';
import { POLICY_WAIT } from '../../app/reserved.ts';
import { kinds } from '../../cluster/kinds.ts';
import type { EnvVar, Secret, Service } from '../../cluster/objects.ts';
import { type Baseline, versionsOfKind } from './baseline.ts';
import { type FieldChange, valuesIn, type Write } from './field-change.ts';
import { fieldsOf } from './fields.ts';

type Source = NonNullable<EnvVar['valueFrom']>;
type SecretKey = NonNullable<Source['secretKeyRef']>;

/** A key that no program takes for code: a plain word, or a data file. */
const DATA_KEY = /^[a-z][\w-]*(\.(ya?ml|txt|conf|ini|csv|properties))?$/;

/** A pattern for the name of a Service in the sandbox, short or in full. */
export function serviceName(namespace: string, name = '[a-z][a-z0-9-]*'): string {
  return String.raw`${name}(?:\.${namespace}(?:\.svc(?:\.cluster\.local\.?)?)?)?`;
}

export function isSettingName({ fixes }: App, name: string): boolean {
  return Object.hasOwn(fixes.settings, name);
}

/** Whether a fix may give one of the app's settings this value. An absent value is always allowed. */
export function isAllowedSetting({ baseline, namespace }: Write, name: string, value: unknown): boolean {
  if (!isSettingName(baseline.app, name)) return false;
  // A Service's address is a way around broken DNS.
  const addresses = versionsOfKind<Service>(baseline, kinds.services).flatMap(({ spec }) => spec?.clusterIPs ?? []);
  const hosts = [serviceName(namespace), ...addresses.map((address) => address.replaceAll('.', '\\.'))].join('|');
  const pattern = baseline.app.fixes.settings[name]?.replaceAll('{service}', `(?:${hosts})`);
  return value === undefined || new RegExp(`^(${pattern})$`).test(String(value));
}

/** `set env` writes to every container, so a sidecar may get a variable exactly as another container of the pod had it. */
export function isSiblingsVariable({ after, baseline, harmless, key, path }: FieldChange): boolean {
  const variable = `.env[${key}].value`;
  const value = fieldsOf(after).get(path.replace(/\.name$/, '.value'));
  if (baseline.app.isBuiltIn || value === undefined || path.includes(`[${POLICY_WAIT}]`)) return false;
  return harmless.some((fields) => [...fields].some(([other, had]) => other.endsWith(variable) && had === value));
}

/** The variable that `set env --from` makes of a key. */
function variableFor(key: string): string {
  return key.replace(/\W/g, '_').toUpperCase();
}

/** A key that can become a setting is held to that setting's pattern. */
export function isConfigMapData(change: FieldChange): boolean {
  const { baseline, key, value } = change;
  const settings = [key, variableFor(key)].filter((name) => isSettingName(baseline.app, name));
  if (settings.length > 0) return settings.every((name) => isAllowedSetting(change, name, value));
  // Any file that a team's app reads could be code to it, as a web server's configuration is.
  const isRead = JSON.stringify(baseline.app.objects).includes(JSON.stringify(change.after.metadata.name));
  return DATA_KEY.test(key) && (baseline.app.isBuiltIn || !isRead);
}

/** A start script may put a password into SQL, so a quote in one would be code. Only the kubelet reads a registry's login. */
export function isSecretData({ after, harmless, key, path, value = '' }: FieldChange): boolean {
  if (key === '.dockerconfigjson') return (after as Secret).type === 'kubernetes.io/dockerconfigjson';
  return (
    (DATA_KEY.test(key) || valuesIn(harmless, path).length > 0) &&
    /^[\w.-]*$/.test(Buffer.from(String(value), 'base64').toString())
  );
}

function healthyValue(baseline: Baseline, { name, key }: SecretKey): string | undefined {
  return (baseline.versions.get(`Secret/${name}`)?.[0] as Secret | undefined)?.data?.[key];
}

/**
 * A program may print any variable that it does not know to be secret. So a variable gets a Secret only if it had one,
 * and then only the same value from another place, or a value that the players chose.
 */
function isSameSecret({ baseline, harmless, path, playersSecrets }: FieldChange, wanted: SecretKey): boolean {
  const own = valuesIn<Source>(harmless, path).flatMap(({ secretKeyRef }) => secretKeyRef ?? []);
  if (playersSecrets.has(wanted.name ?? '')) return own.length > 0 && DATA_KEY.test(wanted.key);
  const value = healthyValue(baseline, wanted);
  return value !== undefined && own.some((each) => healthyValue(baseline, each) === value);
}

/** Whether a variable may take its value from this Secret or ConfigMap. */
export function isAllowedSource(change: FieldChange): boolean {
  const { baseline, key: variable, known, path, value } = change;
  if (value === undefined) return isSettingName(baseline.app, variable);
  const { secretKeyRef, configMapKeyRef } = value as Source;
  const { name, key = '' } = secretKeyRef ?? configMapKeyRef ?? {};
  const onlyOptionalDiffers = valuesIn<Source>(known, path).some((source) => {
    const other = secretKeyRef ? source.secretKeyRef : source.configMapKeyRef;
    return other && isDeepStrictEqual([other.name, other.key], [name, key]);
  });
  if (onlyOptionalDiffers) return true;
  if (secretKeyRef) return isSameSecret(change, secretKeyRef);
  const isGuardedKey = isSettingName(baseline.app, variable) && [key, variableFor(key)].includes(variable);
  return isGuardedKey && !baseline.others.has(`ConfigMap/${name}`);
}
