import type { KubeObject, Service } from '../../../cluster/objects.ts';
import { APP_FILE } from '../../app.ts';
import { APP_FORMAT } from '../../own-schema.ts';
import { referencesOf } from '../adapt/references.ts';
import { type Calls, startOrders } from '../addresses/calls.ts';
import { ofKind, selects, unusedName, workloadsIn } from '../objects.ts';
import { nameOf } from '../report.ts';
import { networkPolicies } from './network.ts';
import { toYaml } from './yaml.ts';

export interface ImportedApp {
  name: string;
  objects: KubeObject[];
  calls: Calls;
  checks: string[];
}

/** How deep a component lies in the YAML library's tree of app.yaml. */
const COMPONENT_DEPTH = 5;

const HEADINGS: Record<string, string> = {
  'config.yaml': '# ConfigMaps, and the other objects that belong to no single workload.\n',
  'network.yaml': "# The openings in the sandbox's default-deny policy: DNS, and calls between the app's own pods.\n",
  'secrets.yaml': `# At install, each empty value and each {generated} gets one shared random password.
# Write only test values here. An admin can supply a real Secret of the same name in the sandbox,
# with the label kubedrill.io/keep=true.
`,
};

function manifest({ apiVersion, kind, metadata: { name, ...metadata }, ...rest }: KubeObject): string {
  return toYaml({ apiVersion, kind, metadata: { name, ...metadata }, ...rest });
}

function appFile({ name, calls, checks }: ImportedApp): string {
  const orders = startOrders(calls);
  const components = [...calls].map(([component, callees]) => [
    component,
    { calls: callees, startOrder: orders.get(component) },
  ]);
  return `# Made by kubedrill import. Edit it, and keep this folder in git. The manual describes every field.
${toYaml({ format: APP_FORMAT, name })}
# One for each Deployment, StatefulSet and CronJob.
#   calls: the components that it calls. Import finds only the addresses that are in the manifests.
#   aliases: add "aliases: [other name]" if your team calls it something else.
#   startOrder: it starts when those with a lower number are ready.
#   needsRoot: add "needsRoot: true" if its image must run as root, and run setup with --allow-root.
${toYaml({ components: Object.fromEntries(components) }, COMPONENT_DEPTH)}
# What the synthetic customer requests. A check may also have "status: 200" and "contains: TEXT".
${toYaml({ checks: checks.map((url) => ({ url })) })}`;
}

/** The text of each file of the app's folder, by its name. */
export function filesOf(app: ImportedApp): Map<string, string> {
  const { objects } = app;
  const workloads = workloadsIn(objects);
  const services = ofKind<Service>(objects, 'Service');
  const unplaced = new Map(objects.map((object) => [nameOf(object), object]));
  const take = (names: string[]): KubeObject[] =>
    names.flatMap((name) => {
      const object = unplaced.get(name);
      unplaced.delete(name);
      return object ?? [];
    });
  const groups = new Map<string, KubeObject[]>();
  const stems = new Set([APP_FILE, ...Object.keys(HEADINGS)].map((file) => file.replace('.yaml', '')));
  for (const workload of workloads) {
    const stem = unusedName(workload.name.slice(0, 200), stems);
    const own = [workload.object, ...services.filter((service) => selects(service, workload))].map(nameOf);
    const used = referencesOf(workload).filter(
      ({ kind }) => kind === 'PersistentVolumeClaim' || kind === 'ServiceAccount',
    );
    stems.add(stem);
    groups.set(`${stem}.yaml`, take([...own, ...used.map(({ kind, name }) => `${kind.toLowerCase()}/${name}`)]));
  }
  groups.set('secrets.yaml', take(ofKind(objects, 'Secret').map(nameOf)));
  groups.set('config.yaml', [...unplaced.values()]);
  groups.set('network.yaml', networkPolicies(workloads, services));
  const manifests = [...groups]
    .filter(([, group]) => group.length > 0)
    .map(([file, group]) => [file, (HEADINGS[file] ?? '') + group.map(manifest).join('---\n')] as const);
  return new Map([[APP_FILE, appFile(app)], ...manifests]);
}
