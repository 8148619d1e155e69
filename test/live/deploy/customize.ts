import { cpSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse, stringify } from 'yaml';
import { scratchFolder } from '../../support/program.ts';

/** A copy of manifests/, with the edits that docs/deploy.md and docs/monitoring.md describe. */
export function customize({ image = undefined, components = [], sandboxes = ['kubedrill-1'], patches = [] } = {}) {
  const folder = scratchFolder();
  cpSync('manifests', folder, { recursive: true });
  const root = parse(readFileSync(join(folder, 'kustomization.yaml'), 'utf8'));
  if (image) [root.images[0].newName, root.images[0].newTag] = image.split(/:(?=[^:]+$)/);

  const perSandbox = ['../sandbox', ...(components.includes('monitoring') ? ['../monitoring/sandbox'] : [])];
  for (const namespace of sandboxes.slice(1)) {
    mkdirSync(join(folder, namespace));
    writeFileSync(join(folder, namespace, 'kustomization.yaml'), stringify({ namespace, resources: perSandbox }));
    root.resources.push(namespace);
  }
  const [settings] = root.configMapGenerator;
  settings.literals = settings.literals.map((line) => line.replace(/(?<=^KUBEDRILL_SANDBOXES=).*/, sandboxes.join()));

  writeFileSync(join(folder, 'kustomization.yaml'), stringify({ ...root, components, patches }));
  return folder;
}
