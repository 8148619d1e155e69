import { userInfo } from 'node:os';
import { capitalTitle } from '../app/app.ts';
import type { Commands } from '../commands/commands.ts';
import type { Player } from '../reply/reply.ts';
import type { SandboxStatusChange } from '../sandbox/pool.ts';
import { readMarkup } from '../slack/markup.ts';
import type { Log } from '../telemetry/log.ts';
import { escapeControlCharacters } from '../terminal/render.ts';
import { Screen } from '../terminal/screen.ts';
import { runInteractive, runScript, startFirstRound } from '../terminal/terminal.ts';
import { describeError } from './describe-error.ts';
import { readSettings } from './settings.ts';
import { stopAfterUncaught, watchForShutdown } from './shutdown.ts';
import { wire } from './wiring.ts';

const UNFINISHED = 'To finish the reset, start another round or run `kubedrill cleanup`.';

/** Prints only errors. The game's replies tell the player everything else. */
const log: Log = {
  info: () => undefined,
  warn: () => undefined,
  error: (message, error) => console.error(escapeControlCharacters(`kubedrill: ${message}: ${describeError(error)}`)),
};

function localPlayer(): Player {
  try {
    const { username } = userInfo();
    return { id: `local:${username}`, name: username };
  } catch {
    // A container may run under an id that has no account.
    return { id: 'local:player', name: 'player' };
  }
}

function onStatusChange({ namespace, reason }: SandboxStatusChange): void {
  process.exitCode = reason ? 1 : 0;
  if (reason)
    console.error(escapeControlCharacters(`kubedrill: the reset of ${namespace} failed. ${reason} ${UNFINISHED}`));
}

export async function play(flags: { drill?: string; seed?: number; context?: string; app?: string }): Promise<void> {
  const settings = { ...readSettings(flags), admins: [] };
  const { stop, outOfTime } = watchForShutdown();
  stopAfterUncaught(log);
  const screen = new Screen(process.stdout, settings.colour);
  const wired = await wire({
    settings,
    chat: screen,
    log,
    seed: flags.seed,
    defaultApp: flags.app,
    outOfTime,
    onStatusChange,
  });
  // A line may be pasted from Slack.
  const commands: Commands = (message) => wired.commands({ ...message, ...readMarkup(message.line) });
  const terminal = {
    ...wired,
    commands,
    player: localPlayer(),
    editor: settings.editor,
    input: process.stdin,
    screen,
    stop,
  };
  const interactive = process.stdout.isTTY && process.stdin.isTTY;
  try {
    await startFirstRound(terminal, flags.drill ?? '');
    if (stop.aborted) return;
    if (!interactive) return await runScript(terminal);
    const stopBackgroundJobs = (await import('./background-jobs.ts')).startBackgroundJobs(wired, screen, log);
    await runInteractive(terminal, settings.history).finally(stopBackgroundJobs);
  } finally {
    // A script's last reply is the last thing that it prints.
    const closing = wired.game.close({ outcome: 'aborted', silent: !interactive });
    if (settings.context && interactive) console.error('Resetting the sandbox...');
    await closing;
    if (outOfTime.aborted)
      console.error(`${capitalTitle(wired.game.app)} did not have time to start again. ${UNFINISHED}`);
    wired.disconnect();
  }
}
