import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { loadCatalog } from '../../src/catalog/catalog.ts';

/** Each workload with what it calls. The first one gets the check. Its Service and container have its name by default. */
export const SHAPES = {
  voting: {
    vote: { calls: ['redis'] },
    result: { calls: ['db'] },
    worker: { calls: ['redis', 'db'], service: null },
    redis: { image: 'redis:7-alpine' },
    db: { kind: 'StatefulSet', image: 'postgres:17', container: 'postgres' },
  },
  boutique: {
    frontend: { calls: ['cartservice', 'productcatalogservice', 'adservice'], container: 'server' },
    cartservice: { calls: ['redis-cart'], container: 'server' },
    productcatalogservice: { container: 'server' },
    adservice: { container: 'server' },
    'redis-cart': { image: 'redis:7-alpine', container: 'redis' },
  },
  /** Names that contain one another, have digits, or are words of the judge's vocabulary. */
  ledger: {
    'edge-proxy': { calls: ['ledger-v2', 'auth'], service: 'www', container: 'envoy' },
    'ledger-v2': { calls: ['pg-15', 'cache'] },
    'ledger-v2-sync': { calls: ['pg-15', 'registry'] },
    auth: { calls: ['cache'] },
    cache: {},
    registry: {},
    scheduler: { calls: ['pg-15'] },
    '3ds': {},
    'pg-15': { kind: 'StatefulSet', service: 'accounts-sql', image: 'postgres:15' },
  },
};

function objectsOf(name, { kind = 'Deployment', service = name, container = name, image = 'node:22-alpine' }) {
  const labels = { 'app.kubernetes.io/component': name };
  const containers = [
    { name: container, image, ports: [{ containerPort: 8080 }], resources: { limits: { memory: '64Mi' } } },
  ];
  const spec = { selector: { matchLabels: labels }, template: { metadata: { labels }, spec: { containers } } };
  const ports = [{ port: 80, targetPort: 8080 }];
  return [
    { apiVersion: 'apps/v1', kind, metadata: { name }, spec },
    ...(service
      ? [{ apiVersion: 'v1', kind: 'Service', metadata: { name: service }, spec: { selector: labels, ports } }]
      : []),
  ];
}

/** Loads a team's app of this shape with the real loader. It has no recordings. */
export function ownAppOf(name, workloads = SHAPES[name]) {
  const folder = mkdtempSync(`${tmpdir()}/kubedrill-app-`);
  const all = Object.entries(workloads);
  const components = Object.fromEntries(all.map(([each, { calls = [] }]) => [each, { calls }]));
  const checks = [{ url: `http://${all[0][1].service ?? all[0][0]}/` }];
  const documents = all.flatMap(([each, shape]) => objectsOf(each, shape)).map((object) => JSON.stringify(object));
  try {
    writeFileSync(`${folder}/app.yaml`, JSON.stringify({ name, components, checks }));
    writeFileSync(`${folder}/workloads.yaml`, documents.join('\n---\n'));
    const { ownApps, problems } = loadCatalog(undefined, [folder]);
    if (ownApps.length === 0) throw new Error(problems.join('\n'));
    return ownApps[0];
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** examples/guestbook as `import` wrote it, with what `verify --record false-alarm service-selector/backend` added. */
export const GUESTBOOK = 'test/support/guestbook';

export function guestbook({ folder = GUESTBOOK, ownDrills = undefined } = {}) {
  const { ownApps, problems } = loadCatalog(ownDrills, [folder]);
  if (problems.length > 0) throw new Error(problems.join('\n'));
  return ownApps[0];
}
