import type { AppCatalog, Catalog } from '../catalog/catalog.ts';
import { drawableDrills, readVerified } from '../catalog/verified.ts';
import { messageOf } from '../common/errors.ts';
import { TERMINAL_CHANNEL } from '../reply/chat.ts';
import { type Finding, failure } from '../reply/finding.ts';
import { parsePlatformSettings } from '../sandbox/platform/settings.ts';
import { checkSandbox } from '../sandbox/sandbox-checks.ts';
import { databaseAdvice } from '../store/database.ts';
import type { Store } from '../store/store.ts';
import { jsonLog } from '../telemetry/log.ts';
import { connectPagerDuty, connectTo } from './connection.ts';
import { readCatalog } from './drills.ts';
import { portFrom, type Settings, unknownSettings } from './settings.ts';
import { SLACK_SETUP, slackSettings } from './slack-settings.ts';

const ok = (says: string): Finding[] => [{ status: 'ok', says }];

async function general(settings: Settings): Promise<Finding[]> {
  if (settings.metricsPort) portFrom('KUBEDRILL_METRICS_PORT', settings.metricsPort);
  const notIds = settings.admins.filter((id) => !/^[UW][A-Z\d]+$/.test(id));
  const advice = 'Use member ids, such as U012AB3CD, from "Copy member ID" in a Slack profile.';
  const findings: Finding[] = [
    ...unknownSettings().map((says): Finding => ({ status: 'warning', says })),
    ...notIds.map(
      (id): Finding => ({ status: 'failed', says: `KUBEDRILL_ADMINS holds "${id}", which is not a Slack id`, advice }),
    ),
  ];
  return findings.length > 0 ? findings : ok('the settings are well formed');
}

function verifiedDrills({ app, drills }: AppCatalog): Finding {
  const isVerified = Object.values(readVerified(app)).some((result) => 'page' in result);
  if (isVerified)
    return { status: 'ok', says: `${drawableDrills(app, drills, false).length} drills are verified on ${app.title}` };
  const advice = `Run \`kubedrill verify --app ${app.name}\`. Until then, a round may have to try several drills.`;
  return { status: 'warning', says: `none of the ${drills.length} drills for ${app.title} is verified`, advice };
}

async function drills(catalog: Promise<Catalog>): Promise<Finding[]> {
  const { drills: builtIn, ownApps, problems } = await catalog;
  const loaded = [builtIn, ...ownApps.map((own) => own.drills)].flat();
  const advice = 'That drill is left out until its file is fixed.';
  return [
    ...ok(`${builtIn.length} drills are loaded`),
    ...ownApps.map(verifiedDrills),
    ...problems.map((says): Finding => ({ status: 'failed', says, advice })),
    ...loaded.flatMap(({ alertProblem: says }): Finding[] =>
      says
        ? [{ status: 'warning', says, advice: 'The drill can be played, but `verify` fails until that is corrected.' }]
        : [],
    ),
  ];
}

async function database({ database: file }: Settings, store: Store | undefined): Promise<Finding[]> {
  try {
    store?.probe();
    return store ? ok(`the database ${file} can be written`) : [];
  } catch (error) {
    return [
      {
        status: 'failed',
        says: `the database ${file} cannot be written: ${databaseAdvice(error) ?? messageOf(error)}`,
      },
    ];
  }
}

async function slack(settings: Settings, channels: string[]): Promise<Finding[]> {
  const { botToken, appToken, signingSecret } = settings.slack;
  if (!botToken && !appToken && !signingSecret) {
    return [
      {
        status: 'warning',
        says: 'no Slack token is set, so only the terminal game works',
        advice: SLACK_SETUP,
      },
    ];
  }
  const { checkSlack } = await import('../slack/slack-checks.ts');
  return checkSlack(
    slackSettings(settings.slack),
    channels,
    jsonLog(() => undefined),
  );
}

async function pagerDuty(settings: Settings): Promise<Finding[]> {
  const client = await connectPagerDuty(settings);
  await client?.check();
  return client ? ok('PagerDuty accepts PAGERDUTY_TOKEN') : [];
}

async function sandboxes(settings: Settings, catalog: Promise<Catalog>): Promise<Finding[]> {
  const { context, sandboxes: names } = settings;
  const platform = parsePlatformSettings(settings.platform);
  if (!context) {
    return [
      {
        status: 'warning',
        says: 'no cluster is configured, so every round is a recording',
        advice: 'Set KUBEDRILL_CONTEXT to play live.',
      },
    ];
  }
  // A folder of drills or of an app that cannot be read has a finding of its own.
  const { app, drills, ownApps } = await catalog.catch(() =>
    readCatalog({ ...settings, ownDrills: undefined, ownApps: [] }),
  );
  const connection = await connectTo(context);
  const findings = await Promise.all(
    names.map((name) => checkSandbox(connection.namespace(name), { app, drills, ownApps, platform })),
  ).finally(connection.close);
  return findings.flat();
}

/** Membership is checked in the channel that asks or, with none, in those that have a game day. */
export async function runDoctor(
  settings: Settings,
  { store, channel }: { store?: Store | undefined; channel?: string },
): Promise<Finding[]> {
  const asked = channel ? [channel] : (store?.schedules.all().map((schedule) => schedule.channel) ?? []);
  const channels = [...new Set(asked)].filter((each) => each !== TERMINAL_CHANNEL);
  const catalog = readCatalog(settings);
  const checks = [
    general(settings),
    drills(catalog),
    database(settings, store),
    slack(settings, channels),
    pagerDuty(settings),
  ];
  const live = sandboxes(settings, catalog).catch((error: unknown) => failure(error, 'ns'));
  return (await Promise.all([...checks.map((check) => check.catch(failure)), live])).flat();
}
