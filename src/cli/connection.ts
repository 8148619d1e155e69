import type { Connection } from '../cluster/connect.ts';
import { systemClock } from '../common/clock.ts';
import { KubedrillError } from '../common/errors.ts';
import type { PagerDuty } from '../schedule/pagerduty.ts';
import { readProxies } from './proxy-settings.ts';
import type { Settings } from './settings.ts';

/** The client library takes longer to load than a whole recording, so it is loaded only for a cluster. */
export async function connectTo(context: string | undefined): Promise<Connection> {
  if (!context) {
    throw new KubedrillError(
      'usage',
      'Name a cluster with --context or KUBEDRILL_CONTEXT. kubedrill never uses the current context.',
    );
  }
  return (await import('../cluster/connect.ts')).connect(context);
}

export async function connectPagerDuty({ pagerDuty: { token, url } }: Settings): Promise<PagerDuty | undefined> {
  if (!token) return undefined;
  (await import('../network/http-proxy.ts')).useProxies(readProxies());
  return new (await import('../schedule/pagerduty.ts')).PagerDuty(token, url, systemClock);
}
