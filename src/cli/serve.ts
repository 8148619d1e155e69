import { once } from 'node:events';
import { sandboxStatusReply } from '../commands/replies/events.ts';
import { messageOf } from '../common/errors.ts';
import { useProxies } from '../network/http-proxy.ts';
import type { Chat } from '../reply/chat.ts';
import type { SandboxStatusChange } from '../sandbox/pool.ts';
import { comingWindows } from '../schedule/calendar.ts';
import { type Bot, createBot } from '../slack/bot.ts';
import { slackChat } from '../slack/chat.ts';
import { gameHandlers } from '../slack/handlers.ts';
import { slackServices } from '../slack/services.ts';
import { lockDatabase } from '../store/lock.ts';
import { OUTCOMES } from '../store/round-record.ts';
import { jsonLog, type Log } from '../telemetry/log.ts';
import { createMetrics, type Metrics } from '../telemetry/metrics.ts';
import { startBackgroundJobs } from './background-jobs.ts';
import { saveMemory } from './memory.ts';
import { portFrom, readSettings, secretsIn } from './settings.ts';
import { stopAfterUncaught, watchForShutdown } from './shutdown.ts';
import { slackSettings } from './slack-settings.ts';
import { type StatusSources, serveStatus } from './status-server.ts';
import { type Wired, wire } from './wiring.ts';

function statusOf({ store, clock, pool }: Wired, bot: Bot, chat: Chat, metrics: Metrics): StatusSources {
  const nextGameDay = (): number | undefined =>
    store.schedules
      .all()
      .filter(({ channel }) => chat.serves(channel))
      .flatMap((schedule) => comingWindows(schedule, clock.now()).map(({ opensAt }) => opensAt))
      .sort((a, b) => a - b)[0];
  return {
    metrics,
    readings: { slackConnected: bot.isConnected, sandboxesOutOfUse: () => pool?.outOfUse.length ?? 0, nextGameDay },
    checks: {
      slack: () => bot.isConnected() || Promise.reject(new Error(`not connected. ${bot.problem() ?? ''}`.trim())),
      database: store.probe,
      ...(pool && { cluster: () => pool.probe() }),
    },
  };
}

/** Each admin gets a direct message. Where none is named, the channel that last played in the sandbox is told. */
async function tellAdmins(
  change: SandboxStatusChange,
  admins: string[],
  lastChannel: () => string | undefined,
  { chat, log }: { chat: Chat; log: Log },
): Promise<void> {
  const { namespace: sandbox, reason } = change;
  if (reason) log.error('a sandbox is out of use', reason, { sandbox });
  else log.info('a sandbox is back in use', { sandbox });
  for (const recipient of admins.length > 0 ? admins : [lastChannel() ?? []].flat().filter(chat.serves)) {
    chat
      .post(recipient, sandboxStatusReply(change))
      .catch((error: unknown) => log.warn('could not tell an admin', { cause: messageOf(error) }));
  }
}

export async function serve(flags: { context?: string }): Promise<void> {
  saveMemory();
  const settings = readSettings(flags);
  const slack = slackSettings(settings.slack);
  useProxies(slack.proxies);
  const statusPort = settings.metricsPort && portFrom('KUBEDRILL_METRICS_PORT', settings.metricsPort);
  const log = jsonLog((line) => process.stdout.write(line), secretsIn(settings));
  stopAfterUncaught(log);
  const { stop, outOfTime } = watchForShutdown();
  const stopped = once(stop, 'abort');
  const lock = lockDatabase(settings.database);
  const services = slackServices(slack, log);
  const chat = slackChat(services);
  const metrics = createMetrics(OUTCOMES);

  const wired: Wired = await wire({
    settings,
    chat,
    log,
    meter: metrics,
    lineage: lock.lineage,
    outOfTime,
    onDrillProblem: (problem) => log.warn('a drill was left out', { problem }),
    onFailedReset: metrics.resetFailed,
    onStatusChange: (change) =>
      void tellAdmins(change, settings.admins, () => wired.store.history.lastChannelIn(change.namespace), {
        chat,
        log,
      }).catch((error: unknown) => log.error('could not tell an admin', error)),
  });
  const { game, pool } = wired;
  const bot = createBot(slack, gameHandlers(wired, services.newChannelIds), services);
  const stopStatus = statusPort ? await serveStatus(statusPort, statusOf(wired, bot, chat, metrics)) : undefined;

  // A fault that a crash left behind does not wait for Slack.
  void pool?.resetIdle().catch((error: unknown) => log.error('routine work failed', error));
  await Promise.race([bot.start(), stopped]);
  const stopBackgroundJobs = startBackgroundJobs({ ...wired, admins: settings.admins }, chat, log, {
    '*/10 * * * * *': () => game.catchUp(chat.serves),
    '*/20 * * * * *': async () => pool?.resetIdle(),
  });
  const rounds = settings.context ? `live in ${settings.sandboxes.join(', ')}` : 'on recordings';
  if (!stop.aborted) log.info('ready', { mode: slack.transport.mode, rounds, drills: game.drills.length });

  await stopped;
  log.info('stopping');
  stopBackgroundJobs();
  await Promise.allSettled([
    bot.stop(),
    game.close({ outcome: 'void', remark: 'The bot is restarting.' }),
    pool?.settled(),
  ]);
  stopStatus?.();
  wired.disconnect();
  lock.release();
  // A call to Slack may still be waiting to try again.
  process.exit();
}
