import { isIPv4 } from 'node:net';
import type { KubeObject } from '../../../cluster/objects.ts';
import type { Report } from '../report.ts';
import { type Text, writtenTextsOf } from '../texts.ts';
import { isFullAddress, isLocal, type Mention, mentionsIn } from './hosts.ts';
import type { ServiceNames } from './service-names.ts';

const BLOCKED =
  'The sandbox blocks these. If the app needs one, add a stand-in to the folder, or have an admin open a test system with setup --allow-egress.';
const UNKNOWN = 'The app has no Service with these names. If it needs one, add its manifests and import again.';
/** Placeholders, and the names of XML schemas and licences. Nothing calls them. */
const NEVER_CALLED = /placeholder|(^|\.)(w3\.org|json-schema\.org|apache\.org|springframework\.org|xmlsoap\.org)$/;

function isAddress({ host, port, isInUrl, isLabelled, isAlone }: Mention, { label, place }: Text): boolean {
  if (/\.svc(\.|$)/.test(host)) return /^[a-z0-9]/.test(host);
  if (isFullAddress(host)) {
    return (
      isInUrl ||
      isLabelled ||
      port !== undefined ||
      (isAlone && (isIPv4(host) || /\.(com|net|org|io|internal)$/.test(host)))
    );
  }
  if (!/^[a-z][a-z0-9-]*$/.test(host)) return false;
  // In a file, a short name may be one that the file defines, such as an nginx upstream.
  if (place === 'config' && label.includes('.')) return isInUrl && port !== undefined;
  return isInUrl || (isLabelled && (port !== undefined || (isAlone && /(HOST|ADDR|ADDRESS)$/i.test(label))));
}

/** Lists the addresses that lead to none of the app's Services. Only hosts and ports are shown, never a URL's rest. */
export function listOutsideAddresses(objects: KubeObject[], names: ServiceNames, report: Report): void {
  const isWanted = (word: string, next: string, last: string): boolean =>
    (word.includes('.') || next === ':' || /^[/@]?$/.test(last)) && !isLocal(word) && !names.find(word);
  for (const object of objects) {
    for (const text of writtenTextsOf(object)) {
      for (const mention of mentionsIn(text, isWanted)) {
        const { host, port, index, isInComment } = mention;
        const isUnfinished = /^\.?[$({]/.test(text.value.slice(index + host.length, index + host.length + 2));
        if (isInComment || isUnfinished || NEVER_CALLED.test(host) || !isAddress(mention, text)) continue;
        const isInNamespace = !host.includes('.') || names.move(host) !== host;
        report.pointsOutside(object, port ? `${host}:${port}` : host, isInNamespace ? UNKNOWN : BLOCKED);
      }
    }
  }
}
