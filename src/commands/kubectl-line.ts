import { type App, fillExamples } from '../app/app.ts';
import { hasCode, KubedrillError } from '../common/errors.ts';
import { cleanCommand } from '../kubectl/clean.ts';
import type { KubectlResult } from '../kubectl/kubectl.ts';
import { limits } from '../kubectl/limits.ts';
import { countCommands, type ListedCommand, splitCommands } from '../kubectl/line/command-list.ts';
import { note, output, type Part, type Reply, reply, text } from '../reply/reply.ts';
import type { Message, Services } from './command.ts';
import { type DiffLine, diffOf, isDiffLine, parseDiffLine } from './diff-line.ts';
import { route } from './route.ts';

/** How many commands a line holds, for a rate limit. One that cannot be read runs nothing, and counts as one. */
export function commandsIn(line: string): number {
  try {
    const target = route(line.slice(0, limits.lineLength));
    if (target.to !== 'kubectl') return 1;
    if (isDiffLine(target.line)) return countCommands(parseDiffLine(target.line).commands);
    return countCommands(splitCommands(cleanCommand(target.line)).map((command) => command.text)) || 1;
  } catch {
    return 1;
  }
}

/** Runs a line of one kubectl command, or of several with `;`, `&&` or `||` between them. */
export async function runKubectlLine(message: Message, line: string, services: Services): Promise<Reply> {
  const { game } = services;
  if (isDiffLine(cleanCommand(line))) return runDiff(message, parseDiffLine(cleanCommand(line)), services);
  const commands = splitCommands(cleanCommand(line));
  if (commands.length > 1) return runInTurn(message, commands, services);
  return game.withRound(message.channel, async (round) => {
    const result = await round.kubectl(message.player, line, message.saved);
    const { edit } = result;
    const parts = edit?.step === 'opened' ? [] : resultParts(result, round.app);
    return edit ? { parts, edit, round: round.id } : { parts };
  });
}

async function runInTurn({ channel, player }: Message, commands: ListedCommand[], { game }: Services): Promise<Reply> {
  // As in a shell, a syntax error anywhere means that nothing runs.
  countCommands(commands.map((command) => command.text));
  // A line break may be an accident, and half of a command can do more than the whole.
  for (const command of commands) if (command.joiner === '\n') asKubectl(command.text);

  const round = await game.withRound(channel, (current) => current);
  const parts: Part[] = [];
  let succeeded = true;
  let room = limits.outputCharacters;
  for (const { joiner, text: typed } of commands) {
    if ((await game.currentRound(channel)) !== round) {
      parts.push(note('The round is over, so the rest did not run.'));
      break;
    }
    if (joiner === (succeeded ? '||' : '&&')) {
      parts.push(
        note('Did not run ', { code: typed }, `, because the command before it ${succeeded ? 'worked' : 'failed'}.`),
      );
      continue;
    }
    parts.push(text({ code: typed }));
    try {
      const result = await round.kubectl(player, asKubectl(typed));
      if (result.edit) throw new KubedrillError('usage', '`edit` waits for you, so send it by itself.');
      succeeded = (result.filterExitCode ?? result.exitCode) === 0;
      parts.push(...resultParts(cutTo(room, result), round.app));
      room = Math.max(0, room - result.output.length);
    } catch (error) {
      // The earlier commands have run, so their output must not be lost.
      if (!(error instanceof KubedrillError)) throw error;
      succeeded = false;
      parts.push(text(fillExamples(error.message, round.app)));
      if (hasCode(error, 'unreachable')) return reply(...parts, note('Any later command did not run.'));
    }
  }
  return reply(...parts);
}

async function runDiff({ channel, player }: Message, line: DiffLine, { game }: Services): Promise<Reply> {
  const commands = line.commands.map(asKubectl);
  countCommands(commands);
  return game.withRound(channel, async (round) => {
    const outputs: string[] = [];
    for (const command of commands) {
      const result = await round.kubectl(player, command);
      if (result.edit) throw new KubedrillError('usage', '`edit` waits for you, so send it by itself.');
      if (result.exitCode !== 0) return reply(text({ code: command }), ...resultParts(result, round.app));
      outputs.push(result.output);
    }
    const [before = '', after = ''] = outputs;
    const differences = await diffOf(before, after, line.isUnified);
    return reply(differences ? output(differences) : note('The two outputs are the same.'));
  });
}

function asKubectl(typed: string): string {
  const target = route(typed);
  if (target.to === 'kubectl') return target.line;
  throw new KubedrillError('usage', 'Only kubectl commands can be joined. Send a `/drill` command by itself.');
}

/** The commands of a line share one limit on their output. */
function cutTo(room: number, result: KubectlResult): KubectlResult {
  const { output: whole, keep, notes } = result;
  if (whole.length <= room) return result;
  const remark = `This output was cut: a line prints at most ${limits.outputCharacters.toLocaleString('en')} characters.`;
  const shown = keep === 'head' ? whole.slice(0, room) : whole.slice(whole.length - room);
  return { ...result, output: shown, notes: [...notes, remark] };
}

function resultParts({ output: printed, keep, notes, preface }: KubectlResult, app: App): Part[] {
  const silent = printed.trim() === '';
  return reply(
    !!preface?.output && output(preface.output),
    preface && note(preface.label),
    !silent && output(printed, keep),
    ...(silent && notes.length === 0 ? ['No output.'] : notes).map((remark) => note(fillExamples(remark, app))),
  ).parts;
}
