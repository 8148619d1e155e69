// Slack's side of the wire, on loopback. It knows only the commands, events and scopes in the shipped app manifest,
// and refuses what Slack refuses.
import { createHmac, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { buffer } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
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
  /** The open form of each user. */
  forms = new Map();
  /** The user of each trigger that is not yet used. */
  triggers = new Map();
  /** Whether new triggers have expired by the time that the bot uses them. */
  expiresTriggers = false;
  /** Every refusal, as `method: error`. */
  refusals = [];
  scopes = [...manifest.oauth_config.scopes.bot];
  events = [...manifest.settings.event_subscriptions.bot_events];
  /** The id of the Enterprise Grid organisation, if the workspace is in one. Set it before the bot starts. */
  enterprise;
  /** The workspace of each user who has acted. */
  teams = new Map();
  deactivated = new Set();
  /** Slack Connect channels, each with the workspace on its other side. */
  connected = new Map();
  /** Private channels with the bot, each with its members. */
  privateChannels = new Map();
  /** Channel ids that the bot cannot see: private without it, deleted, or replaced. */
  unseen = new Set();
  /** Channels where only some people may post. */
  restricted = new Set();
  /** Channels that the bot was never invited to. */
  strangers = new Set();
  archived = new Set();
  /** Channels whose posts get no answer. */
  hanging = new Set();
  /** How long the answer to a post takes, once its message is shown. */
  answerAfterMs = 0;
  /** Whether a channel takes one post a second, by chat.postMessage or a response URL. */
  limitsRate = false;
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
  /** The host for files answers when this resolves. */
  uploadsReleased = Promise.resolve();
  #last;
  #parents = new Set();
  #postedAt = new Map();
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

  /** The Enterprise Grid organisation of a workspace. TSIBLING shares the app's, and TPARTNER has its own. */
  enterpriseOf(team) {
    return ['T1', 'TSIBLING', this.enterprise].includes(team) ? this.enterprise : { TPARTNER: 'EPARTNER' }[team];
  }

  /** Types a slash command. Resolves at the ack. `team` is the user's workspace, here and below. */
  async type(line, { user = 'UALICE', channel = 'C1', team = 'T1' } = {}) {
    const [command, ...words] = line.split(' ');
    if (!manifest.features.slash_commands.some((each) => each.command === command)) {
      throw new Error(`${command} is not in the app manifest`);
    }
    const enterprise_id = this.enterpriseOf(team);
    const payload = {
      command,
      text: words.join(' '),
      user_id: user,
      user_name: user.slice(1).toLowerCase(),
      channel_id: channel,
      team_id: team,
      ...(enterprise_id && { enterprise_id }),
      response_url: this.#responseUrl(channel, user),
      trigger_id: this.#trigger(user),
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
    const { channel, ts, onlyFor } = message;
    this.#meet(user, team, channel);
    // A message with replies is the parent of its own thread.
    const thread_ts = message.thread_ts ?? (this.#parents.has(ts) ? ts : undefined);
    const payload = {
      type: 'block_actions',
      // These two are the app's, whoever clicks.
      team: { id: 'T1', enterprise_id: this.enterprise },
      enterprise: this.enterprise ? { id: this.enterprise } : null,
      user: { id: user, username: user.slice(1).toLowerCase(), team_id: team },
      channel: { id: channel },
      container: { type: 'message', message_ts: ts, channel_id: channel, is_ephemeral: !!onlyFor, thread_ts },
      message: onlyFor ? undefined : { ts, thread_ts },
      response_url: this.#responseUrl(channel, user, message),
      trigger_id: this.#trigger(user),
      actions,
    };
    await this.#deliver('interactive', payload, new URLSearchParams({ payload: JSON.stringify(payload) }));
  }

  /** Changes the text of each input in the user's form, and submits it. Returns the errors that keep it open. */
  async submit(change, { user = 'UALICE', team = 'T1' } = {}) {
    const view = this.forms.get(user);
    const values = view.blocks.map(({ block_id, element }) => {
      element.initial_value = change(element.initial_value ?? '');
      if (element.initial_value.length > 3000) throw new Error('A text input takes at most 3,000 characters');
      return [block_id, { [element.action_id]: { type: element.type, value: element.initial_value || null } }];
    });
    const payload = {
      type: 'view_submission',
      team: { id: 'T1', enterprise_id: this.enterprise },
      user: { id: user, username: user.slice(1).toLowerCase(), team_id: team },
      trigger_id: this.#trigger(user),
      view: { ...view, state: { values: Object.fromEntries(values) } },
    };
    const ack = await this.#deliver('interactive', payload, new URLSearchParams({ payload: JSON.stringify(payload) }));
    if (ack?.response_action !== 'errors') return void this.forms.delete(user);
    return view.blocks.flatMap(({ block_id }) => ack.errors[block_id] ?? []).join('\n');
  }

  #trigger(user) {
    const id = randomUUID();
    if (!this.expiresTriggers) this.triggers.set(id, user);
    return id;
  }

  mention(words, who = {}) {
    return this.write(`<@UBOT> ${words}`, who);
  }

  /** A person writes a message that holds `<@UBOT>`. With `edits`, it is a new text for the message with that id. */
  write(
    text,
    { user = 'UALICE', channel = 'C1', team = 'T1', thread = undefined, edits = undefined, ...delivery } = {},
  ) {
    this.#meet(user, team, channel);
    if (thread) this.#parents.add(thread);
    const ts = `${++this.#sequence}.000000`;
    const message = { user, team, channel, text, ts: edits ?? ts, thread_ts: thread, edited: edits && { user, ts } };
    const origin = this.connected.has(channel) && { user_team: team, source_team: team };
    return this.#event({ type: 'app_mention', ...message, ...origin }, delivery);
  }

  /** A step of Workflow Builder sends a message that holds `<@UBOT>`. It has no user. */
  runWorkflow(text, { channel = 'C1', team = 'T1' } = {}) {
    this.#meet('BFLOW', team, channel);
    const sender = { subtype: 'bot_message', bot_id: 'BFLOW', workflow_id: 'Wf1', username: 'Friday drill', team };
    return this.#event({ type: 'app_mention', ...sender, channel, text, ts: `${++this.#sequence}.000000` });
  }

  openHome(user, { team = 'T1' } = {}) {
    this.#meet(user, team);
    const envelope = { team_id: team, enterprise_id: this.enterpriseOf(team) };
    return this.#event({ type: 'app_home_opened', user, tab: 'home' }, { envelope });
  }

  /** Shares a private channel through Slack Connect, which gives it a new id. */
  async changeChannelId(old_channel_id, new_channel_id) {
    this.unseen.add(old_channel_id);
    if (this.events.includes('channel_id_changed'))
      await this.#event({ type: 'channel_id_changed', old_channel_id, new_channel_id });
  }

  /** An outsider in a channel makes it a Slack Connect channel. */
  #meet(user, team, channel = undefined) {
    this.teams.set(user, team);
    const isOutsider = team !== 'T1' && !(this.enterprise && this.enterpriseOf(team) === this.enterprise);
    if (isOutsider && channel) this.connected.set(channel, team);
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

  /** With `sentAt`, it is Slack's second try at an event from that time. */
  #event(event, { envelope = {}, sentAt = undefined } = {}) {
    if (!this.events.includes(event.type)) throw new Error(`${event.type} is not in the app manifest`);
    // In a Slack Connect channel, the envelope can name the other side. Only `authorizations` is always the app's.
    const team_id = this.connected.get(event.channel) ?? 'T1';
    const payload = {
      type: 'event_callback',
      team_id,
      enterprise_id: this.enterpriseOf(team_id),
      authorizations: [{ team_id: 'T1', enterprise_id: this.enterprise ?? null, user_id: 'UBOT', is_bot: true }],
      is_ext_shared_channel: this.connected.has(event.channel),
      event_id: randomUUID(),
      event_time: Math.floor((sentAt ?? Date.now()) / 1000),
      event,
      ...envelope,
    };
    return this.#deliver('events_api', payload, JSON.stringify(payload), sentAt ? 1 : 0);
  }

  async #deliver(type, payload, body, retry_attempt = 0) {
    this.#last = [type, payload, body, retry_attempt + 1];
    if (this.botUrl) {
      const response = await fetch(this.botUrl, { ...signed(String(body)), signal: AbortSignal.timeout(ACK_MS) });
      if (!response.ok) throw new Error(`The bot answered ${response.status}`);
      const answer = await response.text();
      // Slack takes a plain body as the text of a message.
      return response.headers.get('content-type')?.includes('json') ? JSON.parse(answer) : { text: answer };
    }
    if (this.sockets.length === 0) await once(this.#sockets, 'connection');
    const envelope_id = randomUUID();
    let timer: NodeJS.Timeout;
    return new Promise((resolve, reject) => {
      this.#acks.set(envelope_id, resolve);
      timer = setTimeout(() => reject(new Error('operation_timeout')), ACK_MS);
      const envelope = { envelope_id, type, payload, retry_attempt, accepts_response_payload: true };
      this.sockets.at(-1).send(JSON.stringify(envelope));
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
      const gzips = request.socket.encrypted && request.headers['accept-encoding']?.includes('gzip');
      const format = { 'content-type': 'application/json', ...(gzips && { 'content-encoding': 'gzip' }) };
      response.writeHead(status, { ...format, ...headers }).end((gzips ? gzipSync : String)(JSON.stringify(value)));
    };
    if (request.url === '/') return reply(302, {}, { location: this.url });
    if (this.uploads.has(request.url)) {
      await this.uploadsReleased;
      const file = bytes.subarray(bytes.indexOf('\r\n\r\n') + 4, bytes.lastIndexOf('\r\n--'));
      Object.assign(this.uploads.get(request.url), { bytes: file, content: String(file) });
      return reply(200, {});
    }
    if (this.#responseUrls.has(request.url)) {
      const target = this.#responseUrls.get(request.url);
      if (this.#isOverLimit(target.channel)) return reply(429, {}, { 'retry-after': '1' });
      const error = this.#respond(target, JSON.parse(bytes));
      if (this.answerAfterMs) await sleep(this.answerAfterMs);
      if (error) this.refusals.push(`response_url: ${error}`);
      return reply(error ? 404 : 200, { ok: !error, error });
    }
    const method = request.url.replace('/api/', '');
    const form = Object.fromEntries(new URLSearchParams(String(bytes)));
    if (method === 'chat.postMessage' && this.hanging.has(form.channel)) return undefined;
    if (method === 'chat.postMessage' && this.outages.length > 0)
      return reply(this.outages.shift(), {}, { 'retry-after': '1' });
    if (method === 'chat.postMessage' && this.#isOverLimit(form.channel))
      return reply(429, { ok: false, error: 'ratelimited' }, { 'retry-after': '1' });
    const result = this.#call(method, request.headers.authorization, form);
    if (method === 'chat.postMessage' && this.answerAfterMs) await sleep(this.answerAfterMs);
    if (result.error) this.refusals.push(`${method}: ${result.error}`);
    return reply(200, { ok: !result.error, ...result }, { 'x-oauth-scopes': this.scopes.join() });
  }

  #isOverLimit(channel) {
    if (this.limitsRate && Date.now() - this.#postedAt.get(channel) < 1000) return true;
    this.#postedAt.set(channel, Date.now());
    return false;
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
