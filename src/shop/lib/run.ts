import { describeError, log } from './log.ts';
import { exportTraces } from './traces.ts';
import { reportUsage } from './usage.ts';

const cleanups: (() => Promise<unknown>)[] = [];

export function beforeExit(cleanup: () => Promise<unknown>): void {
  cleanups.push(cleanup);
}

/** Runs a component as a container's main process. */
export function run(component: string, main: () => Promise<void>): void {
  const crash = (error: unknown): never => {
    log.fatal(`${component} cannot continue`, { error: describeError(error) });
    process.exit(1);
  };
  process.on('uncaughtException', crash);
  process.once('SIGTERM', () => {
    log.info('shutting down', { signal: 'SIGTERM' });
    void Promise.allSettled(cleanups.map((cleanup) => cleanup())).then(() => process.exit(0));
  });
  log.info(`starting ${component}`, { pid: process.pid, node: process.version });
  reportUsage();
  exportTraces();
  main().catch(crash);
}
