// An API server, proxies and an OIDC provider on loopback. Each notes what it is sent.
import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import net from 'node:net';
import { text } from 'node:stream/consumers';
import { onTestFinished } from 'vitest';
import { WebSocketServer } from 'ws';
import { base64, intermediate, root, server as serverPair } from './certificates.ts';

const TLS = { key: serverPair.key, cert: serverPair.cert + intermediate.cert };

/** Resolves to the port. */
export async function listen(server: net.Server): Promise<number> {
  const sockets = new Set<net.Socket>();
  server.on('connection', (socket) => sockets.add(socket.on('error', () => undefined)));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return (server.address() as net.AddressInfo).port;
}

function describe({ url, headersDistinct, headers, socket }) {
  const impersonation = Object.entries(headersDistinct)
    .filter(([name]) => name.startsWith('impersonate-'))
    .map(([name, values]) => [name, values.map((value) => Buffer.from(value, 'latin1').toString())]);
  return {
    path: url.split('?')[0],
    authorization: headers.authorization,
    certificate: socket.getPeerCertificate?.().subject?.CN,
    serverName: socket.servername || undefined,
    ...Object.fromEntries(impersonation),
  };
}

export async function apiServer() {
  const api = { requests: [], connections: 0, accepts: (_seen) => true, port: 0, plainPort: 0 };
  const admit = (request) => {
    api.requests.push(describe(request));
    return api.accepts(api.requests.at(-1));
  };
  const answer = (request, response) => {
    const status = admit(request) ? 200 : 401;
    response.writeHead(status, { 'content-type': 'application/json' });
    if (status === 401) return response.end('{"kind":"Status","apiVersion":"v1","reason":"Unauthorized","code":401}');
    if (!request.url.includes('sendInitialEvents')) return response.end('{"gitVersion":"v1.36.0"}');
    const metadata = { annotations: { 'k8s.io/initial-events-end': 'true' } };
    response.write(`${JSON.stringify({ type: 'BOOKMARK', object: { metadata } })}\n`);
  };
  const secure = https.createServer({ ...TLS, ca: root.cert, requestCert: true, rejectUnauthorized: false }, answer);
  const plain = http.createServer(answer);
  for (const server of [secure, plain]) {
    server.on('connection', () => api.connections++);
    new WebSocketServer({ server, verifyClient: ({ req }) => admit(req) }).on('connection', (socket) => {
      socket.send(Buffer.from('\x01hello'));
      socket.send(Buffer.from('\x03{"status":"Success"}'));
      socket.close();
    });
  }
  [api.port, api.plainPort] = [await listen(secure), await listen(plain)];
  return api;
}

/** Whatever host a proxy is asked for, it goes to that port on loopback. */
function splice(client: net.Socket, port: number): void {
  const far = net.connect(port, '127.0.0.1').on('error', () => client.destroy());
  client.on('close', () => far.destroy());
  client.pipe(far).pipe(client);
}

/** An HTTP, an HTTPS and a SOCKS5 proxy. With `login` set to `user:password`, they ask for it. */
export async function proxies() {
  const state = { asked: [], login: '', refusal: '', http: 0, https: 0, socks5: 0 };
  const refusalOf = ({ headers }) =>
    state.login && headers['proxy-authorization'] !== `Basic ${base64(state.login)}`
      ? '407 Proxy Authentication Required'
      : state.refusal;
  const forward = (request, response) => {
    const { hostname, port, pathname } = new URL(request.url);
    state.asked.push(`${request.method} ${hostname}`);
    if (refusalOf(request)) return response.writeHead(Number.parseInt(refusalOf(request), 10)).end();
    http.get({ host: '127.0.0.1', port, path: pathname, headers: request.headers, agent: false }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, { 'content-type': 'application/json' })),
    );
  };
  const tunnel = (request, socket) => {
    const [host, port] = request.url.split(':');
    state.asked.push(`CONNECT ${host}`);
    if (refusalOf(request)) return socket.end(`HTTP/1.1 ${refusalOf(request)}\r\ncontent-length: 0\r\n\r\n`);
    socket.write('HTTP/1.1 200 Connection established\r\n\r\n');
    splice(socket, Number(port));
  };
  // RFC 1928, and RFC 1929 for the password.
  const socks = async (socket: net.Socket) => {
    const next = async (): Promise<Buffer> => (await once(socket, 'data'))[0];
    await next();
    socket.write(Buffer.from([5, state.login ? 2 : 0]));
    if (state.login) {
      const login = await next();
      const given = `${login.subarray(2, 2 + login[1])}:${login.subarray(3 + login[1])}`;
      if (given !== state.login) return void socket.end(Buffer.from([1, 1]));
      socket.write(Buffer.from([1, 0]));
    }
    const request = await next();
    state.asked.push(`SOCKS ${request[3] === 3 ? request.subarray(5, -2) : request.subarray(4, -2).join('.')}`);
    socket.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
    splice(socket, request.readUInt16BE(request.length - 2));
  };
  state.http = await listen(http.createServer(forward).on('connect', tunnel));
  state.https = await listen(https.createServer(TLS, forward).on('connect', tunnel));
  state.socks5 = await listen(net.createServer((socket) => void socks(socket).catch(() => socket.destroy())));
  return state;
}

export const jwt = (exp: number) => `e30.${Buffer.from(JSON.stringify({ exp })).toString('base64url')}.c2ln`;
export const RENEWED_JWT = jwt(4_000_000_001);

/** Gives the client `drill` a new pair of tokens for the refresh token `first`, once. Resolves to its address. */
export async function oidcProvider(): Promise<string> {
  let isUsed = false;
  const answer = async (request, response) => {
    const send = (status, body) =>
      response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
    if (request.url === '/.well-known/openid-configuration') return send(200, { token_endpoint: `${issuer}/token` });
    const form = new URLSearchParams(await text(request));
    if (request.headers.authorization !== `Basic ${base64('drill:s3cret')}`)
      return send(401, { error: 'invalid_client' });
    if (form.get('grant_type') !== 'refresh_token' || form.get('refresh_token') !== 'first' || isUsed) {
      return send(400, { error: 'invalid_grant' });
    }
    isUsed = true;
    send(200, { access_token: 'unused', token_type: 'Bearer', id_token: RENEWED_JWT, refresh_token: 'second' });
  };
  const server = https.createServer(TLS, (request, response) => void answer(request, response));
  const issuer = `https://127.0.0.1:${await listen(server)}`;
  return issuer;
}
