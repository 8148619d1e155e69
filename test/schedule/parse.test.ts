import { expect, test } from 'vitest';
import { manualClock } from '../support/clock.ts';
import { testGame } from '../support/game.ts';

/** A Monday. Alice's zone is Europe/Berlin, and Bob has none. */
const table = (options = {}) => testGame({ clock: manualClock('2030-01-07T06:00Z'), ...options });

test('the reply says back what was understood, and the next window', async () => {
  expect(await table().say('/drill schedule tue 10:00-16:00 Europe/Berlin @oncall')).toBe(
    'Schedule 1: a round every Tuesday, at a secret time between 10:00 and 16:00, Europe/Berlin time. It pages @oncall. ' +
      'Next window: Tuesday 8 January 2030, 10:00-16:00.\n',
  );
});

test.each([
  ['Tuesday 2pm', 'every Tuesday at 14:00, Europe/Berlin time', 'Next: Tuesday 8 January 2030, 14:00.'],
  ['every Thurs at 9:30 a.m.', 'every Thursday at 09:30'],
  ['2 PM on fridays', 'every Friday at 14:00'],
  ['wed noon', 'every Wednesday at 12:00'],
  ['wed 12am', 'every Wednesday at 00:00'],
  ['wed 14h30', 'every Wednesday at 14:30'],
  ['wed 14.30', 'every Wednesday at 14:30'],
  ['wed 0900-1700', 'between 09:00 and 17:00'],
  ['wed 10-16', 'between 10:00 and 16:00'],
  ['wed 10:00–16:00', 'between 10:00 and 16:00'],
  ['wed 10:00 – 16:00', 'between 10:00 and 16:00'],
  ['wed 2-4pm', 'between 14:00 and 16:00'],
  ['wed 11-1pm', 'between 11:00 and 13:00'],
  ['wed 9am to 5', 'between 09:00 and 17:00'],
  ['wed between 10am and 4pm', 'between 10:00 and 16:00'],
  ['fri 22:00-02:00', 'between 22:00 and 02:00 the next day'],
  ['sun-thu 10:00-16:00', 'every Sunday, Monday, Tuesday, Wednesday and Thursday,', 'Next window: Monday 7 January'],
  ['fri to mon 10:00', 'every Friday, Saturday, Sunday and Monday at'],
  ['tue,thu 10:00', 'every Tuesday and Thursday at'],
  ['mon/wed/fri 10:00', 'every Monday, Wednesday and Friday at'],
  [
    'weekdays 10-16 once a week',
    'once a week, on Monday, Tuesday, Wednesday, Thursday or Friday',
    '7 January 2030 to Friday 11',
  ],
  ['tue 10:00 america/new_york', 'America/New_York time'],
  ['tue 10:00 New York', 'America/New_York time'],
  ['tue 10:00 Asia/Kolkata', 'Asia/Kolkata time'],
  ['tue 10:00 PST', 'America/Los_Angeles time'],
  ['tue 10:00 utc', 'UTC time'],
  ['tue 10:00 UTC+5:45', 'UTC+5:45 time'],
  ['tue 10:00 GMT-3', 'UTC-3 time'],
  ['0 10 * * 2', 'at cron "0 10 * * 2"', 'Next: Tuesday 8 January 2030, 10:00.'],
  ['cron "30 9 * * MON-FRI" UTC', 'at cron "30 9 * * MON-FRI"', 'Next: Monday 7 January 2030, 09:30.'],
  ['cron 0 10 * * 2#1 hard', 'Next: Tuesday 5 February 2030', '(hard)'],
  ['*/30 * * * *', 'Next: Monday 7 January 2030, 07:00.'],
  ['cron "H 10 * * 2"', 'Next: Tuesday 8 January 2030, 10:'],
  ['H(0-9) H(14-14) * * tue @oncall', 'Next: Tuesday 8 January 2030, 14:0', 'It pages @oncall'],
  ['0 10 L * *', 'Next: Thursday 31 January 2030, 10:00.'],
  ['0 10 ? * 5L hard', 'Next: Friday 25 January 2030, 10:00.'],
  ['0 10 * * 7', 'Next: Sunday 13 January 2030, 10:00.'],
  ['0 10 29 2 *', 'Next: Sunday 29 February 2032, 10:00.'],
  ['cron "@weekly"', 'at cron "0 0 * * 0"'],
  ['@daily @oncall', 'at cron "0 0 * * *"', 'It pages @oncall'],
  ['tue 10:00 <!subteam^S9|@weekly>', 'It pages @weekly.'],
  ['cron "CRON_TZ=Asia/Tokyo 0 10 * * 2"', 'at cron "0 10 * * 2", Asia/Tokyo time'],
  ['* * * * * skip 2030-01-07 to 2030-12-31', 'Next: Wednesday 1 January 2031, 00:00.'],
  ['tue 10:00 Probes hard', '(probes, hard)'],
  ['tue 10:00 <@U1|dana> <@U2|eli>', 'It pages dana, eli in turn.'],
  ['tue 10:00 @me', 'It pages alice.'],
  ['tue 10:00 <!subteam^S9|@sre>', 'It pages @sre.'],
  ['tue 10:00 skip 2030-01-08', 'skips 2030-01-08', 'Next: Tuesday 15 January'],
  [
    'tue 10:00 except jan 8 to jan 20, 24 dec',
    'skips 2030-01-08 to 2030-01-20, 2030-12-24',
    'Next: Tuesday 22 January',
  ],
  ['tue 10:00 skip dec 24 - jan 2', 'skips 2030-12-24 to 2031-01-02'],
  ['tue 10:00 skip 24/12', 'skips 2030-12-24'],
])('%s', async (line, ...expected) => {
  const answer = await table().say(`schedule ${line}`);
  for (const words of expected) expect(answer).toContain(words);
});

