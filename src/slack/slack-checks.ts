import { readFileSync } from 'node:fs';
import type { webApi } from '@slack/bolt';
import { parse } from 'yaml';
import { packagePath } from '../common/paths.ts';
import { causeOf, proxyFor, useProxies } from '../network/http-proxy.ts';
import { type Finding, failure } from '../reply/finding.ts';
import type { Log } from '../telemetry/log.ts';
import { CALL_TIMEOUT_MS, identify, type SlackSettings, webClient } from './client.ts';
import { inspectChannel } from './directory.ts';
import { reasonOf } from './slack-errors.ts';
import { hasOpenSocket, probeSocket } from './socket.ts';

const ESSENTIAL_SCOPES = ['commands', 'chat:write'];
const BEFORE_SHARING =
  'Before you share this private channel through Slack Connect, make sure that the app has the bot event channel_id_changed.';
/** A bot's token cannot read the app's slash commands, so the doctor cannot tell whether this one is there. */
const ADD_KGRAPH =
  'If Slack does not know `/kgraph`, add that slash command to the app. `/drill graph` works without it.';
const AFTER_SHARING =
  'If it was shared through Slack Connect, it has a new id: add the bot event channel_id_changed to the app, and make the schedule again.';

function scopes(granted: string[] | undefined): Finding {
  if (!granted) return { status: 'warning', says: 'Slack did not say which scopes the bot has' };
  const wanted: string[] = parse(readFileSync(packagePath('manifests/slack-app.yaml'), 'utf8')).oauth_config.scopes.bot;
  const missing = wanted.filter((scope) => !granted.includes(scope));
  if (missing.length === 0)
    return { status: 'ok', says: 'the app has every scope of its manifest', advice: ADD_KGRAPH };
  return {
    status: missing.some((scope) => ESSENTIAL_SCOPES.includes(scope)) ? 'failed' : 'warning',
    says: `the app is missing the scopes ${missing.join(', ')}`,
    advice: 'Update it from manifests/slack-app.yaml, and install it again.',
  };
}

async function membership(client: webApi.WebClient, channel: string): Promise<Finding> {
  try {
    const { name, isPrivate, obstacle } = await inspectChannel(client, channel);
    if (obstacle === 'archived')
      return { status: 'failed', says: `#${name} is archived`, advice: 'Unarchive it, or remove its schedule.' };
    // Slack does not tell an app which events it subscribes to.
    if (!obstacle)
      return { status: 'ok', says: `the bot is in #${name}`, ...(isPrivate && { advice: BEFORE_SHARING }) };
    const advice = `Type \`/invite @kubedrill\` there.${obstacle === 'unseen' ? ` ${AFTER_SHARING}` : ''}`;
    return { status: 'failed', says: `the bot is not in the channel ${channel}`, advice };
  } catch (error) {
    return { status: 'warning', says: `could not look at the channel ${channel}: ${reasonOf(error)}` };
  }
}

async function transport(settings: SlackSettings, log: Log): Promise<Finding[]> {
  if (settings.transport.mode === 'http')
    return [{ status: 'ok', says: 'SLACK_SIGNING_SECRET is set; only a request from Slack can test it' }];
  if (hasOpenSocket()) return [{ status: 'ok', says: 'Slack accepts SLACK_APP_TOKEN, and its socket is open' }];
  return probeSocket(settings, settings.transport.appToken, log).then(
    (): Finding[] => [{ status: 'ok', says: 'Slack accepts SLACK_APP_TOKEN, and its socket opens' }],
    failure,
  );
}

/** Checks Slack's hosts for files and for replies to commands. A proxy may allow the API and still block these. */
async function otherHosts(client: webApi.WebClient): Promise<Finding[]> {
  const upload = await client.files.getUploadURLExternal({ filename: 'doctor.txt', length: 1 }).catch(() => undefined);
  if (!upload?.upload_url) return [];
  const files = new URL(upload.upload_url).origin;
  const losses = new Map([
    [files.replace('//files.', '//hooks.'), 'commands get no reply in channels that the bot is not in'],
    [files, 'charts, exports and long output cannot be uploaded'],
  ]);
  const findings = [...losses].map(([origin, loss]) =>
    fetch(origin, { method: 'HEAD', redirect: 'manual', signal: AbortSignal.timeout(CALL_TIMEOUT_MS) }).then(
      (): Finding[] => [],
      (error: unknown): Finding[] => [{ status: 'warning', says: `${loss}: ${causeOf(error)}` }],
    ),
  );
  return (await Promise.all(findings)).flat();
}

export async function checkSlack(settings: SlackSettings, channels: string[], log: Log): Promise<Finding[]> {
  useProxies(settings.proxies);
  const client = webClient(settings, log);
  const proxy = proxyFor(new URL(client.slackApiUrl), settings.proxies);
  const route = proxy ? `, through the proxy ${proxy.url.host}` : '';
  const bot = identify(client).then(
    async ({ team, team_id, response_metadata }): Promise<Finding[]> => [
      { status: 'ok', says: `Slack accepts SLACK_BOT_TOKEN, for the workspace ${team ?? team_id}${route}` },
      scopes(response_metadata?.scopes),
      ...(await otherHosts(client)),
      ...(await Promise.all(channels.map((channel) => membership(client, channel)))),
    ],
    failure,
  );
  const findings = (await Promise.all([bot, transport(settings, log)])).flat();
  // With no network, both tokens fail for the same reason.
  return [...new Map(findings.map((finding) => [finding.says, finding])).values()];
}
