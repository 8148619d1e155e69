import { setTimeout as sleep } from 'node:timers/promises';
import { type Check, type Failure, runCheck } from './check.ts';

// The synthetic customer of a team's app. The bot reads the app's health from this program's log.

const VISIT_EVERY_MS = 500;
/** A pod that is replaced drops a request or two, and a real client would try again. */
const RETRY_AFTER_MS = 1000;
/** A new pod's NetworkPolicies can take seconds to apply, and the errors meanwhile would pass for a fault. */
const START_MS = 10_000;

const checks = JSON.parse(process.env.CHECKS ?? '[]') as Check[];

/** Makes every check. Returns the first that failed, and the time that the slowest took. */
async function visit(): Promise<{ failure: Failure; milliseconds: number }> {
  const began = performance.now();
  const failures = await Promise.all(checks.map(runCheck));
  return { failure: failures.find(Boolean), milliseconds: Math.round(performance.now() - began) };
}

function log(level: string, message: string, fields: object): void {
  const pairs = Object.entries(fields).map(
    ([key, value]) => `${key}=${/[\s"]/.test(value) ? JSON.stringify(value) : value}`,
  );
  console.log(new Date().toISOString(), level.padEnd(5), message, pairs.join(' '));
}

async function visitAndLog(): Promise<void> {
  const first = await visit();
  const { failure, milliseconds } = first.failure ? await sleep(RETRY_AFTER_MS).then(visit) : first;
  if (failure) log('ERROR', 'visit failed', { duration_ms: milliseconds, ...failure });
  else log('INFO', 'visit completed', { duration_ms: milliseconds, ...(first.failure && { attempts: 2 }) });
}

process.on('SIGTERM', () => process.exit());
for (const until = Date.now() + START_MS; (await visit()).failure && Date.now() < until;) await sleep(VISIT_EVERY_MS);
log('INFO', 'started', { checks: checks.length });
setInterval(visitAndLog, VISIT_EVERY_MS);