test.each([
  ['tue 2', 'Does "2" mean 14:00 or 02:00?', 'tue 14:00'],
  ['tue 2:30', 'Does "2:30" mean 14:30 or 02:30?', 'tue 14:30'],
  ['tue 9-5', 'Does "9-5" mean 09:00-17:00 or 09:00-05:00?', 'tue 09:00-17:00'],
  ['tue 2-4', 'mean 14:00-16:00 or 02:00-04:00?', 'tue 14:00-16:00'],
  ['t 10:00', 'Does "t" mean Tuesday or Thursday?', 'Tuesday 10:00'],
  ['tue 10:00 IST', 'Which "IST" do you mean?', 'tue 10:00 Asia/Kolkata'],
  ['tue 10:00 skip 3/4', 'Which date is "3/4"?', 'tue 10:00 skip 2030-04-03'],
  ['tue', 'At what time?', 'tue 10:00-16:00'],
])('%s gets a question, whose first answer works', async (line, question, first) => {
  const { say, query } = table();
  const answer = await say(`schedule ${line}`);
  expect(answer).toContain(question);
  expect(/`schedule (.*)`/.exec(answer)[1]).toBe(first);
  expect(query('SELECT * FROM schedules')).toEqual([]);
  expect(await say(`schedule ${first}`)).toContain('Schedule 1:');
});

