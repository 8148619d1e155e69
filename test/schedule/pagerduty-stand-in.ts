// PagerDuty's side of the wire, on loopback, as its REST API documentation describes it.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { onTestFinished } from 'vitest';

export const TOKEN = 'stand-in-key';

const NOT_FOUND = { error: { message: 'Not Found', code: 2100 } };
const INVALID = { error: { message: 'Invalid Input Provided', code: 2001 } };
const reference = (type) => (id) => ({ id, type: `${type}_reference` });

/** Each shift stands for one escalation policy, which has its schedule at `level`. With no user, nobody is on call. */
function policies({ shifts }) {
  return shifts.map(({ schedule, services, level = 1, user }, index) => ({
    shift: { schedule, level, user },
    policy: {
      id: `PPOLICY${index}`,
      services: services.map(reference('service')),
      escalation_rules: Array.from({ length: level }, (_, rule) => ({
        targets: [reference('schedule')(rule + 1 === level ? schedule : 'PFRONT')],
      })),
    },
  }));
}

function oncalls(state, query) {
  const includes = query.getAll('include[]');
  return policies(state)
    .filter(({ shift }) => shift.user && fits(query, 'schedule_ids[]', shift.schedule))
    .map(({ shift: { user, level }, policy }) => ({
      user: includes.includes('users') ? user : { id: user.id, summary: user.summary },
      escalation_level: level,
      escalation_policy: includes.includes('escalation_policies') ? policy : reference('escalation_policy')(policy.id),
    }));
}

function fits(query, filter, value) {
  return !query.has(filter) || query.getAll(filter).includes(value);
}

/** They are given oldest first, which is also the order unless another is asked for. */
function incidents({ incidents: all }, query) {
  const found = all
    .filter(({ status, service }) => fits(query, 'statuses[]', status) && fits(query, 'service_ids[]', service))
    .filter(({ assignee, old }) => fits(query, 'user_ids[]', assignee) && (!old || query.get('date_range') === 'all'))
    .map(({ service, assignee, old, acknowledgedAt, responders = {}, ...fields }) => ({
      urgency: 'high',
      last_status_change_at: acknowledgedAt ?? (old ? '2029-06-01T00:00:00Z' : '2030-01-08T09:55:00Z'),
      service: reference('service')(service),
      assignments: assignee ? [{ assignee: reference('user')(assignee) }] : [],
      acknowledgements: acknowledgedAt ? [{ at: acknowledgedAt, acknowledger: reference('user')(assignee) }] : [],
      incidents_responders: Object.entries(responders).map(([id, state]) => ({ state, user: reference('user')(id) })),
      pending_actions: [],
      ...fields,
    }));
  return query.get('sort_by') === 'created_at:desc' ? found.reverse() : found;
}

/** A shift-based schedule is only under /v3, and names its users only when asked to. */
function schedule(state, id, isV3, query) {
  const used = policies(state).filter(({ shift }) => shift.schedule === id);
  if (used.length === 0 || isV3 !== state.shiftBased) return undefined;
  const users = [...state.members, ...used.flatMap(({ shift }) => shift.user?.id ?? [])];
  return {
    id,
    escalation_policies: used.map(({ policy }) => reference('escalation_policy')(policy.id)),
    ...((!isV3 || query.getAll('include[]').includes('users')) && { users: users.map(reference('user')) }),
  };
}

const LISTS = {
  oncalls,
  incidents,
  schedules: ({ shifts }) => [...new Set(shifts.map((shift) => shift.schedule))].map(reference('schedule')),
  escalation_policies: (state) => policies(state).map(({ policy }) => policy),
};

function answer(state, { pathname, searchParams: query }) {
  const [, v3, name, id] = /^(\/v3)?\/(\w+)(?:\/(\w+))?$/.exec(pathname) ?? [];
  if (state.forbidden.includes(name)) return [403, { error: { message: 'Access Denied', code: 2010 } }];
  if (id) {
    const [key, found] =
      name === 'schedules'
        ? ['schedule', schedule(state, id, Boolean(v3), query)]
        : ['escalation_policy', LISTS.escalation_policies(state).find((policy) => policy.id === id)];
    return found ? [200, { [key]: found }] : [404, NOT_FOUND];
  }
  if (!LISTS[name]) return [404, NOT_FOUND];
  const [limit, offset] = [Math.min(Number(query.get('limit') ?? 25), 100), Number(query.get('offset'))];
  if (limit + offset > 10_000) return [400, INVALID];
  const all = LISTS[name](state, query);
  const more = offset + limit < all.length;
  return [200, { [name]: all.slice(offset, offset + limit), limit, offset, more, total: null }];
}

export async function pagerDutyStandIn(data) {
  const state = {
    shifts: [],
    members: [],
    shiftBased: false,
    incidents: [],
    forbidden: [],
    outages: [],
    requests: [],
    ...data,
  };
  const server = createServer((request, response) => {
    const url = new URL(request.url, 'http://localhost');
    const send = (status, body, headers = {}) => response.writeHead(status, headers).end(JSON.stringify(body));
    state.requests.push(`${request.method} ${url.pathname}`);
    const outage = state.outages.shift();
    if (outage === 429)
      return send(429, { error: { message: 'Rate Limit Exceeded', code: 2020 } }, { 'ratelimit-reset': '20' });
    if (outage) return response.writeHead(outage, { 'content-type': 'text/html' }).end('<html>');
    if (request.headers.authorization !== `Token token=${TOKEN}`) return response.writeHead(401).end();
    return request.headers.accept.includes('version=2') ? send(...answer(state, url)) : send(404, NOT_FOUND);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return Object.assign(state, { url: `http://127.0.0.1:${server.address().port}` });
}
