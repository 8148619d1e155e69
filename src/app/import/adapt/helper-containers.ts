import type { Container } from '../../../cluster/objects.ts';
import { keepOnly, type Workload } from '../objects.ts';
import type { Report } from '../report.ts';

const MESH = /^(istio-(proxy|init|validation)|linkerd-(proxy|init|network-validator))$/;
const CLOUD_PROXY = /\/(gce-proxy|cloud-sql-proxy|alloydb-auth-proxy)(:|@|$)/;
const NEEDS_ROOT = /\b(chown|sysctl|iptables)\b/;
const OTHER_WORK = /\b(cp|mv|ln|tar|unzip|curl|wget|git|sed|cat|envsubst|tee)\b/;

function commandOf({ command = [], args = [] }: Container): string {
  return [...command, ...args].join(' ');
}

/** Removes the containers that would keep a pod from ever starting in a sandbox. */
export function removeHelpers({ object, pod }: Workload, report: Report): void {
  const remove = (list: 'containers' | 'initContainers', test: (each: Container) => boolean, reason: string): void => {
    // A workload that is nothing but a proxy stays.
    if (list === 'containers' && pod.containers.every(test)) return;
    for (const { name } of keepOnly(pod, list, (container) => !test(container))) {
      report.change(object, `removed container ${name}`, reason);
    }
  };
  for (const list of ['containers', 'initContainers'] as const) {
    remove(
      list,
      ({ name, image = '' }) => MESH.test(name) || CLOUD_PROXY.test(image),
      'A mesh proxy or a cloud database proxy cannot start without services outside the sandbox.',
    );
  }
  remove(
    'initContainers',
    (container) => NEEDS_ROOT.test(commandOf(container)) && !OTHER_WORK.test(commandOf(container)),
    "These init containers set file owners or kernel settings, which needs root. fsGroup makes the pod's volumes writable.",
  );
  for (const container of pod.initContainers ?? []) {
    if (!NEEDS_ROOT.test(commandOf(container))) continue;
    report.warn(
      object,
      container.name,
      'These init containers run a command that needs root. Remove it if the pod does not start.',
    );
  }
}
