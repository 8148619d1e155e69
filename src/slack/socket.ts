import { setTimeout as sleep } from 'node:timers/promises';
import { SocketModeReceiver } from '@slack/bolt';
import { type Dispatcher, getGlobalDispatcher, WebSocket } from 'undici';
import { hasCode, KubedrillError, messageOf } from '../common/errors.ts';
import { causeOf, ErrorRewriter } from '../network/http-proxy.ts';
import type { Log } from '../telemetry/log.ts';
import { boltLogger, CALL_TIMEOUT_MS, type SlackSettings, startFailure, webClient } from './client.ts';

/** Longer than the default. With the default, a short lack of CPU looks like a dead socket. */
const PONG_TIMEOUT_MS = 10_000;
const HELLO_TIMEOUT_MS = 30_000;
const FIRST_PAUSE_MS = 500;
const MAX_PAUSE_MS = 30_000;
/** A socket that lasted less than this is replaced after a short pause, so that a flapping link is not hammered. */
const STABLE_MS = 5000;

const SWITCHED_OFF =
  'Socket Mode is switched off for this app. Switch it on in the app\'s settings, under "Socket Mode".';

let ownSocket: SlackSocket | undefined;

/** A WebSocket's own error is empty by design, so this dispatcher reports why a handshake failed. */
function handshakeWatcher(report: (cause: string) => void): Dispatcher {
  return getGlobalDispatcher().compose((dispatch) => (request, handler) => {
    const { host } = new URL(String(request.origin));
    const watching: Dispatcher.DispatchHandler = new ErrorRewriter(handler, (error) => {
      report(causeOf(error));
      return error;
    });
    watching.onResponseStart = (controller, status, ...rest) => {
      report(
        `${host} answered the WebSocket upgrade with HTTP ${status}. A proxy or firewall usually does that: ask its admin to allow WebSockets to that host, or use HTTP mode`,
      );
      return handler.onResponseStart?.(controller, status, ...rest);
    };
    return dispatch({ ...request, headersTimeout: CALL_TIMEOUT_MS }, watching);
  });
}

function socketFailure(cause = 'it was closed before Slack said hello'): KubedrillError {
  return new KubedrillError('unreachable', `Cannot open Slack's socket: ${cause}.`);
}

/**
 * Opens a socket, and throws if it cannot. Slack shares an app's events among its sockets, so this one closes at once
 * and acknowledges nothing: Slack sends an event again if it arrives here.
 */
export async function probeSocket(settings: SlackSettings, appToken: string, log: Log): Promise<void> {
  const { url = '' } = await webClient(settings, log, { token: appToken })
    .apps.connections.open()
    .catch((error: unknown) => Promise.reject(startFailure(error, 'SLACK_APP_TOKEN')));
  let cause: string | undefined;
  const socket = new WebSocket(url, { dispatcher: handshakeWatcher((found) => (cause ??= found)) });
  await new Promise<void>((resolve, reject) => {
    socket.addEventListener('open', () => resolve(socket.close(1000)));
    socket.addEventListener('error', () => reject(socketFailure(cause)));
  });
}

/** Whether this process is the bot, and connected. Then a probe would prove nothing more. */
export function hasOpenSocket(): boolean {
  return !!ownSocket?.isConnected;
}

function reasonToDisconnect(frame: unknown): string | undefined {
  try {
    const { type, reason } = JSON.parse(String(frame));
    return type === 'disconnect' ? reason : undefined;
  } catch {
    return undefined;
  }
}

/**
 * Keeps a Socket Mode connection open. Bolt can reconnect by itself, but it first waits as long as the pong time-out,
 * and never says why an attempt failed.
 */
export class SlackSocket {
  readonly receiver: SocketModeReceiver;
  /** Why the latest attempt failed, until one succeeds. */
  problem: string | undefined;
  readonly #log: Log;
  readonly #stop = new AbortController();
  #handshakeFailure: string | undefined;
  #connecting = false;
  #connectedAt = 0;

  constructor({ apiUrl: slackApiUrl }: SlackSettings, appToken: string, log: Log) {
    this.#log = log;
    ownSocket = this;
    const ignore = (): void => undefined;
    // Every failure to connect is logged below, with its cause.
    const logger = { ...boltLogger(log), error: ignore };
    const clientOptions = { slackApiUrl, fetch, timeout: CALL_TIMEOUT_MS, retryConfig: { retries: 0 } };
    this.receiver = new SocketModeReceiver({
      appToken,
      logger,
      dispatcher: handshakeWatcher((cause) => (this.#handshakeFailure ??= cause)),
      installerOptions: { clientOptions },
      clientPingTimeout: PONG_TIMEOUT_MS,
      autoReconnectEnabled: false,
    });
    const { client } = this.receiver;
    client.on('disconnected', () => this.#reconnect());

    // Slack gives notice before it closes a socket. The client would close it at once, and leave a gap.
    const [passOn] = client.listeners('ws_message');
    client.removeAllListeners('ws_message').on('ws_message', (frame, isBinary, socket) => {
      const reason = socket === client.websocket ? reasonToDisconnect(frame) : undefined;
      if (reason === 'warning' || reason === 'refresh_requested') return this.#reconnect();
      if (reason === 'link_disabled') log.warn(SWITCHED_OFF);
      return passOn?.(frame, isBinary, socket);
    });
  }

  get isConnected(): boolean {
    return !!this.receiver.client.websocket?.isActive();
  }

  /** Tries until it is connected or stopped. It rejects only when Slack refuses the token. */
  async connect(): Promise<void> {
    const { signal } = this.#stop;
    this.#connecting = true;
    let pause = Date.now() - this.#connectedAt < STABLE_MS ? FIRST_PAUSE_MS : 0;
    do {
      await sleep(pause, undefined, { signal }).catch(() => undefined);
      pause = Math.min(Math.max(2 * pause, FIRST_PAUSE_MS), MAX_PAUSE_MS);
    } while (!signal.aborted && !(await this.#attempt()));
    this.#connectedAt = Date.now();
    this.#connecting = false;
  }

  async stop(): Promise<void> {
    this.#stop.abort();
    await this.receiver.stop();
  }

  /** Connects again in the background. If the token was revoked, the rejection is not caught, and that stops the bot. */
  #reconnect(): void {
    if (!this.#connecting && !this.#stop.signal.aborted) void this.connect();
  }

  async #attempt(): Promise<boolean> {
    const { client } = this.receiver;
    this.#handshakeFailure = undefined;
    const giveUp = setTimeout(() => client.websocket?.disconnect(), HELLO_TIMEOUT_MS);
    try {
      await client.start();
      if (this.problem) this.#log.info('connected to Slack');
      this.problem = undefined;
      return this.isConnected;
    } catch (error) {
      // The client rejects with no error where the socket itself failed.
      const failure = error ? startFailure(error, 'SLACK_APP_TOKEN') : socketFailure(this.#handshakeFailure);
      if (hasCode(failure, 'settings')) throw failure;
      this.problem = messageOf(failure);
      if (!this.#stop.signal.aborted) this.#log.error('not connected to Slack, and trying again', failure);
      return false;
    } finally {
      clearTimeout(giveUp);
    }
  }
}
