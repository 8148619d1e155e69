import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { isatty } from 'node:tty';
import { stripVTControlCharacters } from 'node:util';
import type { ExecFields } from './fields.ts';
import type { Environment } from './files.ts';

/** The time limit for a plugin that has no terminal and has printed nothing. It cannot be waiting for a person. */
const SILENT_LIMIT_MINUTES = 1;
/** The time limit for every plugin: about as long as a device code is valid. */
const LOGIN_LIMIT_MINUTES = 15;
/** How long to read after the plugin exits. A browser that it started can keep its pipes open much longer. */
const LAST_OUTPUT_MS = 1000;
const MAX_OUTPUT_BYTES = 1024 * 1024;
const QUOTED_CHARACTERS = 300;
const TRY_KUBECTL = 'Log in again, and check that kubectl works with this context';

interface Options {
  env: Environment;
  interactive: boolean;
  signal: AbortSignal;
}

export const hasTerminal = (): boolean => isatty(0);

/**
 * Resolves to the plugin's standard output.
 * Its standard error is shown as it comes, since it may hold a login code.
 */
export async function runPlugin(exec: ExecFields, options: Options): Promise<Buffer> {
  if (!options.interactive || !process.stdin.isRaw) return run(exec, options);
  // The terminal game's prompt stops reading for now, or it would take the keys that are meant for the plugin.
  process.stdin.setRawMode(false).pause();
  try {
    return await run(exec, options);
  } finally {
    if (process.stdin.listenerCount('keypress') > 0) process.stdin.setRawMode(true).resume();
  }
}

function run({ command, args, installHint }: ExecFields, { env, interactive, signal }: Options): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    const stdio = interactive ? (['inherit', 'pipe', 'inherit'] as const) : (['ignore', 'pipe', 'pipe'] as const);
    const child = spawn(command, args, { env, stdio: [...stdio], signal, killSignal: 'SIGKILL' });
    const kill = (): void => void child.kill('SIGKILL');
    const output: Buffer[] = [];
    let [bytes, lastStderr] = [0, ''];
    const limit = (minutes: number, applies: () => boolean): NodeJS.Timeout =>
      setTimeout(() => applies() && finish(`did not answer in ${minutes * 60} s. ${TRY_KUBECTL}`), minutes * 60_000);
    const timers = [
      limit(SILENT_LIMIT_MINUTES, () => !interactive && !lastStderr),
      limit(LOGIN_LIMIT_MINUTES, () => true),
    ];

    function finish(problem?: string): void {
      timers.forEach(clearTimeout);
      process.off('exit', kill);
      kill();
      for (const pipe of [child.stdout, child.stderr]) (pipe as Socket | null)?.unref();
      if (problem) reject(new Error(problem));
      else resolve(Buffer.concat(output));
    }
    const ended = (): void => {
      const how = child.signalCode ? `was ended by ${child.signalCode}` : `failed with exit code ${child.exitCode}`;
      finish(
        child.exitCode === 0
          ? undefined
          : `${how}${lastStderr.trim() && ` ("${oneLine(lastStderr)}")`}. ${TRY_KUBECTL}`,
      );
    };

    process.on('exit', kill);
    child.stdout?.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes > MAX_OUTPUT_BYTES) finish('printed over 1 MiB');
      else output.push(chunk);
    });
    child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      process.stderr.write(text);
      lastStderr = (lastStderr + text).slice(-QUOTED_CHARACTERS);
    });
    child.on('close', ended).on('exit', () => setTimeout(ended, LAST_OUTPUT_MS).unref());
    child.on('error', ({ code }: NodeJS.ErrnoException) => {
      if (signal.aborted) return finish('was stopped');
      if (code !== 'ENOENT') return finish(`could not be run (${code}). Check that it is an executable file`);
      finish(`was not found. ${oneLine(installHint) || 'Install it, or correct exec.command in the kubeconfig'}`);
    });
  });
}

const oneLine = (text: string): string => stripVTControlCharacters(text).replace(/\s+/g, ' ').trim();
