import { App, HTTPReceiver, type Receiver } from '@slack/bolt';
import type { Log } from '../telemetry/log.ts';
import { boltLogger, clientOptions, identify, type SlackSettings, startFailure, webClient } from './client.ts';
import type { Handlers } from './handlers.ts';
import { listen } from './listeners.ts';
import type { SlackServices } from './services.ts';
import { SlackSocket } from './socket.ts';

/** A click carries the whole message that it was made in, which is far less than this. */
const MAX_REQUEST_BYTES = 2 ** 20;

export interface Bot {
  /** Resolves once Slack can reach the bot. */
  start(): Promise<void>;
  isConnected(): boolean;
  /** Why the latest attempt to connect failed, if it did. */
  problem(): string | undefined;
  stop(): Promise<void>;
}

/** How Slack's commands, clicks and events come in. */
interface Transport {
  receiver: Receiver;
  isConnected: boolean;
  problem?: string | undefined;
  connect(): Promise<unknown>;
  stop(): Promise<unknown>;
}

function transportFor(settings: SlackSettings, log: Log): Transport {
  if (settings.transport.mode === 'socket') return new SlackSocket(settings, settings.transport.appToken, log);
  const { signingSecret, port } = settings.transport;
  const receiver = new HTTPReceiver({ signingSecret, port, logger: boltLogger(log), bodyLimit: MAX_REQUEST_BYTES });
  return {
    receiver,
    isConnected: true,
    connect: () =>
      receiver.start(port).catch((error: unknown) => Promise.reject(startFailure(error, 'SLACK_BOT_TOKEN'))),
    stop: () => receiver.stop(),
  };
}

export function createBot(settings: SlackSettings, handlers: Handlers, services: SlackServices): Bot {
  const { log } = services;
  const transport = transportFor(settings, log);
  let started = false;
  return {
    async start() {
      const identity = await identify(webClient(settings, log));
      const app = new App({
        logger: boltLogger(log),
        clientOptions: clientOptions(settings, log),
        convoStore: false,
        receiver: transport.receiver,
        token: settings.botToken,
        botUserId: identity.user_id,
        botId: identity.bot_id,
        tokenVerificationEnabled: false,
      });
      listen(app, handlers, { team: identity.team_id, enterprise: identity.enterprise_id }, services);
      await transport.connect();
      started = true;
    },
    isConnected: () => started && transport.isConnected,
    problem: () => transport.problem,
    async stop() {
      started = false;
      await transport.stop();
    },
  };
}