test.each([
  ['10:00', 'On which days?'],
  ['tuseday 10:00', 'Did you mean "Tuesday"?'],
  ['tue 25:00', '"25:00" is not a time of day'],
  ['tue 13pm', 'is not a time of day'],
  ['tue 10:00-10:00', 'is empty'],
  ['tue 10:00 fri 15:00', 'one time or window'],
  ['tue 10:00 Europe/Berlim', 'Did you mean "Europe/Berlin"?'],
  ['tue 10:00 UTC Europe/Paris', 'more than one time zone'],
  ['tue 10:00 image-tag', 'everyone knows the answer'],
  ['tue 10:00 skip 2030-02-30', 'no such date'],
  ['tue 10:00 skip 2029-12-24', 'in the past'],
  ['weekdays except friday 10:00', 'Only dates can be skipped'],
  ['tue 10:00 @nobody', 'cannot find the person or user group @nobody'],
  ['tue 10:00 @oncall <@U1>', 'not a mix'],
  ['tue 10:00 <!channel>', 'Name who is on call'],
  ['tue 10:00 pagerduty:PABC123', 'needs PAGERDUTY_TOKEN'],
  ['0 0 10 * * 2', 'five fields'],
  ['cron "61 10 * * 2"', 'not a usable cron expression'],
  ['0 10 * 2 1#5', 'no time in the next five years'],
  ['0 10 31 4,6 *', 'not a usable cron expression'],
  ['0 10 15W * *', 'not a usable cron expression'],
  ['cron "0 10 * * L"', 'not a usable cron expression'],
  ['cron "*/0 10 * * 2"', 'not a usable cron expression'],
  ['cron "@reboot"', 'five fields'],
  ['cron "0 10 * * 2" cron "0 15 * * 4"', 'one cron expression'],
  ['0 10 30 2 *', 'not a usable cron expression'],
])('%s is refused with its cause', async (line, cause) => {
  const { say, query } = table();
  expect(await say(`schedule ${line}`)).toContain(cause);
  expect(query('SELECT * FROM schedules')).toEqual([]);
});

test('someone whose zone is unknown is asked for it', async () => {
  expect(await table().say('schedule tue 10:00', { as: 'bob' })).toContain('In which time zone?');
});

test('schedules are listed, skipped, paused, resumed and removed, each in its own channel', async () => {
  const { say } = table();
  await say('schedule tue 10:00');
  expect(await say('schedule tue 10:00')).toContain('already scheduled');
  expect(await say('schedule skip 8 jan')).toContain('Next: Tuesday 15 January');
  await say('schedule fri 15:00');
  expect(await say('schedule pause')).toMatch(/Which schedule\?.*pause #1.*pause #2/s);
  expect(await say('schedule skip 1 jan 15')).toContain('Next: Tuesday 22 January');
  expect(await say('schedule unskip 1')).toContain('Next: Tuesday 8 January');
  expect(await say('schedule pause #2')).toContain('Paused.');
  expect(await say('schedule list')).toMatch(/Schedule 1: .*Next.*\n.*Schedule 2: .*Paused/);
  expect(await say('schedule resume 2')).toContain('Next: Friday 11 January');
  expect(await say('schedule remove 1', { channel: 'C2' })).toContain('no schedule 1');
  expect(await say('schedule remove 1')).toContain('removed');
  expect(await say('schedule')).not.toContain('Tuesday');
});

test('where there are admins, others may look but not change', async () => {
  const { say } = table({ admins: ['alice'] });
  await say('schedule tue 10:00');
  for (const line of ['schedule wed 10:00 UTC', 'schedule pause', 'schedule remove 1', 'digest off']) {
    expect(await say(line, { as: 'bob' })).toContain('Only someone in KUBEDRILL_ADMINS');
  }
  expect(await say('schedule list', { as: 'bob' })).toContain('Next: Tuesday');
});

test('a damaged schedule is listed, and can be removed but not changed', async () => {
  const { database, say } = table();
  database.exec("INSERT INTO schedules (channel, plan) VALUES ('C1', '{')");
  expect(await say('schedule')).toContain('Schedule 1 is damaged');
  expect(await say('schedule pause 1')).toContain('Schedule 1 is damaged');
  expect(await say('schedule remove 1', { channel: 'C2' })).toContain('no schedule 1');
  expect(await say('schedule remove 1')).toContain('Schedule 1 is removed');
  expect(await say('schedule')).toContain('no game day');
});
