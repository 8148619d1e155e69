import type { KubeObject, Service } from '../../../cluster/objects.ts';
import { ofKind } from '../objects.ts';

/** An address of one of the app's Services. */
export interface ServiceAddress {
  service: Service;
  /** The same address in a sandbox. */
  inSandbox: string;
}

const PLACEHOLDER = '{namespace}';

/** Reads the names that DNS gives a Service. It must be made while the objects still have their namespaces. */
export class ServiceNames {
  readonly #services: Map<string, Service>;
  readonly #homes: Map<string, string | undefined>;
  readonly namespaces: Set<string>;

  constructor(objects: KubeObject[], others: KubeObject[]) {
    const services = ofKind<Service>(objects, 'Service');
    this.#services = new Map(services.map((service) => [service.metadata.name, service]));
    this.#homes = new Map(services.map(({ metadata }) => [metadata.name, metadata.namespace || undefined]));
    this.namespaces = new Set([
      ...objects.flatMap(({ metadata }) => metadata.namespace || []),
      ...ofKind(others, 'Namespace').map(({ metadata }) => metadata.name),
    ]);
  }

  /** Reads `api`, `api.prod`, `api.prod.svc.cluster.local`, and each of the last two after a pod's name. */
  find(host: string): ServiceAddress | undefined {
    const labels = host.split('.');
    const svc = labels.indexOf('svc', 2);
    if (svc >= 0) {
      const service = this.#inNamespace(labels[svc - 2], labels[svc - 1], true);
      return service && { service, inSandbox: labels.with(svc - 1, PLACEHOLDER).join('.') };
    }
    const isOfPod = labels.length > 1 && /^$|-\d+$/.test(labels[0] ?? '') && this.#services.has(labels[1] ?? '');
    const [name = '', namespace, ...rest] = isOfPod ? labels.slice(1) : labels;
    if (rest.length > 0) return undefined;
    const service = namespace === undefined ? this.#services.get(name) : this.#inNamespace(name, namespace, false);
    return service && { service, inSandbox: isOfPod ? `${labels[0]}.${name}` : name };
  }

  /** The address in a sandbox. One in the app's own namespace moves even if its Service is not in the input. */
  move(host: string): string {
    const labels = host.split('.');
    const svc = labels.indexOf('svc', 2);
    const isOwn = svc >= 0 && this.namespaces.has(labels[svc - 1] ?? '') && labels[svc - 2] !== 'kubernetes';
    return this.find(host)?.inSandbox ?? (isOwn ? labels.with(svc - 1, PLACEHOLDER).join('.') : host);
  }

  /** A Service that names no namespace could be in any. But `redis.io` is no Service, so that form needs a known one. */
  #inNamespace(name = '', namespace = '', isCertain: boolean): Service | undefined {
    const home = this.#homes.get(name);
    const fits = home ? home === namespace : isCertain || namespace === 'default' || this.namespaces.has(namespace);
    return fits ? this.#services.get(name) : undefined;
  }

  /** Learns the namespace from a full address, when the manifests do not name it. */
  learnFrom(host: string): void {
    const labels = host.split('.');
    const namespace = labels[labels.indexOf('svc', 2) - 1];
    if (namespace && this.find(host)) this.namespaces.add(namespace);
  }
}
