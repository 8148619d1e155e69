// No pod can reach this machine's loopback, where the stand-in for Slack listens. So a sidecar listens at the same
// address inside the bot's pod, and its connections travel through `kubectl attach`. Each line is a connection's number
// and either some bytes in base64 or, at its end, nothing.
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { kubectlProcess } from './kubectl.ts';

const relay = (port) => `
  const sockets = [];
  const attached = require('node:events').once(process.stdin, 'data');
  require('node:readline').createInterface(process.stdin).on('line', (line) => {
    const [id, bytes] = line.split(' ');
    sockets[id]?.[bytes ? 'write' : 'end'](bytes, 'base64');
  });
  require('node:net').createServer(async (socket) => {
    const id = String(sockets.push(socket.on('error', () => socket.destroy())) - 1);
    await attached;
    socket.on('data', (bytes) => console.log(id, bytes.toString('base64'))).on('close', () => console.log(id));
  }).listen(${port}, '127.0.0.1');
  process.on('SIGTERM', () => process.exit());`;

const portOf = (slack) => Number(new URL(slack.url).port);

/** The Kustomize patch that adds the sidecar. */
export function tunnelPatch(slack) {
  const sidecar = {
    name: 'slack-tunnel',
    image: 'node:22-alpine',
    command: ['node', '-e', relay(portOf(slack))],
    stdin: true,
    restartPolicy: 'Always',
    securityContext: { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } },
  };
  return {
    target: { kind: 'Deployment', name: 'kubedrill' },
    patch: JSON.stringify([{ op: 'add', path: '/spec/template/spec/initContainers', value: [sidecar] }]),
  };
}

export function openTunnel(slack) {
  const { stdin, stdout } = kubectlProcess('-n kubedrill attach --stdin --quiet deploy/kubedrill -c slack-tunnel');
  stdin.on('error', () => stdin.destroy()).write('\n');
  const sockets = {};
  const dial = (id) =>
    connect(portOf(slack), '127.0.0.1')
      .on('data', (bytes) => stdin.write(`${id} ${bytes.toString('base64')}\n`))
      .on('close', () => stdin.write(`${id}\n`))
      .on('error', () => sockets[id].destroy());
  createInterface(stdout).on('line', (line) => {
    const [id, bytes] = line.split(' ');
    sockets[id] ??= dial(id);
    sockets[id][bytes ? 'write' : 'end'](bytes, 'base64');
  });
}
