import type { Catalog } from '../catalog/catalog.ts';
import type { Services } from '../commands/command.ts';
import { type Commands, createCommands } from '../commands/commands.ts';
import { eventReply } from '../commands/replies/events.ts';
import { systemClock as clock } from '../common/clock.ts';
import { seededRandom } from '../common/random.ts';
import { Game } from '../game/game.ts';
import type { Chat } from '../reply/chat.ts';
import { parsePlatformSettings } from '../sandbox/platform/settings.ts';
import type { PoolOptions, SandboxPool } from '../sandbox/pool.ts';
import { openStore } from '../store/store.ts';
import type { Log } from '../telemetry/log.ts';
import { type Meter, noMeter } from '../telemetry/meter.ts';
import { connectPagerDuty, connectTo } from './connection.ts';
import { chooseApp, loadDrills } from './drills.ts';
import type { Settings } from './settings.ts';

export interface WiringOptions extends Omit<PoolOptions, 'app' | 'ownApps' | 'clock' | 'platform'> {
  settings: Settings;
  chat: Chat;
  log: Log;
  meter?: Meter;
  seed?: number | undefined;
  /** The app that a round is played on when none is named. */
  defaultApp?: string | undefined;
  onDrillProblem?(problem: string): void;
}

export interface Wired extends Services {
  commands: Commands;
  /** Absent when there is no cluster. */
  pool: SandboxPool | undefined;
  /** Call it once the game is closed. */
  disconnect(): void;
}

/** A game on recordings loads none of the code for a cluster. */
async function openSandboxes(
  { settings, ...options }: WiringOptions,
  { app, ownApps }: Catalog,
): Promise<Pick<Wired, 'pool' | 'disconnect'>> {
  if (!settings.context) return { pool: undefined, disconnect: () => undefined };
  const platform = parsePlatformSettings(settings.platform);
  const connection = await connectTo(settings.context);
  const clusters = settings.sandboxes.map((name) => connection.namespace(name));
  const { openPool } = await import('../sandbox/pool.ts');
  return {
    pool: await openPool(clusters, { ...options, app, ownApps: ownApps.map((own) => own.app), platform, clock }),
    disconnect: connection.close,
  };
}

/** Puts a game together for one front end. */
export async function wire(options: WiringOptions): Promise<Wired> {
  const { settings, chat, log, meter = noMeter, seed } = options;
  const catalog = await loadDrills(settings, options.onDrillProblem);
  const { app, drills, ownApps } = catalog;
  const defaultApp = chooseApp(catalog, options.defaultApp).app.name;
  const { pool, disconnect } = await openSandboxes(options, catalog);
  const store = openStore(settings.database, log);
  const random = seed === undefined ? Math.random : seededRandom(seed);
  const game = new Game({
    app,
    drills,
    ownApps,
    defaultApp,
    store,
    announce: async (channel, event) => chat.post(channel, eventReply(event)),
    sandboxes: pool,
    recordedNamespace: settings.sandboxes[0],
    admins: settings.admins,
    clock,
    random,
    avoidsRepeats: seed === undefined,
    log,
    meter,
  });
  const services: Services = {
    game,
    store,
    clock,
    random,
    directory: chat,
    pagerDuty: await connectPagerDuty(settings),
    runDoctor: async (channel) => (await import('./doctor-checks.ts')).runDoctor(settings, { store, channel }),
  };
  return {
    ...services,
    commands: createCommands(services, { log, meter }),
    pool,
    disconnect() {
      store.close();
      disconnect();
    },
  };
}
