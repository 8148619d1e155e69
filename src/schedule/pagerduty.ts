import * as z from 'zod';
import type { Clock } from '../common/clock.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { type Incident, incidentSchema, keepsTeamBusy, type Team } from './real-incident.ts';

const TIMEOUT_MS = 10_000;
const ATTEMPTS = 3;
const PAGE_SIZE = 100;
/** PagerDuty refuses to page past this. */
const MAX_RECORDS = 10_000;

const reference = z.object({ id: z.string() });
const references = z.array(reference).default([]);
const shiftSchema = z.object({
  user: reference.extend({ summary: z.string(), email: z.string().optional() }),
  escalation_level: z.number().default(1),
  escalation_policy: z.object({ services: references }),
});
const scheduleSchema = z.object({ escalation_policies: references, users: references });
const policySchema = z.object({ services: references, escalation_rules: z.array(z.object({ targets: references })) });

type QueryParameters = [string, string][];
type PagerDutySchedule = z.infer<typeof scheduleSchema>;
type Shift = z.infer<typeof shiftSchema>;
/** The level at which one escalation policy uses the schedule. */
type EscalationLevel = Omit<Shift, 'user'>;

const OPEN_INCIDENTS: QueryParameters = [
  ['statuses[]', 'triggered'],
  ['statuses[]', 'acknowledged'],
  // With no date range, only the last month's incidents are listed.
  ['date_range', 'all'],
  ['sort_by', 'created_at:desc'],
];

export interface OnCallStatus {
  people: { name: string; email: string | undefined }[];
  /** The number of a real incident that keeps the team busy. */
  openIncident: number | undefined;
}

class PagerDutyError extends KubedrillError {
  readonly status: number;

  constructor(status: number, reason: string) {
    const advice = [401, 403].includes(status) ? ' Check PAGERDUTY_TOKEN: a read-only API key is enough.' : '';
    const isTemporary = [408, 429].includes(status) || status >= 500;
    super(isTemporary ? 'unreachable' : 'service', `PagerDuty refused (${reason}).${advice}`);
    this.status = status;
  }
}

function parse<T>(schema: z.ZodType<T>, answer: unknown, what: string): T {
  const { data, error } = schema.safeParse(answer);
  if (error)
    throw new KubedrillError('service', `PagerDuty's ${what} does not have the format that its API documents.`, {
      cause: error,
    });
  return data;
}

/** One query for each hundred ids, so that no URL gets too long. */
function inBatches(filter: string, ids: Iterable<string>): QueryParameters[] {
  const all: QueryParameters = [...ids].map((id) => [filter, id]);
  return Array.from({ length: Math.ceil(all.length / PAGE_SIZE) }, (_, n) =>
    all.slice(n * PAGE_SIZE, (n + 1) * PAGE_SIZE),
  );
}

function teamOf(shifts: Shift[], schedule: PagerDutySchedule | undefined, levels: EscalationLevel[]): Team {
  const lowestLast = levels.toSorted((a, b) => b.escalation_level - a.escalation_level);
  return {
    onCall: new Set(shifts.map(({ user }) => user.id)),
    members: new Set(schedule?.users.map(({ id }) => id)),
    levels: new Map(
      lowestLast.flatMap((level) => level.escalation_policy.services.map(({ id }) => [id, level.escalation_level])),
    ),
  };
}

/** Reads from PagerDuty's REST API, and never writes. */
export class PagerDuty {
  readonly #token: string;
  readonly #url: string;
  readonly #clock: Clock;

  constructor(token: string, url: string, clock: Clock) {
    this.#token = token;
    this.#url = url.replace(/\/$/, '');
    this.#clock = clock;
  }

