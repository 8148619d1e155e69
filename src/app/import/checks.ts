import type { KubeObject, Service } from '../../cluster/objects.ts';
import { didYouMean } from '../../common/did-you-mean.ts';
import { KubedrillError } from '../../common/errors.ts';
import { isWorkload, servicesOf } from '../workloads.ts';
import type { ServiceNames } from './addresses/service-names.ts';

const DEFAULT_PORTS: Record<string, number> = { 'http:': 80, 'https:': 443 };
const MOST_SUGGESTIONS = 20;

function portsOf({ spec }: Service): number[] {
  return (spec?.ports ?? []).filter(({ protocol = 'TCP' }) => protocol === 'TCP').map(({ port }) => port);
}

function choices(services: Service[]): string {
  const all = services.flatMap((service) => portsOf(service).map((port) => `${service.metadata.name}:${port}`));
  if (all.length === 0) return 'The input has no Service for any workload. Import the Services too.';
  return `The app has ${all.slice(0, MOST_SUGGESTIONS).join(', ')}${all.length > MOST_SUGGESTIONS ? ' and more' : ''}.`;
}

/** The parts of a `--check`, which need no manifests. */
export function parseCheck(given: string): URL {
  if (/^[^/]*\/\/[^/]*@/.test(given))
    throw new KubedrillError('usage', 'A --check may not hold a login, since players can read it.');
  if (/^(https?|tcp):\/\/[^/]/i.test(given) && URL.canParse(given)) return new URL(given);
  throw new KubedrillError(
    'usage',
    `--check ${given}: write it as http://SERVICE:PORT/PATH, https://... or tcp://SERVICE:PORT.`,
  );
}

function readCheck(url: URL, services: Service[], names: ServiceNames): string {
  const refuse = (cause: string): Error => new KubedrillError('usage', `--check ${url.href}: ${cause}`);
  const host = url.hostname.toLowerCase().replace(/\.$/, '');
  const [first = ''] = host.split('.');
  // The user knows the namespace, even where the manifests do not name it.
  const named = names.find(host)?.service ?? names.find(`${host}.svc`)?.service;
  const service = services.find((each) => each === named);
  if (!service) {
    const hint = didYouMean(
      first,
      services.map(({ metadata }) => metadata.name),
    );
    throw refuse(`"${host}" is not a Service of one of the app's workloads.${hint} ${choices(services)}`);
  }
  const port = Number(url.port) || DEFAULT_PORTS[url.protocol];
  const isOpen = port && (portsOf(service).includes(port) || service.spec?.clusterIP === 'None');
  if (!isOpen)
    throw refuse(`${port ? `the Service has no TCP port ${port}` : 'it needs a port'}. ${choices([service])}`);
  const path = url.protocol === 'tcp:' ? '' : url.pathname + url.search;
  return `${url.protocol}//${service.metadata.name}${url.port && `:${url.port}`}${path}`;
}

/** Each check as `app.yaml` needs it: with the short name of a Service, and one of its ports. */
export function readChecks(urls: URL[], objects: KubeObject[], names: ServiceNames): string[] {
  const services = [
    ...new Set(objects.filter(isWorkload).flatMap(({ metadata }) => servicesOf({ objects }, metadata.name))),
  ];
  if (urls.length === 0) {
    throw new KubedrillError(
      'usage',
      `Name what a customer requests, with --check http://SERVICE:PORT/PATH. ${choices(services)}`,
    );
  }
  return [...new Set(urls.map((url) => readCheck(url, services, names)))];
}
