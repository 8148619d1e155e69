import { appendFile, chmod, mkdir, open, rename, stat, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

export const HISTORY_LINES = 500;
const LONGEST_LINE = 4000;
const ONLY_THE_USER = 0o600;

/** As in many shells, a line that starts with a space is not kept. Nor is one that may hold a Secret's value. */
function isKept(line: string): boolean {
  const mayHoldSecret = /\b(create|patch)\b.*\bsecrets?\b/i.test(line);
  return /^(?!\s)[^\p{Cc}\ufffd]+$/u.test(line) && line.length <= LONGEST_LINE && !mayHoldSecret;
}

/** The lines that were typed at the prompt, in a file. Trouble with that file never stops the game. */
export class History {
  readonly #file: string;
  readonly #onFailure: (error: unknown) => void;
  #writes: Promise<unknown> = Promise.resolve();
  #isSaving = true;
  #last: string | undefined;
  #added = 0;

  /** `onFailure` is called at most once. Nothing is saved after that. */
  constructor(file: string, onFailure: (error: unknown) => void) {
    this.#file = file;
    this.#onFailure = onFailure;
  }

  /** Newest first, as readline wants them. */
  async load(): Promise<string[]> {
    const lines = (await this.#queue(() => this.#trim())) ?? [];
    this.#last = lines.at(-1);
    return lines.toReversed();
  }

  /** Appends at once, so that a crash loses nothing and two terminals do not overwrite each other. Never rejects. */
  async add(line: string): Promise<void> {
    if (!isKept(line) || line === this.#last) return;
    this.#last = line;
    await this.#queue(async () => {
      await mkdir(dirname(this.#file), { recursive: true, mode: 0o700 });
      await appendFile(this.#file, `${line}\n`, { mode: ONLY_THE_USER });
      if (++this.#added % HISTORY_LINES === 0) await this.#trim();
    });
  }

  #queue<T>(work: () => Promise<T>): Promise<T | undefined> {
    const done = this.#writes
      .then(() => (this.#isSaving ? work() : undefined))
      .catch((error: unknown) => {
        this.#isSaving = false;
        this.#onFailure(error);
        return undefined;
      });
    this.#writes = done;
    return done;
  }

  /** Leaves only the newest readable lines in the file, and returns them. */
  async #trim(): Promise<string[]> {
    const found = await stat(this.#file).catch(() => undefined);
    if (!found) return [];
    // Such as a link to /dev/null, which is the usual way to turn a history off.
    if (!found.isFile()) {
      this.#isSaving = false;
      return [];
    }
    const length = Math.min(found.size, HISTORY_LINES * LONGEST_LINE);
    const handle = await open(this.#file);
    const { buffer } = await handle
      .read(Buffer.alloc(length), 0, length, found.size - length)
      .finally(() => handle.close());
    const lines = buffer
      .toString()
      .split(/\r?\n/)
      .slice(length < found.size ? 1 : 0)
      .filter(isKept)
      .slice(-HISTORY_LINES);
    const content = lines.map((line) => `${line}\n`).join('');
    // A file that cannot be changed can still be read. The first `add` then reports it.
    await (Buffer.byteLength(content) === found.size ? chmod(this.#file, ONLY_THE_USER) : this.#replace(content)).catch(
      () => undefined,
    );
    return lines;
  }

  async #replace(content: string): Promise<void> {
    const draft = `${this.#file}.${process.pid}`;
    await writeFile(draft, content, { mode: ONLY_THE_USER });
    await rename(draft, this.#file);
  }
}
