import { schedule } from 'node-cron';
import { scheduleEventReply } from '../commands/replies/schedule.ts';
import type { Chat } from '../reply/chat.ts';
import { Scheduler } from '../schedule/scheduler.ts';
import type { Log } from '../telemetry/log.ts';
import type { Wired } from './wiring.ts';

/** Starts the periodic jobs, and runs each once now. Returns a function that stops them. */
export function startBackgroundJobs(
  wired: Wired & { admins?: string[] },
  chat: Chat,
  log: Log,
  more: Record<string, () => Promise<void>> = {},
): () => void {
  const { store, clock } = wired;
  const scheduler = new Scheduler({
    ...wired,
    log,
    serves: chat.serves,
    announce: (channel, event) => chat.post(channel, scheduleEventReply(event, channel, store, clock.now())),
  });
  const routine = { '*/5 * * * * *': () => scheduler.tick(), '*/10 * * * *': () => scheduler.sendDigests(), ...more };
  const tasks = Object.entries(routine).map(([when, work]) => {
    const run = (): void =>
      void Promise.resolve()
        .then(work)
        .catch((error: unknown) => log.error('routine work failed', error));
    run();
    // In UTC no hour is skipped or repeated. If a run is late, the next one does its work.
    return schedule(when, run, { timezone: 'UTC', suppressMissedWarning: true });
  });
  return () => {
    for (const task of tasks) void task.destroy();
  };
}
