import * as z from 'zod';
import { type Clock, DAY, HOUR } from '../common/clock.ts';

const reference = z.object({ id: z.string() });
const list = <Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> =>
  z
    .array(item)
    .nullish()
    .transform((items) => items ?? []);

/** The part of an open PagerDuty incident that says whom it keeps busy. */
export const incidentSchema = z.object({
  incident_number: z.number(),
  status: z.string(),
  /** Absent on plans that have no urgencies. */
  urgency: z.string().nullish(),
  last_status_change_at: z.string().nullish(),
  service: reference,
  assignments: list(z.object({ assignee: reference })),
  acknowledgements: list(z.object({ at: z.string(), acknowledger: reference })),
  incidents_responders: list(z.object({ state: z.string(), user: reference })),
  pending_actions: list(z.object({ type: z.string() })),
});

export type Incident = z.infer<typeof incidentSchema>;

/** The people and services behind one PagerDuty schedule, by their ids. */
export interface Team {
  onCall: Set<string>;
  /** Everyone who takes turns in the schedule. */
  members: Set<string>;
  /** For each service, the first escalation level that has the schedule. */
  levels: Map<string, number>;
}

/** Whether an open incident keeps the team busy, or is about to. docs/game-days.md has the same rules as a table. */
export function keepsTeamBusy(incident: Incident, { onCall, members, levels }: Team, clock: Clock): boolean {
  const level = levels.get(incident.service.id);
  const isOurs = (id: string): boolean => onCall.has(id) || (level !== undefined && members.has(id));
  const isWithin = (age: number, time: string): boolean => clock.now() - Date.parse(time) < age;
  const acknowledgements = incident.acknowledgements.filter(({ acknowledger }) => isOurs(acknowledger.id));
  // A low-urgency incident never escalates, and teams leave such incidents open for weeks.
  if (incident.urgency === 'low') return acknowledgements.some(({ at }) => isWithin(HOUR, at));

  const isInvolved =
    acknowledgements.length > 0 ||
    incident.assignments.some(({ assignee }) => isOurs(assignee.id)) ||
    incident.incidents_responders.some(({ state, user }) => /^(pending|joined)$/.test(state) && isOurs(user.id));
  if (isInvolved || level === 1) return true;
  if (level === undefined || incident.status !== 'triggered') return false;
  const changedAt = incident.last_status_change_at;
  return incident.pending_actions.some(({ type }) => type === 'escalate') || !changedAt || isWithin(DAY, changedAt);
}
