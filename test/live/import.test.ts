import { randomUUID } from 'node:crypto';
import { join, resolve } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { kubedrill, scratchFolder } from '../support/program.ts';
import { admin, adminKubectl } from './access.ts';
import { outputOf } from './own-app.ts';
import { kubectlIn } from './state.ts';

test('manifests with every forbidden habit are admitted and run, once imported', async () => {
  const sandbox = `awkward-${randomUUID().slice(0, 8)}`;
  const folder = join(scratchFolder(), 'awkward');
  const kubectl = kubectlIn(sandbox);
  onTestFinished(() => void adminKubectl('delete', 'namespace', sandbox, '--ignore-not-found', '--wait=false'));

  const checks = ['--check', 'http://web.prod/', '--check', 'tcp://db:5432'];
  const manifests = resolve('test/app/import/awkward.yaml');
  await outputOf(kubedrill(['import', manifests, '--name', 'awkward', ...checks, '--out', folder]));
  const env = { KUBEDRILL_APPS: folder, KUBEDRILL_SANDBOXES: sandbox, KUBECONFIG: admin.kubeconfig };
  const said = await outputOf(kubedrill(['setup', '--context', admin.context, '--app', 'awkward'], { env }));
  expect(said).toContain('Pod Security is restricted.');
  expect(said).toContain('awkward is healthy');

  kubectl('create job now --from=cronjob/report');
  kubectl('wait --for=condition=Complete job/now job/migrate --timeout=120s');
  // The password was in a ConfigMap's file and in a variable. Both now have the same new one.
  const url = kubectl('exec deploy/web -c nginx -- cat /site/database');
  expect(url).toContain(`@db.${sandbox}.svc.cluster.local/`);
  expect(kubectl('exec db-0 -c postgres -- env')).toContain(`POSTGRES_PASSWORD=${new URL(url).password}\n`);
});
