import type { Service } from '../cluster/objects.ts';
import { didYouMean } from '../common/did-you-mean.ts';
import { fieldName, type YamlFile } from '../common/yaml-file.ts';
import type { AppCheck } from './app.ts';
import type { WrittenObject } from './manifest-files.ts';
import { type Breach, breachesOf } from './manifest-rules.ts';
import type { OwnAppFile } from './own-schema.ts';
import { isWorkload, servicesOf } from './workloads.ts';

const DEFAULT_PORTS: Record<string, string> = { 'http:': '80', 'https:': '443' };

function objectProblems(written: WrittenObject[], { components }: OwnAppFile): string[] {
  const seen = new Set<string>();
  return written.flatMap(({ object, problemAt }) => {
    const { name } = object.metadata;
    const reference = `${isWorkload(object) ? 'workload' : object.kind} ${name}`;
    const breaches = safely(() => breachesOf(object));
    if (seen.has(reference)) breaches.push([['metadata', 'name'], `the folder already has a ${reference}`]);
    seen.add(reference);
    if (breaches.length === 0 && isWorkload(object) && !Object.hasOwn(components, name))
      breaches.push([['metadata', 'name'], `${name} must be listed under "components" in app.yaml`]);
    return breaches.map(([path, message]) => problemAt(path, message));
  });
}

/** The rules expect a list where Kubernetes does. The API server checks every other field. */
function safely(check: () => Breach[]): Breach[] {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof TypeError)) throw error;
    return [[['spec'], 'has a field of the wrong form, such as a list without its "-" or with an empty item']];
  }
}

function checkProblem({ url, status, contains }: AppCheck, services: Service[]): string | undefined {
  const { protocol, hostname, port, username } = new URL(url);
  const names = services.map(({ metadata }) => metadata.name);
  const service = services.find(({ metadata }) => metadata.name === hostname);
  if (!service) return `"${hostname}" is not a Service of one of the app's workloads.${didYouMean(hostname, names)}`;
  if (username) return 'may not hold a login, since players can read it';
  if (protocol === 'tcp:' && (!port || status || contains))
    return 'a tcp:// check needs a port, and takes nothing else';
  const ports = service.spec?.ports?.map((each) => String(each.port)) ?? [];
  const isOpen = service.spec?.clusterIP === 'None' || ports.includes(port || (DEFAULT_PORTS[protocol] ?? ''));
  return isOpen ? undefined : `the Service ${hostname} does not have this port. It has ${ports.join(', ')}`;
}

/** What is unsafe in a team's folder, and where its `app.yaml` and its manifests do not agree. */
export function folderProblems(
  file: string,
  { value, lineOf }: YamlFile<OwnAppFile>,
  written: WrittenObject[],
): string[] {
  const unsafe = objectProblems(written, value);
  if (unsafe.length > 0) return unsafe;
  const objects = written.map(({ object }) => object);
  const workloads = objects.filter(isWorkload).map(({ metadata }) => metadata.name);
  const services = workloads.flatMap((name) => servicesOf({ objects }, name));
  const breaches = [
    ...Object.keys(value.components)
      .filter((name) => !workloads.includes(name))
      .map(
        (name): Breach => [['components', name], 'no Deployment, StatefulSet or CronJob in the folder has this name'],
      ),
    ...value.checks.flatMap((check, index): Breach[] => {
      const problem = checkProblem(check, services);
      return problem ? [[['checks', index, 'url'], problem]] : [];
    }),
  ];
  return breaches.map(([path, message]) => `${file}:${lineOf(path)}: ${fieldName(path)}: ${message}`);
}
