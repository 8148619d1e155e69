import { format } from 'node:util';
import { type Logger, LogLevel, webApi } from '@slack/bolt';
import { KubedrillError, messageOf } from '../common/errors.ts';
import type { Proxies } from '../network/http-proxy.ts';
import type { Log } from '../telemetry/log.ts';
import { isTemporary, reasonOf, slackErrorCode } from './slack-errors.ts';

export const CALL_TIMEOUT_MS = 10_000;

export interface SlackSettings {
  botToken: string;
  apiUrl: string | undefined;
  proxies: Proxies;
  transport: { mode: 'socket'; appToken: string } | { mode: 'http'; signingSecret: string; port: number };
}

const WHERE_TO_FIND = {
  SLACK_BOT_TOKEN: 'Copy the Bot User OAuth Token from the app\'s "OAuth & Permissions" page.',
  SLACK_APP_TOKEN: 'Make an app-level token with the scope connections:write, under "Basic Information".',
};

export function boltLogger(log: Log): Logger {
  const ignore = (): void => undefined;
  const warn = (...parts: unknown[]): void => log.warn(format(...parts.map(messageOf)), { from: 'bolt' });
  return {
    debug: ignore,
    info: ignore,
    warn,
    error: warn,
    setLevel: ignore,
    setName: ignore,
    getLevel: () => LogLevel.WARN,
  };
}

export function clientOptions({ apiUrl }: SlackSettings, log: Log): webApi.WebClientOptions {
  return {
    slackApiUrl: apiUrl,
    logger: boltLogger(log),
    timeout: CALL_TIMEOUT_MS,
    retryConfig: { retries: 2, minTimeout: 250 },
    rejectRateLimitedCalls: true,
    // The default queue of 100 would let calls that hang for some channels hold up the rest.
    maxRequestConcurrency: Number.POSITIVE_INFINITY,
  };
}

export function webClient(
  settings: SlackSettings,
  log: Log,
  { token = settings.botToken, ...options }: webApi.WebClientOptions & { token?: string } = {},
): webApi.WebClient {
  return new webApi.WebClient(token, { ...clientOptions(settings, log), ...options });
}

export function startFailure(error: unknown, token: keyof typeof WHERE_TO_FIND): KubedrillError {
  const refusal = slackErrorCode(error);
  if (!isTemporary(error))
    return new KubedrillError('settings', `Slack refused ${token} (${refusal}). ${WHERE_TO_FIND[token]}`);
  if ((error as NodeJS.ErrnoException).syscall === 'listen') {
    return new KubedrillError('settings', `Cannot listen: ${messageOf(error)}. Set PORT to a free port.`);
  }
  return new KubedrillError('unreachable', `Cannot reach Slack: ${reasonOf(error)}.`);
}

export function identify(client: webApi.WebClient): Promise<webApi.AuthTestResponse> {
  return client.auth.test().catch((error: unknown) => Promise.reject(startFailure(error, 'SLACK_BOT_TOKEN')));
}
