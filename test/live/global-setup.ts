import { execFileSync } from 'node:child_process';
import { admin, forbidNodeDrills } from './access.ts';
import { SANDBOXES } from './sandbox.ts';

export function setup() {
  if (process.env.KUBEDRILL_TEST_SANDBOX) return;
  forbidNodeDrills();
  const args = ['dist/kubedrill.js', 'setup', '--context', admin.context, '--sandboxes', String(SANDBOXES.length)];
  execFileSync(process.execPath, args, { stdio: 'inherit', env: { ...process.env, KUBECONFIG: admin.kubeconfig } });
}
