import * as z from 'zod';
import type { Clock } from '../common/clock.ts';
import { KubedrillError, messageOf } from '../common/errors.ts';
import { type Incident, incidentSchema, occupies, type Team } from './real-incident.ts';

const TIMEOUT_MS = 10_000;
const ATTEMPTS = 3;
const PAGE_SIZE = 100;
/** PagerDuty refuses to page past this. */
const MOST_RECORDS = 10_000;

const reference = z.object({ id: z.string() });
const references = z.array(reference).default([]);
const shiftSchema = z.object({
  user: reference.extend({ summary: z.string(), email: z.string().optional() }),
  escalation_level: z.number().default(1),
  escalation_policy: z.object({ services: references }),
});
const scheduleSchema = z.object({ escalation_policies: references, users: references });
const policySchema = z.object({ services: references, escalation_rules: z.array(z.object({ targets: references })) });

type Query = [string, string][];
type Schedule = z.infer<typeof scheduleSchema>;
type Shift = z.infer<typeof shiftSchema>;
/** Where one escalation policy has the schedule. */
type Place = Omit<Shift, 'user'>;

const OPEN_INCIDENTS: Query = [
  ['statuses[]', 'triggered'],
  ['statuses[]', 'acknowledged'],
  // With no date range, only the last month's incidents are listed.
  ['date_range', 'all'],
  ['sort_by', 'created_at:desc'],
];

export interface Duty {
  people: { name: string; email: string | undefined }[];
  /** The number of a real incident that keeps the team busy. */
  openIncident: number | undefined;
}

class Refusal extends KubedrillError {
  readonly status: number;

  constructor(status: number, reason: string) {
    const advice = [401, 403].includes(status) ? ' Check PAGERDUTY_TOKEN: a read-only API key is enough.' : '';
    const mayPass = [408, 429].includes(status) || status >= 500;
    super(mayPass ? 'unreachable' : 'service', `PagerDuty refused (${reason}).${advice}`);
    this.status = status;
  }
}

function parse<T>(schema: z.ZodType<T>, answer: unknown, what: string): T {
  const { data, error } = schema.safeParse(answer);
  if (error) throw new KubedrillError('service', `PagerDuty's ${what} is not what its API promises.`, { cause: error });
  return data;
}

/** One query for each hundred ids, so that no URL gets too long. */
function inBatches(filter: string, ids: Iterable<string>): Query[] {
  const all: Query = [...ids].map((id) => [filter, id]);
  return Array.from({ length: Math.ceil(all.length / PAGE_SIZE) }, (_, n) =>
    all.slice(n * PAGE_SIZE, (n + 1) * PAGE_SIZE),
  );
}

function teamOf(shifts: Shift[], schedule: Schedule | undefined, places: Place[]): Team {
  const lowestLast = places.toSorted((a, b) => b.escalation_level - a.escalation_level);
  return {
    onCall: new Set(shifts.map(({ user }) => user.id)),
    members: new Set(schedule?.users.map(({ id }) => id)),
    levels: new Map(
      lowestLast.flatMap((place) => place.escalation_policy.services.map(({ id }) => [id, place.escalation_level])),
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

  async duty(id: string): Promise<Duty> {
    const query: Query = [
      ['schedule_ids[]', id],
      ['include[]', 'users'],
      ['include[]', 'escalation_policies'],
    ];
    const shifts = await this.#list('oncalls', query, shiftSchema);
    const schedule = await this.#schedule(id);
    // The on-call list names a schedule's policies only while someone is on call in it.
    const places = shifts.length > 0 ? shifts : await this.#placesOf(id, schedule);
    const users = new Map(shifts.map(({ user }) => [user.id, user]));
    return {
      people: [...users.values()].map(({ summary, email }) => ({ name: summary, email })),
      openIncident: (await this.#realIncident(teamOf(shifts, schedule, places)))?.incident_number,
    };
  }

  /** Shift-based schedules are at another path than the older kind, and an id does not tell which it is. */
  async #schedule(id: string): Promise<Schedule | undefined> {
    const attempts: [string, Query][] = [
      ['schedules', []],
      ['v3/schedules', [['include[]', 'users']]],
    ];
    for (const [path, query] of attempts) {
      try {
        return parse(scheduleSchema, (await this.#get(`${path}/${id}`, query)).schedule, 'schedule');
      } catch (error) {
        if (!(error instanceof Refusal && [400, 404].includes(error.status))) throw error;
      }
    }
    return undefined;
  }

  async #placesOf(id: string, schedule: Schedule | undefined): Promise<Place[]> {
    if (!schedule) {
      throw new KubedrillError('service', `PagerDuty has no schedule ${id}, or PAGERDUTY_TOKEN may not read it.`);
    }
    const places: Place[] = [];
    for (const policy of schedule.escalation_policies) {
      const answer = await this.#get(`escalation_policies/${policy.id}`, []);
      const { services, escalation_rules: rules } = parse(policySchema, answer.escalation_policy, 'escalation policy');
      const rule = rules.findIndex(({ targets }) => targets.some((target) => target.id === id));
      places.push({ escalation_level: Math.max(rule, 0) + 1, escalation_policy: { services } });
    }
    return places;
  }

  async #realIncident(team: Team): Promise<Incident | undefined> {
    const filters = [...inBatches('user_ids[]', team.onCall), ...inBatches('service_ids[]', team.levels.keys())];
    // No filter finds a responder who was called to another team's incident, so the account's newest are read too.
    if (team.onCall.size > 0) filters.push([]);
    for (const filter of filters) {
      const most = filter.length > 0 ? MOST_RECORDS : PAGE_SIZE;
      const incidents = await this.#list('incidents', [...OPEN_INCIDENTS, ...filter], incidentSchema, most);
      const found = incidents.find((incident) => occupies(incident, team, this.#clock));
      if (found) return found;
    }
    return undefined;
  }

  async #list<T>(name: string, query: Query, schema: z.ZodType<T>, most = MOST_RECORDS): Promise<T[]> {
    const records: T[] = [];
    while (records.length < most) {
      const limit = Math.min(PAGE_SIZE, most - records.length);
      const answer = await this.#get(name, [...query, ['limit', `${limit}`], ['offset', `${records.length}`]]);
      const page = parse(z.array(schema), answer[name], `list of ${name}`);
      records.push(...page);
      if (!answer.more || page.length === 0) break;
    }
    return records;
  }

  async #get(name: string, query: Query): Promise<Record<string, unknown>> {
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
      const refusal = new Refusal(response.status, reason);
      if (refusal.code !== 'unreachable' || attempt === ATTEMPTS) throw refusal;
      const resetSeconds = response.status === 429 ? Number(response.headers.get('ratelimit-reset')) : 0;
      await this.#clock.sleep(1000 * Math.min(resetSeconds || attempt, 60));
    }
  }
}
