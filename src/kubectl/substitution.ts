import { KubedrillError } from '../common/errors.ts';
import { limits } from './limits.ts';
import { countCommands, substitutionsIn } from './line/command-list.ts';
import { type ShellPipeline, tokenize } from './line/tokenize.ts';
import type { Output } from './output.ts';
import { REDACTED } from './secrets.ts';

const SHOWN_CHARACTERS = 80;

/**
 * Splits a pipeline into words, with the output of each `$(...)` in its place. `read` runs such a command, and must
 * refuse a write. Its errors and notes go to `out`.
 */
export async function tokenizeWithOutputs(
  line: string,
  out: Output,
  read: (command: string) => Promise<Output>,
): Promise<ShellPipeline> {
  countCommands([line]);
  const outputs: string[] = [];
  for (const command of substitutionsIn(line)) {
    const shown = `$(${command.length > SHOWN_CHARACTERS ? `${command.slice(0, SHOWN_CHARACTERS)}...` : command})`;
    if (/^[A-Z_][A-Z\d_]*$/.test(command))
      throw new KubedrillError('usage', `${shown} would run a command. To pass it on as text, use single quotes.`);
    const inner = await read(command).catch((error: unknown) => {
      if (!(error instanceof KubedrillError)) throw error;
      throw new KubedrillError(error.code, `In ${shown}: ${error.message}`);
    });
    let printed = '';
    for (const { stream, text } of inner.chunks) {
      if (stream === 'stdout') printed += text;
      else out.write(text, stream);
    }
    if (REDACTED.test(printed))
      throw new KubedrillError('refused', `${shown} holds a Secret's value. The bot never shows one or passes one on.`);
    outputs.push(printed);
    if (outputs.join('').length > limits.lineLength) {
      const limit = `the limit is ${limits.lineLength} characters`;
      throw new KubedrillError('refused', `${shown} printed too much: ${limit}. Narrow it with -o name or | head.`);
    }
    for (const remark of inner.notes) out.note(remark);
    if (inner.preface) out.note(`${shown} was answered by the bot's own equivalent of that program.`);
    if (!printed.trim()) out.note(`${shown} printed nothing.`);
  }
  return tokenize(line, () => outputs.shift() ?? '');
}
