import { KubedrillError } from '../common/errors.ts';
import type { Directory } from '../reply/chat.ts';
import type { Mention } from '../reply/reply.ts';
import type { Schedule } from '../store/schedules.ts';
import type { Store } from '../store/store.ts';
import type { OnCallStatus, PagerDuty } from './pagerduty.ts';

export interface OnCallServices {
  directory: Directory;
  pagerDuty: PagerDuty | undefined;
}

export async function onCallStatusOf(schedule: string, { pagerDuty }: OnCallServices): Promise<OnCallStatus> {
  if (!pagerDuty) throw new KubedrillError('settings', 'A PagerDuty schedule needs PAGERDUTY_TOKEN, which is not set.');
  return pagerDuty.onCallStatus(schedule);
}

/** The next turn in the rotation, skipping people who cannot get a page. Undefined if nobody can. */
export async function nextTurn(
  { plan: { onCall }, turn, channel }: Schedule,
  directory: Directory,
): Promise<number | undefined> {
  if (!onCall || !('rotation' in onCall)) return turn;
  const { rotation } = onCall;
  for (let next = turn; next < turn + rotation.length; next += 1) {
    if (!(await directory.isGone?.(rotation[next % rotation.length]?.id ?? '', channel))) return next;
  }
  return undefined;
}

/** Whom a game day mentions. Throws if the team has a real incident, or if PagerDuty cannot be asked. */
export async function whomToPage({ plan: { onCall }, turn }: Schedule, services: OnCallServices): Promise<Mention[]> {
  if (!onCall) return [];
  if ('group' in onCall) return [onCall];
  if ('rotation' in onCall)
    return onCall.rotation.filter((_, place, all) => place === turn % all.length).map((player) => ({ player }));

  const { people, openIncident } = await onCallStatusOf(onCall.pagerDuty, services);
  if (openIncident !== undefined) throw new KubedrillError('refused', `PagerDuty incident ${openIncident} was open.`);
  const found = people.map(async ({ name, email }) => {
    const inChat = email ? await services.directory.personWithEmail(email) : undefined;
    return { player: inChat ?? { id: `pagerduty:${name}`, name } };
  });
  return Promise.all(found);
}

/** Takes the player out of every rotation, and forgets which schedules they made. */
export function leaveRotations(store: Store, player: string): void {
  for (const stored of store.schedules.all()) {
    const schedule = stored.createdBy === player ? store.schedules.save({ ...stored, createdBy: undefined }) : stored;
    const { onCall } = schedule.plan;
    if (!onCall || !('rotation' in onCall)) continue;
    const rotation = onCall.rotation.filter(({ id }) => id !== player);
    store.schedules.save({
      ...schedule,
      plan: { ...schedule.plan, onCall: rotation.length > 0 ? { rotation } : undefined },
    });
  }
}
