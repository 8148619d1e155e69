import { expect, test } from 'vitest';
import { PagerDuty } from '../../src/schedule/pagerduty.ts';
import { manualClock } from '../support/clock.ts';
import { testGame } from '../support/game.ts';
import { pagerDutyStandIn, TOKEN } from './pagerduty-stand-in.ts';

const shift = (id, summary, email, services = ['PSHOP']) => ({
  schedule: 'PABC123',
  user: { id, summary, email },
  services,
});
const DANA = shift('PDANA', 'Dana', 'dana@shop.example');

async function client(data, token = TOKEN) {
  const server = await pagerDutyStandIn({ shifts: [DANA], ...data });
  const waits = [];
  const clock = { now: () => Date.parse('2030-01-08T10:00Z'), sleep: async (ms) => void waits.push(ms) };
  return { server, waits, pagerDuty: new PagerDuty(token, server.url, clock) };
}

async function due(data) {
  const { server, pagerDuty } = await client(data);
  const table = testGame({ clock: manualClock('2030-01-08T10:00Z'), pagerDuty });
  const answer = await table.say('schedule tue 10:00 UTC https://shop.pagerduty.com/schedules#PABC123');
  return { ...table, server, answer };
}

test('the page mentions who is on call, by name where the chat does not know them, and nothing is written', async () => {
  const { answer, scheduler, posted, server } = await due({
    shifts: [DANA, DANA, shift('PELI', 'Eli Contractor', 'eli@other.example')],
  });
  expect(answer).toContain('On call now: Dana, Eli Contractor.');
  await scheduler.tick();
  expect(posted[0]).toContain('dana, Eli Contractor, you are on call');
  expect(server.requests.filter((request) => !request.startsWith('GET '))).toEqual([]);
});

test.each([
  ['on its service', { status: 'acknowledged', service: 'PSHOP', assignee: 'POTHER' }],
  ['assigned to the person on call', { status: 'triggered', service: 'PELSE', assignee: 'PDANA' }],
  ['that is months old', { status: 'triggered', service: 'PSHOP', old: true }],
])('the drill waits while an incident %s is open', async (_, fields) => {
  const incident = { incident_number: 7, ...fields };
  const unrelated = { incident_number: 8, status: 'triggered', service: 'PELSE', assignee: 'POTHER' };
  const { scheduler, clock, posted } = await due({ incidents: [unrelated, incident] });
  await scheduler.tick();
  expect(posted).toEqual([]);
  incident.status = 'resolved';
  clock.advance(60);
  await scheduler.tick();
  expect(posted).toEqual([expect.stringContaining('DRILL')]);
});

test.each([
  [
    'PagerDuty incident 7 was open.',
    (server) => server.incidents.push({ incident_number: 7, status: 'triggered', service: 'PSHOP' }),
  ],
  ['PagerDuty refused (503).', (server) => server.outages.push(503, 503, 503)],
])('a game day that never got its turn says why: %s', async (reason, cause) => {
  const { scheduler, clock, posted, server } = await due();
  cause(server);
  await scheduler.tick();
  clock.advance(31 * 60);
  await scheduler.tick();
  expect(posted).toEqual([expect.stringContaining(`was skipped. ${reason}`)]);
});

const NOBODY = { ...DANA, user: undefined };
const THIRD = { ...DANA, level: 3 };
const acknowledged = (assignee, at = '09:50') => ({
  status: 'acknowledged',
  assignee,
  acknowledgedAt: `2030-01-08T${at}Z`,
});

