import { createInterface } from 'node:readline';
import type { Commands } from '../commands/commands.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import type { Game } from '../game/game.ts';
import { TERMINAL_CHANNEL } from '../reply/chat.ts';
import { note, type Player, type Reply, reply } from '../reply/reply.ts';
import { complete } from './complete.ts';
import { HISTORY_LINES, History } from './history.ts';
import { escapeControlCharacters, render } from './render.ts';
import type { Screen } from './screen.ts';

const QUIT = /^\s*\/?(quit|exit|q)\s*$/i;

export interface Terminal {
  game: Game;
  commands: Commands;
  player: Player;
  editor: string;
  input: NodeJS.ReadStream;
  screen: Screen;
  stop: AbortSignal;
}

/** Waits for the work. Gives undefined if the program is told to stop first. */
function unlessStopped<T>(work: Promise<T>, stop: AbortSignal): Promise<T | undefined> {
  return new Promise((resolve, reject) => {
    const giveUp = (): void => resolve(undefined);
    stop.addEventListener('abort', giveUp);
    work.then(resolve, reject).finally(() => stop.removeEventListener('abort', giveUp));
  });
}

async function send(terminal: Terminal, line: string): Promise<Reply> {
  const sender = { channel: TERMINAL_CHANNEL, player: terminal.player };
  const answer = await terminal.commands({ ...sender, line });
  if (answer.edit?.step !== 'opened') return answer;
  const [{ draft }, { round }] = [answer.edit, answer];
  const { editDraft } = await import('./editor.ts');
  return editDraft(terminal, draft, (saved) => terminal.commands({ ...sender, line: draft.line, round, saved })).catch(
    (error: unknown) => reply(note(`The file for the editor could not be written: ${messageOf(error)}`)),
  );
}

/** Starts a round, and throws if that fails. `drillFilter` is the text after `start`. */
export async function startFirstRound(terminal: Terminal, drillFilter: string): Promise<void> {
  const started = await unlessStopped(send(terminal, `start ${drillFilter}`), terminal.stop);
  if (started?.failure)
    throw new KubedrillError(started.failure, render(started, { colour: false, width: undefined }).trim());
}

/** Runs each line of piped input in turn. */
export async function runScript(terminal: Terminal): Promise<void> {
  const { game, input, screen, stop } = terminal;
  for await (const line of createInterface({ input, signal: stop, crlfDelay: Number.POSITIVE_INFINITY })) {
    if (QUIT.test(line) || stop.aborted) break;
    if (!line.trim()) continue;
    screen.output.write(`> ${escapeControlCharacters(line.replace(/^\uFEFF/, ''))}\n`);
    screen.show((await unlessStopped(send(terminal, line), stop)) ?? reply());
  }
  const round = await game.currentRound(TERMINAL_CHANNEL);
  if (typeof round !== 'string' && !stop.aborted) await unlessStopped(round.fixVerdict(), stop);
}

/** Takes commands from a person until they leave. */
export async function runInteractive(terminal: Terminal, historyFile: string): Promise<void> {
  const { game, input, screen, stop } = terminal;
  screen.show(
    reply(
      note(
        '`help` lists the commands, Tab completes them, the up arrow recalls them, `start` starts another round, and `quit` exits.',
      ),
    ),
  );
  const history = new History(historyFile, (error) =>
    screen.show(reply(note(`Your commands are not being saved in ${historyFile}: ${messageOf(error)}`))),
  );
  const earlier = await history.load();
  const lines = createInterface({
    input,
    output: screen.output,
    prompt: 'kubedrill> ',
    signal: stop,
    history: earlier,
    historySize: HISTORY_LINES,
    completer: (line: string, done: (error: null, result: [string[], string]) => void) =>
      void complete(line, game, TERMINAL_CHANNEL).then(
        (result) => done(null, result),
        () => done(null, [[], line]),
      ),
  });
  // readline takes Ctrl-C as a key, so the signal has to be raised for it.
  lines.on('SIGINT', () => process.kill(process.pid, 'SIGINT'));
  screen.prompt = lines.once('close', () => (screen.prompt = undefined));
  lines.prompt();
  for await (const line of lines) {
    if (QUIT.test(line)) break;
    await history.add(line);
    const answered = (line.trim() ? send(terminal, line) : Promise.resolve(reply())).then((content) =>
      screen.show(content),
    );
    // While a fault is being prepared, `status` and `abort` must still get through.
    if ((await game.currentRound(TERMINAL_CHANNEL)) !== 'preparing') await unlessStopped(answered, stop);
  }
  lines.close();
  screen.output.write('\n');
}
