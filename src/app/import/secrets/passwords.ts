import type { KubeObject, Secret } from '../../../cluster/objects.ts';
import { containersOf } from '../../workloads.ts';
import { ofKind } from '../objects.ts';
import type { Report } from '../report.ts';
import { type Text, textsOf, valuesOf } from '../texts.ts';
import { isPasswordName, looksRandom, passwordsIn, piecesAround } from './find-passwords.ts';
import { KnownPasswords } from './known-passwords.ts';
import type { Splitter } from './move-passwords.ts';

const WELL_KNOWN = /^(postgres|mysql|root|admin|guest|password|example|test|secret|default)$/;
const KEPT =
  'This password was copied. It is a well-known default, and no other workload is given it, so its clients must have it built in.';

function passwordsOf(text: Text, secretNames: Set<string>): string[] {
  return passwordsIn(text, secretNames).map((span) => text.value.slice(...span));
}

/** What in a Secret is a password or a key, and not a user's or a database's name that other settings repeat. */
function secretPasswords(secret: Secret, secretNames: Set<string>): string[] {
  return valuesOf(secret).flatMap((text) => {
    const { label, value } = text;
    const found = passwordsOf(text, secretNames);
    return (looksRandom(value) || isPasswordName(label) ? [value, ...found] : found).map((each) => each.trim());
  });
}

/** A password such as "wordpress" may also be a host, a user or a folder. Replacing those would break the app. */
function ordinaryWords(objects: KubeObject[]): Set<string> {
  const names = objects.flatMap((object) => [
    object.metadata.name,
    ...containersOf(object).map(({ image = '' }) => image),
    ...textsOf(object).flatMap(({ label, value }) => (/(user|name|db|database)$/i.test(label) ? value : [])),
  ]);
  return new Set(names.flatMap((name) => [name, ...name.split(/[-/:.]/)]));
}

/** Learns the app's passwords, from its Secrets and its settings. It must run before the Secrets are emptied. */
export function passwordSplitter(objects: KubeObject[], report: Report): Splitter {
  const secrets = ofKind<Secret>(objects, 'Secret');
  const secretNames = new Set(secrets.map(({ metadata }) => metadata.name));
  const written = objects.flatMap((object) =>
    textsOf(object).flatMap((text) =>
      passwordsOf(text, secretNames).map((value) => ({ object, label: text.label, value })),
    ),
  );
  const [only] = written;
  if (only && written.length === 1 && secrets.length === 0 && WELL_KNOWN.test(only.value)) {
    report.warn(only.object, only.label.slice(0, 80), KEPT);
    return ({ value }) => [value];
  }
  const ordinary = ordinaryWords(objects);
  const all = [
    ...written.map(({ value }) => value),
    ...secrets.flatMap((secret) => secretPasswords(secret, secretNames)),
  ];
  const known = new KnownPasswords(all.filter((value) => !ordinary.has(value) && !WELL_KNOWN.test(value)));
  return (text) => piecesAround(text.value, [...passwordsIn(text, secretNames), ...known.copiesIn(text.value)]);
}
