import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join, normalize, resolve } from 'node:path';
import { parseEnv } from 'node:util';
import { nearest } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import { expandHome } from '../common/paths.ts';
import { readTextFile } from '../common/text-file.ts';

/** Every setting of kubedrill's own. */
export const SETTINGS = [
  'KUBEDRILL_CONTEXT',
  'KUBEDRILL_SANDBOXES',
  'KUBEDRILL_DB',
  'KUBEDRILL_DRILLS',
  'KUBEDRILL_APPS',
  'KUBEDRILL_ADMINS',
  'KUBEDRILL_METRICS_PORT',
  'KUBEDRILL_IMAGES',
  'KUBEDRILL_PULL_SECRETS',
  'KUBEDRILL_PRIORITY_CLASS',
  'KUBEDRILL_RUN_AS_USER',
  'SLACK_BOT_TOKEN',
  'SLACK_APP_TOKEN',
  'SLACK_SIGNING_SECRET',
  'SLACK_API_URL',
  'PORT',
  'PAGERDUTY_TOKEN',
  'PAGERDUTY_API_URL',
] as const;

type Name =
  (typeof SETTINGS)[number] | 'XDG_DATA_HOME' | 'XDG_STATE_HOME' | 'KUBE_EDITOR' | 'EDITOR' | 'NO_COLOR' | 'TERM';

export interface Settings {
  /** Undefined means recordings. The kubeconfig's current context is never used. */
  context: string | undefined;
  sandboxes: [string, ...string[]];
  /** False where they are only the default. */
  sandboxesAreNamed: boolean;
  /** What the cluster's owners ask of the shop's pods. */
  platform: {
    images: string[];
    pullSecrets: string[];
    priorityClass: string | undefined;
    runAsUser: string | undefined;
  };
  database: string;
  /** The file of the lines that were typed in the terminal. */
  history: string;
  metricsPort: string | undefined;
  pagerDuty: { token: string | undefined; url: string };
  ownDrills: string | undefined;
  /** The folders of a team's own apps. */
  ownApps: string[];
  admins: string[];
  colour: boolean;
  /** The command that `edit` opens a file with. */
  editor: string;
  slack: Record<'botToken' | 'appToken' | 'signingSecret' | 'apiUrl' | 'port', string | undefined>;
}

function setting(name: Name): string | undefined {
  return process.env[name]?.trim() || undefined;
}

function pathSetting(name: Name): string | undefined {
  const path = setting(name);
  return path && expandHome(path);
}

/** Release 0.1 took `~` as a folder's name. A database that it left there stays in use until it is moved. */
function databasePath(): { inUse: string; meant: string } {
  const dataHome = setting('XDG_DATA_HOME') ?? join(homedir(), '.local', 'share');
  const typed = setting('KUBEDRILL_DB') ?? join(dataHome, 'kubedrill', 'kubedrill.db');
  const meant = expandHome(typed);
  return { inUse: existsSync(typed) && !existsSync(meant) ? typed : meant, meant };
}

function historyPath(): string {
  return join(pathSetting('XDG_STATE_HOME') ?? join(homedir(), '.local', 'state'), 'kubedrill', 'history');
}

function listSetting(name: Name): string[] {
  return [
    ...new Set(
      setting(name)
        ?.split(/[\s,]+/)
        .filter(Boolean),
    ),
  ];
}

/** Only commas separate folders, since a name may have spaces. */
function folderList(name: Name): string[] {
  const folders = (setting(name) ?? '').split(',').map((folder) => folder.trim());
  return [
    ...new Set(folders.filter(Boolean).map((folder) => normalize(expandHome(folder)).replace(/(?<=.)[\\/]$/, ''))),
  ];
}

function sandboxNames(): Settings['sandboxes'] {
  const [first = 'kubedrill-1', ...rest] = listSetting('KUBEDRILL_SANDBOXES');
  const invalid = [first, ...rest].find((name) => !/^[a-z0-9]([a-z0-9-]{0,61}[a-z0-9])?$/.test(name));
  if (invalid) {
    throw new KubedrillError(
      'settings',
      `KUBEDRILL_SANDBOXES holds "${invalid}", which cannot be a namespace. It takes a list such as kubedrill-1,kubedrill-2.`,
    );
  }
  return [first, ...rest];
}

export function portFrom(name: Name, value: string): number {
  if (/^\d+$/.test(value) && Number(value) >= 1 && Number(value) <= 65_535) return Number(value);
  throw new KubedrillError('settings', `${name} is "${value}", which is not a port number.`);
}

export function secretsIn({ slack, pagerDuty }: Settings): string[] {
  return [slack.botToken, slack.appToken, slack.signingSecret, pagerDuty.token].filter(
    (secret) => secret !== undefined,
  );
}

function misplacedDatabase(): string[] {
  const { inUse, meant } = databasePath();
  return inUse === meant ? [] : [`The database is at ${resolve(inUse)}. Stop the bot, and move it to ${meant}.`];
}

/** A sentence on each variable that looks like a typo, in its name or in its path. */
export function unknownSettings(): string[] {
  const misspelt = Object.keys(process.env).flatMap((name) => {
    const meant = /^(KUBEDRILL|SLACK|PAGERDUTY)_/.test(name) ? nearest(name, SETTINGS) : undefined;
    return meant && meant !== name && !process.env[meant]
      ? `${name} is set, but is not a setting. Did you mean ${meant}?`
      : [];
  });
  return [...misspelt, ...misplacedDatabase()];
}

/** From flags, then the environment, then a `.env` file in the working directory. */
export function readSettings(flags: { context?: string } = {}): Settings {
  if (existsSync('.env')) {
    for (const [name, value] of Object.entries(parseEnv(readTextFile('.env')))) process.env[name] ??= value;
  }
  // In place, since credential plugins read it too.
  if (process.env.KUBECONFIG) {
    process.env.KUBECONFIG = process.env.KUBECONFIG.split(delimiter).map(expandHome).join(delimiter);
  }
  return {
    context: flags.context || setting('KUBEDRILL_CONTEXT'),
    sandboxes: sandboxNames(),
    sandboxesAreNamed: listSetting('KUBEDRILL_SANDBOXES').length > 0,
    platform: {
      images: listSetting('KUBEDRILL_IMAGES'),
      pullSecrets: listSetting('KUBEDRILL_PULL_SECRETS'),
      priorityClass: setting('KUBEDRILL_PRIORITY_CLASS'),
      runAsUser: setting('KUBEDRILL_RUN_AS_USER'),
    },
    history: historyPath(),
    metricsPort: setting('KUBEDRILL_METRICS_PORT'),
    pagerDuty: { token: setting('PAGERDUTY_TOKEN'), url: setting('PAGERDUTY_API_URL') ?? 'https://api.pagerduty.com' },
    database: databasePath().inUse,
    ownDrills: pathSetting('KUBEDRILL_DRILLS'),
    ownApps: folderList('KUBEDRILL_APPS'),
    admins: listSetting('KUBEDRILL_ADMINS'),
    editor: setting('KUBE_EDITOR') ?? setting('EDITOR') ?? (process.platform === 'win32' ? 'notepad' : 'vi'),
    colour: !!process.stdout.isTTY && !setting('NO_COLOR') && setting('TERM') !== 'dumb',
    slack: {
      botToken: setting('SLACK_BOT_TOKEN'),
      appToken: setting('SLACK_APP_TOKEN'),
      signingSecret: setting('SLACK_SIGNING_SECRET'),
      apiUrl: setting('SLACK_API_URL'),
      port: setting('PORT'),
    },
  };
}
