import { readFileSync } from 'node:fs';
import type { webApi } from '@slack/bolt';
import { parse } from 'yaml';
import { type Finding, failure } from '../finding.ts';
import type { Log } from '../log.ts';
import { causeOf, proxyFor, useProxies } from '../network.ts';
import { packagePath } from '../paths.ts';
import { CALL_TIMEOUT_MS, identify, type SlackSettings, webClient } from './client.ts';
import { reasonOf, refusalOf } from './slack-errors.ts';
import { probeSocket } from './socket.ts';

const ESSENTIAL_SCOPES = ['commands', 'chat:write'];

function scopes(granted: string[] | undefined): Finding {
  if (!granted) return { status: 'warning', says: 'Slack did not say which scopes the bot has' };
  const wanted: string[] = parse(readFileSync(packagePath('manifests/slack-app.yaml'), 'utf8')).oauth_config.scopes.bot;
  const lacking = wanted.filter((scope) => !granted.includes(scope));
  if (lacking.length === 0) return { status: 'ok', says: 'the app has every scope of its manifest' };
  return {
    status: lacking.some((scope) => ESSENTIAL_SCOPES.includes(scope)) ? 'failed' : 'warning',
    says: `the app lacks the scopes ${lacking.join(', ')}`,
    mend: 'Update it from manifests/slack-app.yaml, and install it again.',
  };
}

async function membership(client: webApi.WebClient, channel: string): Promise<Finding> {
  const outside: Finding = {
    status: 'failed',
    says: `the bot is not in the channel ${channel}`,
    mend: 'Type `/invite @kubedrill` there.',
  };
  try {
    const { is_member, is_archived, name = channel } = (await client.conversations.info({ channel })).channel ?? {};
    if (is_archived)
      return { status: 'failed', says: `#${name} is archived`, mend: 'Unarchive it, and remove its schedule.' };
    return is_member ? { status: 'ok', says: `the bot is in #${name}` } : outside;
  } catch (error) {
    if (refusalOf(error) === 'channel_not_found') return outside;
    return {
      status: 'warning',
      says: `could not look at the channel ${channel}: ${reasonOf(error)}`,
    };
  }
}

async function transport(settings: SlackSettings, log: Log): Promise<Finding[]> {
  if (settings.transport.mode === 'http')
    return [{ status: 'ok', says: 'SLACK_SIGNING_SECRET is set; only a request from Slack can test it' }];
  return probeSocket(settings, settings.transport.appToken, log).then(
    (): Finding[] => [{ status: 'ok', says: 'Slack accepts SLACK_APP_TOKEN, and its socket opens' }],
    failure,
  );
}

/** Files and the replies to commands go to hosts of their own, which a proxy may treat differently. */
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
  // With no way out, both tokens fail for the same reason.
  return [...new Map(findings.map((finding) => [finding.says, finding])).values()];
}
