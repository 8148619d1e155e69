import type { Log } from '../telemetry/log.ts';

/** Supervisors kill a process that takes longer than ten seconds to stop. */
const GIVE_UP_MS = 7000;
const EXIT_MS = 9000;

export interface Shutdown {
  /** Aborts on the first Ctrl-C or SIGTERM, so that faults can be undone. */
  stop: AbortSignal;
  /** Aborts when there is just time left to release the Leases. */
  outOfTime: AbortSignal;
}

export function watchForShutdown(): Shutdown {
  const [stop, outOfTime] = [new AbortController(), new AbortController()];
  // A second signal must not end the process with its fault in place: npm passes on a Ctrl-C that its child has had already.
  for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
    process.on(name, () => {
      stop.abort();
      setTimeout(() => outOfTime.abort(), GIVE_UP_MS).unref();
      setTimeout(() => process.exit(), EXIT_MS).unref();
    });
  }
  // The reader of a pipe may leave early, as `head` does.
  process.stdout.on('error', () => stop.abort());
  return { stop: stop.signal, outOfTime: outOfTime.signal };
}

/** An error that nothing caught ends the process as a signal does, so that no fault stays in a sandbox. */
export function stopAfterUncaught(log: Log): void {
  process.on('uncaughtException', (error) => {
    log.error('stopping after an error', error);
    process.exitCode = 1;
    process.kill(process.pid, 'SIGTERM');
  });
}
