import type { KubeObject, Secret, Service } from '../../../cluster/objects.ts';
import { containersOf, isWorkload } from '../../workloads.ts';
import { referencesOf } from '../adapt/references.ts';
import { ofKind, selects, type Workload } from '../objects.ts';
import { type Text, textsOf, valuesOf } from '../texts.ts';
import { type Mention, mentionsIn } from './hosts.ts';
import type { ServiceNames } from './service-names.ts';

/** By the caller's name, the names of the components that it calls. */
export type Calls = Map<string, string[]>;

/** A word such as `redis` is often no address, so it needs a sign that it is one. */
function isCall({ host, port, isInUrl, isLabelled, isAlone, isInComment }: Mention, { spec }: Service): boolean {
  const hasPort = spec?.ports?.some((each) => each.port === port || each.targetPort === port);
  return !isInComment && (host.includes('.') || isInUrl || isLabelled || isAlone || (port !== undefined && !!hasPort));
}

/** The components that a text names: all behind a Service, or the StatefulSet whose pod it names. */
type Target = string[];

function targetsIn(text: Text, names: ServiceNames, behind: Map<Service, Target>): Target[] {
  // `api.$(NAMESPACE).svc` names a Service as surely as `api.prod.svc` does.
  const value = text.value.replace(/\.\$[({]\w{1,64}[)}]\.svc\b/g, '.{}.svc');
  const targets = [...mentionsIn({ ...text, value }, (word) => names.find(word) !== undefined)].flatMap((mention) => {
    const service = names.find(mention.host)?.service;
    const isFull = value.startsWith('.{}.svc', mention.index + mention.host.length);
    if (!service || !(isFull || isCall(mention, service))) return [];
    const all = behind.get(service) ?? [];
    const owner = /^([^.]+)-\d+\./.exec(mention.host)?.[1] ?? '';
    return [all.includes(owner) ? [owner] : all];
  });
  return [...new Set(targets)];
}

/** Fills in `$(DB_NAME)` as Kubernetes would, where the variable's value could be part of a host name. */
function expandedTexts({ object }: Workload): Text[] {
  const variables = containersOf(object).flatMap(({ env = [] }) => env);
  const hosts = new Map(
    variables.flatMap(({ name, value = '' }) => (/^[\w.-]{1,63}$/.test(value) ? [[name, value]] : [])),
  );
  return textsOf(object).map((text) => ({
    ...text,
    value: text.value.replace(/\$\((\w{2,64})\)/g, (whole, name: string) => hosts.get(name) ?? whole),
  }));
}

/** The targets in each ConfigMap and Secret, whole and by key. Each is read once, however many workloads use it. */
function sharedTargets(objects: KubeObject[], find: (text: Text) => Target[]): Map<string, Target[]> {
  const shared = new Map<string, Target[]>();
  for (const object of objects.filter(({ kind }) => kind === 'ConfigMap' || kind === 'Secret')) {
    const id = `${object.kind}/${object.metadata.name}`;
    const texts = object.kind === 'Secret' ? valuesOf(object as Secret) : textsOf(object);
    for (const text of texts) shared.set(`${id}/${text.label}`, find(text));
    shared.set(id, [...new Set(texts.flatMap(({ label }) => shared.get(`${id}/${label}`) ?? []))]);
  }
  return shared;
}

/** Works out who calls whom, from the addresses in each workload and in the ConfigMaps and Secrets that it reads. */
export function findCalls(objects: KubeObject[], workloads: Workload[], names: ServiceNames): Calls {
  const components = workloads.filter(({ object }) => isWorkload(object));
  const namesBehind = (service: Service): Target =>
    components.filter((each) => selects(service, each)).map(({ name }) => name);
  const behind = new Map(ofKind<Service>(objects, 'Service').map((service) => [service, namesBehind(service)]));
  const find = (text: Text): Target[] => targetsIn(text, names, behind);
  const shared = sharedTargets(objects, find);
  return new Map(
    components.map((workload) => {
      const read = referencesOf(workload).flatMap(({ kind, name, keys }) =>
        keys.length > 0 ? keys.map((key) => `${kind}/${name}/${key}`) : `${kind}/${name}`,
      );
      const targets = [
        ...expandedTexts(workload).flatMap(find),
        ...[...new Set(read)].flatMap((id) => shared.get(id) ?? []),
      ];
      // A workload names its own Service to announce itself, or to find its peers.
      const callees = targets.filter((target) => !target.includes(workload.name)).flat();
      return [workload.name, [...new Set(callees)].sort()];
    }),
  );
}

/** A component starts after those that it calls. Components that call each other start together. */
export function startOrders(calls: Calls): Map<string, number> {
  const reach = new Map(
    [...calls].map(([name, direct]) => {
      const found = new Set(direct);
      for (const each of found) for (const callee of calls.get(each) ?? []) found.add(callee);
      return [name, found];
    }),
  );
  const orders = new Map<string, number>();
  const orderOf = (name: string): number => {
    const below = (): string[] => [...(reach.get(name) ?? [])].filter((callee) => !reach.get(callee)?.has(name));
    const order = orders.get(name) ?? 1 + Math.max(0, ...below().map(orderOf));
    orders.set(name, order);
    return order;
  };
  for (const name of calls.keys()) orderOf(name);
  return orders;
}
