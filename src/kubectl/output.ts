import { ApiError } from '../cluster/cluster.ts';
import type { EditState } from '../reply/edit.ts';
import type { QueueOwner } from './pipe/fair-queue.ts';

/** An error that the real kubectl has too. It is printed as kubectl prints it, unlike the bot's own refusals. */
export class KubectlError extends Error {
  readonly note: string | undefined;

  constructor(message: string, note?: string) {
    super(message);
    this.note = note;
  }
}

/** What comes before an output that is not kubectl's. */
export interface Preface {
  /** What kubectl itself prints for the command. */
  output?: string;
  /** Says whose output follows. */
  label: string;
}

/** Collects what a command prints, in order, and what the bot has to add. */
export class Output {
  readonly chunks: { stream: 'stdout' | 'stderr'; text: string }[] = [];
  readonly notes = new Set<string>();
  exitCode = 0;
  filterExitCode: number | undefined;
  keep: 'head' | 'tail' = 'head';
  preface: Preface | undefined;
  edit: EditState | undefined;
  /** The owner of the queue in which this output's filters wait. */
  readonly owner: QueueOwner;

  constructor(owner: QueueOwner = {}) {
    this.owner = owner;
  }

  write(text: string, stream: 'stdout' | 'stderr' = 'stdout'): void {
    this.chunks.push({ stream, text });
  }

  print(line: string): void {
    this.write(`${line}\n`);
  }

  warn(line: string): void {
    this.write(`${line}\n`, 'stderr');
  }

  note(remark: string | undefined): void {
    if (remark) this.notes.add(remark.trim());
  }

  append({ chunks, notes, exitCode }: Output): void {
    this.chunks.push(...chunks);
    for (const remark of notes) this.notes.add(remark);
    this.exitCode ||= exitCode;
  }

  /** Prints an error of kubectl's or the server's. Any other is thrown on. */
  fail(error: unknown): void {
    if (error instanceof KubectlError) {
      this.warn(`error: ${error.message}`);
      this.note(error.note);
    } else if (error instanceof ApiError) {
      this.warn(serverErrorText(error));
      this.note(explainMissingRight(error));
    } else {
      throw error;
    }
    this.exitCode = 1;
  }
}

function serverErrorText({ reason, message }: ApiError): string {
  const [, kind, problem] = /^(\w+)\S* ("[^"]*" is invalid: .*)$/s.exec(message) ?? [];
  if (reason === 'Invalid' && kind) return `The ${kind} ${problem}`;
  return `Error from server${reason ? ` (${reason})` : ''}: ${message}`;
}

function explainMissingRight({ status, message }: ApiError): string | undefined {
  const resource = status === 403 ? /cannot \w+ resource "([^"]+)"/.exec(message)?.[1] : undefined;
  if (resource === undefined) return undefined;
  return resource === 'nodes'
    ? 'That is a limit of the bot, not the fault: it may look at nodes only where setup ran with --node-drills. "get pods -o wide" and the events still name them.'
    : 'That is a limit of the bot, not the fault: it has rights only for the app in the sandbox.';
}
