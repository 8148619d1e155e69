import type { KubeObject } from '../../../cluster/objects.ts';
import { containersOf } from '../../workloads.ts';
import type { Report } from '../report.ts';
import { type Text, writtenTextsOf } from '../texts.ts';
import { mentionsIn } from './hosts.ts';
import type { ServiceNames } from './service-names.ts';

const REASON = "Addresses must lead to the sandbox's own Services. {namespace} is filled in at install.";

function rewriteText(text: Text, names: ServiceNames, note: (what: string) => void): void {
  // `api.prod=1` is a setting and `/etc/api.prod` is a file.
  const mentions = mentionsIn(text, (word, next) => word.includes('.') && next !== '=' && names.move(word) !== word);
  let [result, end] = ['', 0];
  for (const { host, index, isInUrl } of mentions) {
    if (text.value[index - 1] === '/' && !isInUrl && !host.includes('.svc')) continue;
    result += text.value.slice(end, index) + names.move(host);
    end = index + host.length;
    note(`${host} -> ${names.move(host)}`);
  }
  if (end > 0) text.replace(result + text.value.slice(end));
}

/** A variable such as POD_NAMESPACE=prod is used to build addresses. */
function rewriteNamespaceVariables(object: KubeObject, names: ServiceNames, note: (what: string) => void): void {
  for (const variable of containersOf(object).flatMap(({ env = [] }) => env)) {
    const isForPods = /^((MY|POD|K8S|KUBE|KUBERNETES|APP|SERVICE)_)*(NAMESPACE|NS)$/i.test(variable.name);
    if (!isForPods || !names.namespaces.has(variable.value ?? '')) continue;
    note(`${variable.name}: ${variable.value} -> the pod's own namespace`);
    delete variable.value;
    variable.valueFrom = { fieldRef: { fieldPath: 'metadata.namespace' } };
  }
}

/** Takes the old namespace out of the addresses in variables, arguments and ConfigMaps. */
export function rewriteAddresses(objects: KubeObject[], names: ServiceNames, report: Report): void {
  for (const text of objects.flatMap(writtenTextsOf)) {
    for (const { host } of mentionsIn(text, (word) => word.includes('.svc'))) names.learnFrom(host);
  }
  for (const object of objects) {
    const { note } = report.editor(object, REASON);
    for (const text of writtenTextsOf(object)) rewriteText(text, names, note);
    rewriteNamespaceVariables(object, names, note);
  }
}
