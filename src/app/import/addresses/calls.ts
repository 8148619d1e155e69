import type { KubeObject, Secret, Service } from '../../../cluster/objects.ts';
import { isWorkload } from '../../workloads.ts';
import { referencesOf } from '../adapt/references.ts';
import { selects, type Workload } from '../objects.ts';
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

function servicesIn(text: Text, names: ServiceNames): Service[] {
  // `api.$(NAMESPACE).svc` names a Service as surely as `api.prod.svc` does.
  const value = text.value.replace(/\.\$[({]\w{1,64}[)}]\.svc\b[\w.]*/g, ':0,');
  return [...mentionsIn({ ...text, value }, (word) => names.find(word) !== undefined)].flatMap((mention) => {
    const service = names.find(mention.host)?.service;
    return service && (mention.port === 0 || isCall(mention, service)) ? service : [];
  });
}

/** Works out who calls whom, from the addresses in each workload and in the ConfigMaps and Secrets that it reads. */
export function findCalls(objects: KubeObject[], workloads: Workload[], names: ServiceNames): Calls {
  const components = workloads.filter(({ object }) => isWorkload(object));
  const behind = new Map<Service, string[]>();
  const calleesIn = (text: Text): string[] =>
    [...new Set(servicesIn(text, names))].flatMap((service) => {
      if (!behind.has(service))
        behind.set(
          service,
          components.filter((each) => selects(service, each)).map(({ name }) => name),
        );
      return behind.get(service) ?? [];
    });
  // Each ConfigMap is read once, however many workloads use it.
  const shared = new Map<string, Set<string>>();
  for (const object of objects.filter(({ kind }) => kind === 'ConfigMap' || kind === 'Secret')) {
    const id = `${object.kind}/${object.metadata.name}`;
    const byKey = (object.kind === 'Secret' ? valuesOf(object as Secret) : textsOf(object)).map(
      (text) => [text.label, calleesIn(text)] as const,
    );
    for (const [key, callees] of byKey) shared.set(`${id}/${key}`, new Set(callees));
    shared.set(id, new Set(byKey.flatMap(([, callees]) => callees)));
  }
  return new Map(
    components.map((workload) => {
      const read = referencesOf(workload).flatMap(({ kind, name, keys }) =>
        keys.length > 0 ? keys.map((key) => `${kind}/${name}/${key}`) : `${kind}/${name}`,
      );
      const callees = [
        ...textsOf(workload.object).flatMap(calleesIn),
        ...read.flatMap((id) => [...(shared.get(id) ?? [])]),
      ];
      return [workload.name, [...new Set(callees)].filter((name) => name !== workload.name).sort()];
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
