import type { Container } from '../../../cluster/objects.ts';
import { unusedName, type Workload } from '../objects.ts';
import type { Report } from '../report.ts';
import { stockImage } from './stock-images.ts';

const REASON = 'The image writes here, and the folder belongs to root.';
const POSTGRES_DATA = '/var/lib/postgresql/data';

function canonical(path: string): string {
  return path.replace(/\/$/, '').replace(/^\/run\b/, '/var/run');
}

function mountsOf({ volumeMounts = [] }: Container): string[] {
  return volumeMounts.map(({ mountPath }) => canonical(mountPath));
}

function foldersOf(container: Container): string[] {
  const mounts = mountsOf(container);
  const folders = stockImage(container.image)?.writes ?? [];
  // nginx's entry point renders its templates into conf.d.
  const hasTemplates = mounts.some((path) => path.startsWith('/etc/nginx/templates'));
  return [...folders, ...(hasTemplates ? ['/etc/nginx/conf.d'] : [])].filter((folder) => !mounts.includes(folder));
}

/** initdb must own its folder, and the top of a volume always belongs to root. */
function movePostgresData({ object }: Workload, container: Container, report: Report): void {
  if (!/(^|\/)(postgres|postgis|pgvector)(:|@|$)/.test(container.image ?? '')) return;
  const given = container.env?.find(({ name }) => name === 'PGDATA');
  const folder = canonical(given ? (given.value ?? '') : POSTGRES_DATA);
  if (!mountsOf(container).includes(folder)) return;
  const value = `${folder}/pgdata`;
  container.env = [...(container.env ?? []).filter((variable) => variable !== given), { name: 'PGDATA', value }];
  report.change(
    object,
    `set PGDATA to ${value}`,
    'PostgreSQL must own its data folder, and the top of a volume belongs to root.',
  );
}

/** Gives stock images the folders that they need when they do not start as root. */
export function addWritableFolders(workload: Workload, report: Report): void {
  const { object, pod } = workload;
  for (const container of pod.containers) {
    movePostgresData(workload, container, report);
    for (const mountPath of foldersOf(container)) {
      const name = unusedName(
        `${container.name.slice(0, 30)}${mountPath.replace(/\W/g, '-')}`,
        new Set(pod.volumes?.map((volume) => volume.name)),
      );
      pod.volumes = [...(pod.volumes ?? []), { name, emptyDir: {} }];
      container.volumeMounts = [...(container.volumeMounts ?? []), { name, mountPath }];
      report.change(object, `added an emptyDir at ${mountPath}`, REASON);
    }
  }
}
