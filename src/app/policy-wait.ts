import type { Container, PodSpec } from '../cluster/objects.ts';
import { POLICY_WAIT, PROGRAM_IMAGE } from './reserved.ts';

// Some CNIs apply a new pod's NetworkPolicies a moment after it starts. A program connects to its database in that moment,
// and the connection then stays open. So each pod first waits until it can no longer reach the API server, which the
// sandbox's policies forbid. Where a CNI always allows that, the wait ends after ten seconds.

const SCRIPT = [
  'const { KUBERNETES_SERVICE_HOST: host, KUBERNETES_SERVICE_PORT: port } = process.env;',
  'const done = () => process.exit();',
  "const attempt = () => { const socket = require('net').connect({ host, port, timeout: 700 }, () => { socket.destroy(); setTimeout(attempt, 200); }).on('timeout', done).on('error', done); };",
  "attempt(); setTimeout(done, 10000); process.on('SIGTERM', () => process.exit(1));",
].join(' ');

export function policyWaitContainer(): Container {
  return {
    name: POLICY_WAIT,
    image: PROGRAM_IMAGE,
    command: ['node', '-e', SCRIPT],
    resources: { requests: { cpu: '10m', memory: '16Mi' }, limits: { memory: '64Mi' } },
    securityContext: {
      runAsNonRoot: true,
      runAsUser: 1000,
      allowPrivilegeEscalation: false,
      capabilities: { drop: ['ALL'] },
      seccompProfile: { type: 'RuntimeDefault' },
    },
  };
}

/** Whether none of the team's own programs starts before that wait. A drill's container on the same image may. */
export function waitsForPolicies({ initContainers = [] }: PodSpec): boolean {
  const wait = initContainers.find(({ name, command }) => name === POLICY_WAIT && command?.[2] === SCRIPT);
  if (!wait || wait.restartPolicy) return false;
  return initContainers.slice(0, initContainers.indexOf(wait)).every(({ image }) => image === wait.image);
}