test.each([
  ['nobody is on call', true, NOBODY, {}],
  ['nobody is on call, and it is low-urgency', false, NOBODY, { urgency: 'low' }],
  ['nobody is on call at level 3, and another team has it', false, { ...NOBODY, level: 3 }, acknowledged('POTHER')],
  ['the plan has no urgencies', true, DANA, { urgency: undefined }],
  ['it is old and low-urgency, at level 3', false, THIRD, { urgency: 'low', old: true }],
  ['it is low-urgency, and waits for the person on call', false, DANA, { urgency: 'low', assignee: 'PDANA' }],
  ['it is low-urgency, and they have just taken it', true, DANA, { urgency: 'low', ...acknowledged('PDANA') }],
  ['it is low-urgency, and they took it hours ago', false, DANA, { urgency: 'low', ...acknowledged('PDANA', '06:00') }],
  ['it may escalate to level 3', true, THIRD, {}],
  ['it is old, and still escalates', true, THIRD, { old: true, pending_actions: [{ type: 'escalate' }] }],
  ['it is old, and stopped short of level 3', false, THIRD, { old: true }],
  ['it has reached level 3', true, THIRD, { old: true, assignee: 'PDANA' }],
  ['another team has it, before level 3', false, THIRD, acknowledged('POTHER')],
  ['a teammate has it, before level 3', true, THIRD, acknowledged('PMATE')],
  ['a teammate has it, for another team', false, DANA, { service: 'PELSE', ...acknowledged('PMATE') }],
  ['the person on call is a responder', true, DANA, { service: 'PELSE', responders: { PDANA: 'joined' } }],
  ['the person on call declined to respond', false, DANA, { service: 'PELSE', responders: { PDANA: 'declined' } }],
])('an open incident where %s holds up a game day: %s', async (_, holds, place, fields) => {
  const incidents = [{ incident_number: 7, status: 'triggered', service: 'PSHOP', assignee: 'POTHER', ...fields }];
  for (const shiftBased of [false, true]) {
    const { pagerDuty } = await client({ shifts: [place], members: ['PMATE'], incidents, shiftBased });
    expect((await pagerDuty.onCallStatus('PABC123')).openIncident).toBe(holds ? 7 : undefined);
  }
});

test('a real incident is found behind hundreds that can wait', async () => {
  const incident = (urgency, number) => ({ incident_number: number, status: 'triggered', service: 'PSHOP', urgency });
  const incidents = [incident('high', 1), ...Array.from({ length: 250 }, (_, n) => incident('low', n + 2))];
  const { pagerDuty } = await client({ incidents });
  expect((await pagerDuty.onCallStatus('PABC123')).openIncident).toBe(1);
});

test('a schedule that PagerDuty does not have is refused', async () => {
  const { answer, query } = await due({ shifts: [] });
  expect(answer).toContain('PagerDuty has no schedule PABC123');
  expect(query('SELECT * FROM schedules')).toEqual([]);
});

test.each(['oncalls', 'incidents', 'schedules', 'escalation_policies'])(
  'the check finds a token that may not read %s',
  async (name) => {
    const { pagerDuty } = await client({ forbidden: [name] });
    await expect(pagerDuty.check()).rejects.toThrow('PagerDuty refused (403, Access Denied)');
  },
);

test('every page of a long list is read', async () => {
  const shifts = Array.from({ length: 250 }, (_, n) => shift('PDANA', 'Dana', undefined, [`PS${n}`]));
  const { pagerDuty } = await client({
    shifts,
    incidents: [{ incident_number: 9, status: 'triggered', service: 'PS249' }],
  });
  expect(await pagerDuty.onCallStatus('PABC123')).toEqual({ people: [{ name: 'Dana' }], openIncident: 9 });
});

test('a rate limit is waited out for as long as it says, and a server error is tried again', async () => {
  const { pagerDuty, waits } = await client({ outages: [429, 500] });
  expect((await pagerDuty.onCallStatus('PABC123')).people).toHaveLength(1);
  expect(waits).toEqual([20_000, 2000]);
});

test('a wrong token is not tried again, and is not repeated', async () => {
  const { pagerDuty, server } = await client({}, 'revoked');
  await expect(pagerDuty.check()).rejects.toThrow(/^PagerDuty refused \(401\)\. Check PAGERDUTY_TOKEN/);
  expect(server.requests).toHaveLength(1);
});

test('a web page with 403 in place of PagerDuty names a proxy or a firewall, and not the token', async () => {
  const { pagerDuty, server } = await client({ outages: [403] });
  await expect(pagerDuty.check()).rejects.toThrow(
    /^A web page answered in place of PagerDuty \(403\)\. A proxy or a firewall may block it\.$/,
  );
  expect(server.requests).toHaveLength(1);
});
