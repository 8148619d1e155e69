// A door on loopback in front of the real API server. It can watch requests, refuse them or hold them.
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { Agent, request as forward } from 'node:https';
import { pipeline } from 'node:stream';
import { connect } from 'node:tls';
import { onTestFinished } from 'vitest';
import { scratchFolder } from '../support/program.ts';
import { botAccess } from './access.ts';

export async function apiProxy() {
  const config = JSON.parse(readFileSync(botAccess().KUBECONFIG, 'utf8'));
  const { server: target, 'certificate-authority-data': authority } = config.clusters[0].cluster;
  const ca = Buffer.from(authority, 'base64');
  const agent = new Agent({ ca, keepAlive: true });
  const upgraded = new Set();
  const door = {
    /** Given `METHOD path`, returns a status to refuse with, `hang`, or nothing to let it through. */
    fault: (_request) => undefined,
    /** Called with `METHOD path` once the API server has answered, and before the bot hears of it. */
    onAnswered: (_request) => undefined,
    dropConnections: () => server.closeAllConnections(),
  };
  const server = createServer((request, response) => {
    const line = `${request.method} ${request.url}`;
    const fault = door.fault(line);
    if (fault === 'hang') return;
    if (fault) return void response.writeHead(fault).end('try again later');
    const { host: _, ...headers } = request.headers;
    const outgoing = forward(target + request.url, { method: request.method, headers, agent }, (answer) => {
      door.onAnswered(line);
      answer.pipe(response.writeHead(answer.statusCode, answer.headers));
    });
    response.on('close', () => response.writableEnded || outgoing.destroy());
    request.pipe(outgoing.on('error', () => response.destroy()));
  });
  // `exec` is a WebSocket.
  server.on('upgrade', (request, socket, head) => {
    const fault = door.fault(`${request.method} ${request.url}`);
    const { hostname: host, port } = new URL(target);
    upgraded.add(socket.on('error', () => undefined));
    if (fault === 'hang') return;
    if (fault) return void socket.end(`HTTP/1.1 ${fault} Refused\r\ncontent-length: 0\r\n\r\n`);
    const headers = Object.entries(request.headers).map(([name, value]) => `${name}: ${value}\r\n`);
    const outgoing = connect({ host, port: Number(port), ca });
    outgoing.write(`${request.method} ${request.url} HTTP/1.1\r\n${headers.join('')}\r\n${head}`);
    pipeline(socket, outgoing, socket, () => undefined);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    for (const socket of upgraded) socket.destroy();
    server.close().closeAllConnections();
  });

  const folder = scratchFolder();
  const tokenFile = `${folder}/token`;
  writeFileSync(tokenFile, config.users[0].user.token);
  config.clusters[0].cluster = {
    server: `http://127.0.0.1:${server.address().port}`,
    'insecure-skip-tls-verify': true,
  };
  // As in a pod, where the kubelet replaces the file.
  config.users[0].user = { 'auth-provider': { name: 'tokenFile', config: { tokenFile } } };
  writeFileSync(`${folder}/kubeconfig`, JSON.stringify(config));
  return Object.assign(door, { tokenFile, env: { KUBECONFIG: `${folder}/kubeconfig`, KUBEDRILL_CONTEXT: 'bot' } });
}
