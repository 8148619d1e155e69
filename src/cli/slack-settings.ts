import { KubedrillError } from '../common/errors.ts';
import { packagePath } from '../common/paths.ts';
import type { SlackSettings } from '../slack/client.ts';
import { readProxies } from './proxy-settings.ts';
import { portFrom, type Settings } from './settings.ts';

/** The package has no manual, so a message says where the tokens come from. */
export const SLACK_SETUP = `To get the tokens, create an app at https://api.slack.com/apps from ${packagePath('manifests/slack-app.yaml')}, and install it.`;

function mistake(message: string): never {
  throw new KubedrillError('settings', `${message} ${SLACK_SETUP}`);
}

export function slackSettings({
  botToken,
  appToken,
  signingSecret,
  apiUrl,
  port = '3000',
}: Settings['slack']): SlackSettings {
  if (!botToken) mistake("Set SLACK_BOT_TOKEN to the app's Bot User OAuth Token, which begins with xoxb-.");
  if (botToken.startsWith('xapp-'))
    mistake('SLACK_BOT_TOKEN holds an app-level token. It takes the one that begins with xoxb-.');
  if (appToken?.startsWith('xox'))
    mistake('SLACK_APP_TOKEN holds a bot or user token. It takes the one that begins with xapp-.');
  if (apiUrl && !/^https?:\/\//.test(apiUrl)) mistake('SLACK_API_URL must begin with http:// or https://.');
  const common = { botToken, apiUrl, proxies: readProxies() };
  if (appToken) return { ...common, transport: { mode: 'socket', appToken } };
  if (!signingSecret) mistake('Set SLACK_APP_TOKEN for Socket Mode, or SLACK_SIGNING_SECRET for HTTP.');
  return { ...common, transport: { mode: 'http', signingSecret, port: portFrom('PORT', port) } };
}