  /** Throws unless the token may read all that a game day needs. */
  async check(): Promise<void> {
    for (const name of ['oncalls', 'incidents', 'schedules', 'escalation_policies']) {
      parse(z.array(z.unknown()), (await this.#get(name, [['limit', '1']]))[name], `list of ${name}`);
    }
  }

  async onCallStatus(id: string): Promise<OnCallStatus> {
    const query: QueryParameters = [
      ['schedule_ids[]', id],
      ['include[]', 'users'],
      ['include[]', 'escalation_policies'],
    ];
    const shifts = await this.#list('oncalls', query, shiftSchema);
    const schedule = await this.#schedule(id);
    // The on-call list names a schedule's policies only while someone is on call in it.
    const levels = shifts.length > 0 ? shifts : await this.#levelsOf(id, schedule);
    const users = new Map(shifts.map(({ user }) => [user.id, user]));
    return {
      people: [...users.values()].map(({ summary, email }) => ({ name: summary, email })),
      openIncident: (await this.#realIncident(teamOf(shifts, schedule, levels)))?.incident_number,
    };
  }

  /** Reads a schedule. It tries two paths: shift-based schedules have their own, and an id does not show the kind. */
  async #schedule(id: string): Promise<PagerDutySchedule | undefined> {
    const attempts: [string, QueryParameters][] = [
      ['schedules', []],
      ['v3/schedules', [['include[]', 'users']]],
    ];
    for (const [path, query] of attempts) {
      try {
        return parse(scheduleSchema, (await this.#get(`${path}/${id}`, query)).schedule, 'schedule');
      } catch (error) {
        if (!(error instanceof PagerDutyError && [400, 404].includes(error.status))) throw error;
      }
    }
    return undefined;
  }

  async #levelsOf(id: string, schedule: PagerDutySchedule | undefined): Promise<EscalationLevel[]> {
    if (!schedule) {
      throw new KubedrillError(
        'service',
        `PagerDuty has no schedule ${id}, or PAGERDUTY_TOKEN is not allowed to read it.`,
      );
    }
    const levels: EscalationLevel[] = [];
    for (const policy of schedule.escalation_policies) {
      const answer = await this.#get(`escalation_policies/${policy.id}`, []);
      const { services, escalation_rules: rules } = parse(policySchema, answer.escalation_policy, 'escalation policy');
      const rule = rules.findIndex(({ targets }) => targets.some((target) => target.id === id));
      levels.push({ escalation_level: Math.max(rule, 0) + 1, escalation_policy: { services } });
    }
    return levels;
  }

  async #realIncident(team: Team): Promise<Incident | undefined> {
    const filters = [...inBatches('user_ids[]', team.onCall), ...inBatches('service_ids[]', team.levels.keys())];
    // No filter finds a responder who was called to another team's incident, so the account's newest are read too.
    if (team.onCall.size > 0) filters.push([]);
    for (const filter of filters) {
      const maxRecords = filter.length > 0 ? MAX_RECORDS : PAGE_SIZE;
      const incidents = await this.#list('incidents', [...OPEN_INCIDENTS, ...filter], incidentSchema, maxRecords);
      const found = incidents.find((incident) => keepsTeamBusy(incident, team, this.#clock));
      if (found) return found;
    }
    return undefined;
  }

  async #list<T>(name: string, query: QueryParameters, schema: z.ZodType<T>, maxRecords = MAX_RECORDS): Promise<T[]> {
    const records: T[] = [];
    while (records.length < maxRecords) {
      const limit = Math.min(PAGE_SIZE, maxRecords - records.length);
      const answer = await this.#get(name, [...query, ['limit', `${limit}`], ['offset', `${records.length}`]]);
      const page = parse(z.array(schema), answer[name], `list of ${name}`);
      records.push(...page);
      if (!answer.more || page.length === 0) break;
    }
    return records;
  }

  async #get(name: string, query: QueryParameters): Promise<Record<string, unknown>> {
    const headers = { authorization: `Token token=${this.#token}`, accept: 'application/vnd.pagerduty+json;version=2' };
    for (let attempt = 1; ; attempt += 1) {
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      const response = await fetch(`${this.#url}/${name}?${new URLSearchParams(query)}`, { headers, signal }).catch(
        (error: Error) => {
          const cause = messageOf(error.cause ?? error).replaceAll(this.#token, '[token]');
          throw new KubedrillError('unreachable', `Cannot reach PagerDuty: ${cause}.`);
        },
      );
      const body = Object(await response.json().catch(() => undefined));
      if (response.ok) return body;
      if (response.status === 403 && response.headers.get('content-type')?.includes('html')) {
        throw new KubedrillError(
          'service',
          'A web page answered in place of PagerDuty (403). A proxy or a firewall may block it.',
        );
      }
      const reason = [response.status, body.error?.message, ...[body.error?.errors].flat()].filter(Boolean).join(', ');
      const refusal = new PagerDutyError(response.status, reason);
      if (refusal.code !== 'unreachable' || attempt === ATTEMPTS) throw refusal;
      const resetSeconds = response.status === 429 ? Number(response.headers.get('ratelimit-reset')) : 0;
      await this.#clock.sleep(1000 * Math.min(resetSeconds || attempt, 60));
    }
  }
}
