// Slack's side of the wire, on loopback. It knows only the commands, events and scopes in the shipped app manifest,
// and refuses what Slack refuses.
import { createHmac, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { WebSocketServer } from 'ws';
import { parse } from 'yaml';
import { refusalOfMessage, wordsIn } from './block-rules.ts';
import { METHODS } from './web-api.ts';

export const manifest = parse(readFileSync('manifests/slack-app.yaml', 'utf8'));
export const tokens = { bot: 'xoxb-stand-in', app: 'xapp-stand-in', signingSecret: 'stand-in-secret' };

/** Slack allows three seconds. That is a speed, so the benchmark checks it; here an ack only has to come. */
const ACK_MS = 60_000;

export class SlackStandIn {
  /** What channels show, in order. */
  messages = [];
  files = [];
  /** By user. */
  homes = new Map();
  /** Every refusal, as `method: error`. */
  refusals = [];
  scopes = [...manifest.oauth_config.scopes.bot];
  /** Channels that the bot was never invited to. */
  strangers = new Set();
  archived = new Set();
  /** Channels whose posts get no answer. */
  hanging = new Set();
  /** How many posts each new response URL takes. */
  responseUses = 5;
  /** HTTP statuses with which to answer the next calls of chat.postMessage. */
  outages = [];
  /** An HTTP status with which to refuse WebSocket upgrades, as a firewall does. */
  upgradeStatus;
  socketsOpened = 0;
  /** Where to send signed requests. Unset means Socket Mode. */
  botUrl;
  /** Called with each message as it appears, before the bot hears that it did. */
  onMessage = (_message) => undefined;
  uploads = new Map();
  #last;
  #sequence = 0;
  #responseUrls = new Map();
  #acks = new Map();
  #server;
  #sockets = new WebSocketServer({ noServer: true });

  /** With a key and a certificate, it speaks TLS and hands out addresses under slack.invalid, which need a proxy. */
  async start(tls = undefined) {
    const serve = (request, response) => void this.#serve(request, response).catch(() => response.destroy());
    this.#server = tls ? createTlsServer(tls, serve) : createServer(serve);
    this.#server.on('upgrade', (request, socket, head) => {
      if (this.upgradeStatus) socket.end(`HTTP/1.1 ${this.upgradeStatus} Refused\r\ncontent-length: 0\r\n\r\n`);
      else this.#sockets.handleUpgrade(request, socket, head, (opened) => this.#sockets.emit('connection', opened));
    });
    await once(this.#server.listen(0, '127.0.0.1'), 'listening');
    this.port = this.#server.address().port;
    this.url = tls ? 'https://slack.invalid' : `http://127.0.0.1:${this.port}`;
    this.#sockets.on('connection', (socket) => {
      this.socketsOpened += 1;
      const num_connections = this.sockets.length;
      socket.send(JSON.stringify({ type: 'hello', num_connections, connection_info: { app_id: 'A1' } }));
      socket.on('error', () => undefined);
      socket.on('message', (frame) => {
        const { envelope_id, payload } = JSON.parse(frame);
        this.#acks.get(envelope_id)?.(payload);
      });
    });
    return this;
  }

  async stop() {
    for (const socket of this.sockets) socket.terminate();
    this.#server.closeAllConnections();
    await once(this.#server.close(), 'close');
  }

  get sockets() {
    return [...this.#sockets.clients];
  }

  /** Slack has hosts of their own for sockets, response URLs and uploads. */
  urlOf(subdomain) {
    return this.url.replace('//slack.', `//${subdomain}.slack.`);
  }

  /** Types a slash command. Resolves at the ack. */
  async type(line, { user = 'UALICE', channel = 'C1', team = 'T1' } = {}) {
    const [command, ...words] = line.split(' ');
    if (!manifest.features.slash_commands.some((each) => each.command === command)) {
      throw new Error(`${command} is not in the app manifest`);
    }
    const payload = {
      command,
      text: words.join(' '),
      user_id: user,
      user_name: user.slice(1).toLowerCase(),
      channel_id: channel,
      team_id: team,
      response_url: this.#responseUrl(channel, user),
    };
    const ack = await this.#deliver('slash_commands', payload, new URLSearchParams(payload));
    if (ack?.response_type === 'in_channel') this.messages.push({ channel, typedBy: user, words: line, blocks: [] });
    if (ack?.text) this.show(channel, ack, ack.response_type === 'in_channel' ? undefined : user);
  }

  /** Clicks the button, or picks the option, with this label. */
  async choose(message, label, { user = 'UALICE', team = 'T1' } = {}) {
    const actions = message.blocks
      .flatMap((block) => (block.type === 'actions' ? block.elements : []))
      .flatMap(({ option_groups: groups, ...control }) =>
        groups
          ? groups.flatMap(({ options }) => options.map((selected_option) => ({ ...control, selected_option })))
          : control,
      )
      .filter((action) => (action.selected_option ?? action).text.text === label);
    if (actions.length !== 1) throw new Error(`${actions.length} choices are labelled "${label}"`);
    const payload = {
      type: 'block_actions',
      team: { id: 'T1' },
      user: { id: user, username: user.slice(1).toLowerCase(), team_id: team },
      channel: { id: message.channel },
      message: { ts: message.ts, thread_ts: message.thread_ts },
      response_url: this.#responseUrl(message.channel, user, message),
      actions,
    };
    await this.#deliver('interactive', payload, new URLSearchParams({ payload: JSON.stringify(payload) }));
  }

  mention(words, { user = 'UALICE', channel = 'C1', team = 'T1', thread = undefined } = {}) {
    const ts = `${++this.#sequence}.000000`;
    return this.#event({
      type: 'app_mention',
      user,
      user_team: team,
      channel,
      text: `<@UBOT> ${words}`,
      ts,
      thread_ts: thread,
    });
  }

  openHome(user) {
    return this.#event({ type: 'app_home_opened', user, tab: 'home' });
  }

  /** Sends the last command, click or event again. */
  redeliver() {
    return this.#deliver(...this.#last);
  }

  /** Returns the message's id. */
  show(channel, message, onlyFor) {
    const blocks = message.blocks ?? [];
    const ts = `${++this.#sequence}.000000`;
    const shown = { ...message, channel, ts, blocks, onlyFor, words: blocks.length ? wordsIn(blocks) : message.text };
    this.messages.push(shown);
    this.onMessage(shown);
    return ts;
  }

  #event(event) {
    if (!manifest.settings.event_subscriptions.bot_events.includes(event.type))
      throw new Error(`${event.type} is not in the app manifest`);
    const payload = { type: 'event_callback', team_id: 'T1', event_id: randomUUID(), event };
    return this.#deliver('events_api', payload, JSON.stringify(payload));
  }

  async #deliver(type, payload, body) {
    this.#last = [type, payload, body];
    if (this.botUrl) {
      const response = await fetch(this.botUrl, { ...signed(String(body)), signal: AbortSignal.timeout(ACK_MS) });
      if (!response.ok) throw new Error(`The bot answered ${response.status}`);
      const answer = await response.text();
      return answer ? JSON.parse(answer) : undefined;
    }
    if (this.sockets.length === 0) await once(this.#sockets, 'connection');
    const envelope_id = randomUUID();
    let timer: NodeJS.Timeout;
    return new Promise((resolve, reject) => {
      this.#acks.set(envelope_id, resolve);
      timer = setTimeout(() => reject(new Error('operation_timeout')), ACK_MS);
      this.sockets.at(-1).send(JSON.stringify({ envelope_id, type, payload, accepts_response_payload: true }));
    }).finally(() => {
      clearTimeout(timer);
      this.#acks.delete(envelope_id);
    });
  }

  #responseUrl(channel, user, clicked = undefined) {
    const path = `/respond/${randomUUID()}`;
    this.#responseUrls.set(path, { channel, user, clicked, uses: this.responseUses });
    return this.urlOf('hooks') + path;
  }

  async #serve(request, response) {
    const bytes = await buffer(request);
    const reply = (status, value, headers = {}) => {
      const gzips = request.headers['accept-encoding']?.includes('gzip');
      const format = { 'content-type': 'application/json', ...(gzips && { 'content-encoding': 'gzip' }) };
      response.writeHead(status, { ...format, ...headers }).end((gzips ? gzipSync : String)(JSON.stringify(value)));
    };
    if (request.url === '/') return reply(302, {}, { location: this.url });
    if (this.uploads.has(request.url)) {
      const file = bytes.subarray(bytes.indexOf('\r\n\r\n') + 4, bytes.lastIndexOf('\r\n--'));
      Object.assign(this.uploads.get(request.url), { bytes: file, content: String(file) });
      return reply(200, {});
    }
    if (this.#responseUrls.has(request.url)) {
      const error = this.#respond(this.#responseUrls.get(request.url), JSON.parse(bytes));
      if (error) this.refusals.push(`response_url: ${error}`);
      return reply(error ? 404 : 200, { ok: !error, error });
    }
    const method = request.url.replace('/api/', '');
    const form = Object.fromEntries(new URLSearchParams(String(bytes)));
    if (method === 'chat.postMessage' && this.hanging.has(form.channel)) return undefined;
    if (method === 'chat.postMessage' && this.outages.length > 0)
      return reply(this.outages.shift(), {}, { 'retry-after': '1' });
    const result = this.#call(method, request.headers.authorization, form);
    if (result.error) this.refusals.push(`${method}: ${result.error}`);
    return reply(200, { ok: !result.error, ...result }, { 'x-oauth-scopes': this.scopes.join() });
  }

  #respond(target, message) {
    const error = target.uses-- > 0 ? refusalOfMessage(message) : 'used_url';
    if (error) return error;
    if (target.clicked && message.replace_original !== false)
      this.messages.splice(this.messages.indexOf(target.clicked), 1);
    this.show(target.channel, message, message.response_type === 'in_channel' ? undefined : target.user);
    return undefined;
  }

  #call(method, authorization, form) {
    if (authorization !== `Bearer ${method === 'apps.connections.open' ? tokens.app : tokens.bot}`)
      return { error: 'invalid_auth' };
    if (method === 'apps.connections.open') return { url: this.urlOf('wss-primary').replace('http', 'ws') };
    if (!METHODS[method]) return { error: 'unknown_method' };
    const [scope, act] = METHODS[method];
    return scope && !this.scopes.includes(scope) ? { error: 'missing_scope' } : act(this, form);
  }
}

/** The options of a request that is signed as Slack signs it. */
export function signed(body, { secret = tokens.signingSecret, at = Date.now() } = {}) {
  const timestamp = String(Math.floor(at / 1000));
  const headers = {
    'content-type': body.startsWith('{') ? 'application/json' : 'application/x-www-form-urlencoded',
    'x-slack-request-timestamp': timestamp,
    'x-slack-signature': `v0=${createHmac('sha256', secret).update(`v0:${timestamp}:${body}`).digest('hex')}`,
  };
  return { method: 'POST', headers, body };
}
