// App folders that differ in the habits that a drill for any app must not count on.

import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { stringify } from 'yaml';

const made: string[] = [];

/** Each test file passes this to `afterAll`. A hook in this shared module would run only after the first file. */
export function removeAppFolders(): void {
  for (const folder of made.splice(0)) rmSync(folder, { recursive: true, force: true });
}

type Fields = Record<string, unknown>;
type Labels = Record<string, string>;

export function container(name: string, more: Fields = {}): Fields {
  return { name, image: 'nginx:1.28-alpine', resources: { limits: { memory: '64Mi' } }, ...more };
}

export function workload(kind: string, name: string, labels: Labels, containers: Fields[], more: Fields = {}): Fields {
  const template = { metadata: { labels }, spec: { containers } };
  return {
    apiVersion: 'apps/v1',
    kind,
    metadata: { name },
    spec: { selector: { matchLabels: labels }, template, ...more },
  };
}

export function service(name: string, selector: Labels, ports: Fields[], more: Fields = {}): Fields {
  return { apiVersion: 'v1', kind: 'Service', metadata: { name }, spec: { selector, ports, ...more } };
}

export function policy(name: string, matchLabels: Labels, rules: Fields): Fields {
  const spec = { podSelector: { matchLabels }, policyTypes: ['ingress' in rules ? 'Ingress' : 'Egress'], ...rules };
  return { apiVersion: 'networking.k8s.io/v1', kind: 'NetworkPolicy', metadata: { name }, spec };
}

export const FROM_ALL = { ingress: [{ from: [{ podSelector: {} }] }] };

export function appFolder(description: Fields, objects: Fields[]): string {
  const folder = mkdtempSync(join(tmpdir(), 'kubedrill-apps-'));
  made.push(folder);
  writeFileSync(
    join(folder, 'app.yaml'),
    stringify({ name: 'billing', checks: [{ url: 'http://site/' }], ...description }),
  );
  const documents = objects.map((object) => stringify(object, { aliasDuplicateObjects: false }));
  writeFileSync(join(folder, 'manifests.yaml'), documents.join('---\n'));
  return folder;
}

/** One workload with one container that declares no port, and a Service. */
export function bareApp(kind = 'Deployment', spec: Fields = {}, main: Fields = {}): string {
  const labels = { run: 'x' };
  return appFolder({ components: { portal: {} } }, [
    workload(kind, 'portal', labels, [container('main', main)], spec),
    service('site', labels, [{ port: 80 }]),
  ]);
}

/** A Deployment with a sidecar first, a StatefulSet behind a headless Service, and a CronJob. All share one label. */
export function fullApp(): string {
  const part = (tier: string): Labels => ({ 'app.kubernetes.io/name': 'billing', tier });
  const server = container('server', {
    image: 'registry.invalid:5000/team/portal:1.2@sha256:abc',
    ports: [{ name: 'main', containerPort: 8008 }],
    readinessProbe: { tcpSocket: { port: 'main' } },
    env: [
      { name: 'USER_NAME', value: 'cache' },
      { name: 'CACHE', value: 'redis://cache.{namespace}.svc:6379/0' },
    ],
  });
  const nightly = {
    metadata: { labels: part('batch') },
    spec: { restartPolicy: 'Never', containers: [container('run')] },
  };
  return appFolder({ components: { portal: { calls: ['ledger'] }, ledger: {}, nightly: {} } }, [
    workload(
      'Deployment',
      'portal',
      part('front'),
      [container('proxy', { ports: [{ containerPort: 9901 }] }), server],
      { replicas: 2 },
    ),
    workload('StatefulSet', 'ledger', part('data'), [container('redis')], { serviceName: 'cache' }),
    {
      apiVersion: 'batch/v1',
      kind: 'CronJob',
      metadata: { name: 'nightly' },
      spec: { schedule: '0 3 * * *', jobTemplate: { spec: { template: nightly } } },
    },
    service('everything', { 'app.kubernetes.io/name': 'billing' }, [{ port: 9901 }]),
    service('site', part('front'), [
      { name: 'admin', port: 9901 },
      { name: 'public', port: 80, targetPort: 'main' },
    ]),
    service('cache', part('data'), [{ port: 6379 }], { clusterIP: 'None' }),
    policy('allow-dns', {}, { egress: [{ ports: [{ port: 53, protocol: 'UDP' }] }] }),
    policy('allow-portal', part('front'), FROM_ALL),
    policy('allow-ledger', part('data'), FROM_ALL),
  ]);
}
