import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf } from '../common/errors.ts';
import type { Draft, Saved } from '../reply/edit.ts';
import { note, output, plainText, type Reply, reply } from '../reply/reply.ts';
import type { Screen } from './screen.ts';

const HEADER = [
  "Please edit the object below. Lines beginning with a '#' will be ignored,",
  'and an empty file will abort the edit. If an error occurs while saving this file will be',
  'reopened with the relevant failures.',
];

export interface EditorSession {
  /** A command line, to which the file's name is added. */
  editor: string;
  input: NodeJS.ReadStream;
  screen: Screen;
  stop: AbortSignal;
}

/** Gives the terminal to the editor until it exits. Returns why it failed, if it did. */
async function runEditor({ editor, input, screen, stop }: EditorSession, file: string): Promise<string | undefined> {
  const wasRaw = input.isRaw;
  // The prompt would take keys that are meant for the editor, and piped lines are commands.
  if (wasRaw) input.setRawMode(false).pause();
  const release = screen.hold();
  try {
    // The player's own setting may hold flags and quotes, as it may for kubectl and git.
    const child = spawn(`${editor} "${file}"`, {
      shell: true,
      stdio: [input.isTTY ? 'inherit' : 'ignore', 'inherit', 'inherit'],
      signal: stop,
    });
    const [code] = await once(child, 'exit');
    return code === 0 ? undefined : `there was a problem with the editor "${editor}"`;
  } catch (error) {
    return `unable to launch the editor "${editor}": ${messageOf(error)}`;
  } finally {
    if (wasRaw && !stop.aborted) input.setRawMode(true).resume();
    release();
  }
}

function withHeader(body: string, reasons: string[], { format }: Draft): string {
  const lines = [...HEADER, '', ...(reasons.length > 0 ? [...reasons.flatMap((each) => each.split('\n')), ''] : [])];
  return format === 'json' ? body : `${lines.map((line) => `# ${line}`.trimEnd()).join('\n')}\n${body}`;
}

/** What the player can correct in the file. A refusal is shown there too, as kubectl shows an invalid value. */
function reasonsToReopen({ edit, failure, parts }: Reply): string[] {
  if (edit?.step === 'not-saved') return edit.reasons;
  return failure === 'refused'
    ? parts.flatMap((part) => ('spans' in part ? part.spans.map(plainText).join('') : []))
    : [];
}

/** Opens a draft in the player's editor until it is saved or given up. Changes that were not saved stay in a file. */
export async function editDraft(
  session: EditorSession,
  draft: Draft,
  save: (saved: Saved) => Promise<Reply>,
): Promise<Reply> {
  const folder = await mkdtemp(join(tmpdir(), 'kubedrill-edit-'));
  const file = join(folder, `object.${draft.format}`);
  const kept = note(`A copy of your changes has been stored to "${file}"`);
  let [body, reasons]: [string, string[]] = [draft.text, []];
  for (;;) {
    await writeFile(file, withHeader(body, reasons, draft));
    const problem = await runEditor(session, file);
    const text = (await readFile(file, 'utf8').catch(() => '')).replace(/^(#.*\r?\n)+/, '');
    if (problem && text === draft.text) await rm(folder, { recursive: true });
    if (problem) return reply(output(`error: ${problem}`), text !== draft.text && kept);
    if (reasons.length > 0 && text === body)
      return reply(output('error: Edit cancelled, no valid changes were saved.'), kept);
    const answer = await save({ original: draft.text, text });
    if (!answer.failure && !answer.edit) return rm(folder, { recursive: true }).then(() => answer);
    [body, reasons] = [text, reasonsToReopen(answer)];
    if (reasons.length === 0) return reply(...answer.parts, kept);
    session.screen.show(answer);
  }
}
