import { isDeepStrictEqual } from 'node:util';
import { KubedrillError } from '../common/errors.ts';
import { TERMINAL_CHANNEL } from '../reply/chat.ts';
import { list, note, type Reply, reply, text } from '../reply/reply.ts';
import { replan } from '../schedule/calendar.ts';
import { onCallStatusOf } from '../schedule/on-call.ts';
import { readDates, readPlan } from '../schedule/parse/plan.ts';
import { Ambiguity } from '../schedule/parse/schedule-text.ts';
import type { Schedule } from '../store/schedules.ts';
import { requireAdmin } from './arguments.ts';
import type { Call, Handler } from './command.ts';
import { describeSchedule, scheduleReply } from './replies/schedule.ts';

const MAX_PER_CHANNEL = 10;
const CHANGE =
  /^(pause|resume|unpause|remove|delete|cancel|skip|unskip)\b\s*(?:#?(\d+)(?=\s|$)(?! +[a-z]{3}[a-z]*(?! \d)\b))?\s*(.*)$/is;

function listAll({ store, channel, clock }: Call): Reply {
  const schedules = store.schedules.inChannel(channel);
  const damaged = store.schedules.damaged().filter((each) => each.channel === channel);
  if (schedules.length + damaged.length === 0) {
    return reply(
      text('This channel has no game day. Add one: `/drill schedule tue 10:00-16:00 Europe/Berlin @oncall`'),
    );
  }
  return reply(
    schedules.length > 0 && list(schedules.map((each) => describeSchedule(each, clock.now()))),
    ...damaged.map(({ error }) => text(error.message)),
    note('Change one with `/drill schedule` and `pause N`, `resume N`, `skip N DATES`, `unskip N` or `remove N`.'),
  );
}

async function requireReachable({ directory, channel }: Call): Promise<void> {
  const obstacle = await directory.whyCannotPost?.(channel);
  if (obstacle)
    throw new KubedrillError(
      'refused',
      `Nothing is scheduled, because I could not page anyone here. ${obstacle} Then try again.`,
    );
}

async function add(call: Call): Promise<Reply> {
  const { store, game, clock, channel, player, directory, argument, mentions = {} } = call;
  const known = (name: string): ReturnType<typeof store.players.find> => store.players.find(name);
  const plan = await readPlan(argument, {
    directory,
    known,
    mentions,
    asker: player,
    apps: game.apps,
    now: clock.now(),
  });
  const onCallStatus =
    plan.onCall && 'pagerDuty' in plan.onCall ? await onCallStatusOf(plan.onCall.pagerDuty, call) : undefined;
  await requireReachable(call);
  const others = store.schedules.inChannel(channel);
  const duplicate = others.find((other) => isDeepStrictEqual(other.plan, JSON.parse(JSON.stringify(plan))));
  if (duplicate) return reply(text('That is already scheduled. ', ...describeSchedule(duplicate, clock.now())));
  if (others.length >= MAX_PER_CHANNEL)
    throw new KubedrillError('refused', `A channel can have ${MAX_PER_CHANNEL} schedules. Remove one first.`);
  return scheduleReply(
    replan({ channel, plan, createdBy: player.id, paused: false, turn: 0 }, call),
    clock.now(),
    onCallStatus,
  );
}

function pick({ store, channel }: Call, verb: string, number: string | undefined, rest: string): Schedule {
  const schedules = store.schedules.inChannel(channel);
  const [found, another] = schedules.filter(({ id }) => number === undefined || id === Number(number));
  if (!found)
    throw new KubedrillError(
      'usage',
      `This channel has no schedule${number ? ` ${number}` : ''}. \`/drill schedule list\` shows them.`,
    );
  if (!another) return found;
  throw new Ambiguity(
    'Which schedule?',
    schedules.map(({ id }) => ({ label: `Schedule ${id}`, text: `${verb} #${id} ${rest}`.trim() })),
  );
}

/** Finds a schedule whose channel the bot cannot post in. That channel may be gone, so any channel can remove it. */
async function unreachableSchedule(
  { store, directory }: Call,
  number: string | undefined,
): Promise<Schedule | undefined> {
  const found = store.schedules.all().find(({ id }) => id === Number(number));
  return found && found.channel !== TERMINAL_CHANNEL && (await directory.whyCannotPost?.(found.channel))
    ? found
    : undefined;
}

async function change(call: Call, verb: string, number: string | undefined, rest: string): Promise<Reply> {
  const { store, clock } = call;
  const removes = /remove|delete|cancel/.test(verb);
  if (/resume|unpause/.test(verb)) await requireReachable(call);
  const damaged = store.schedules
    .damaged()
    .find(({ id, channel }) => id === Number(number) && channel === call.channel);
  if (damaged) {
    if (!removes || rest) throw damaged.error;
    store.schedules.remove(damaged.id);
    return reply(text(`Schedule ${damaged.id} is removed.`));
  }
  const current = (removes && (await unreachableSchedule(call, number))) || pick(call, verb, number, rest);
  const { plan } = current;
  if (rest && verb !== 'skip')
    throw new KubedrillError('usage', `\`/drill schedule ${verb}\` takes only the schedule's number.`);
  if (removes) {
    store.schedules.remove(current.id);
    return reply(text(`Schedule ${current.id} is removed.`));
  }
  if (/pause|resume/.test(verb))
    return scheduleReply(replan({ ...current, paused: verb === 'pause' }, call), clock.now());
  try {
    const skip = verb === 'unskip' ? [] : [...plan.skip, ...readDates(rest, plan.zone, clock.now())];
    return scheduleReply(replan({ ...current, plan: { ...plan, skip } }, call), clock.now());
  } catch (error) {
    if (!(error instanceof Ambiguity)) throw error;
    throw new Ambiguity(
      error.message,
      error.answers.map((answer) => ({ ...answer, text: `skip #${current.id} ${answer.text}` })),
    );
  }
}

function question({ message, answers }: Ambiguity, { mentions }: Call): Reply {
  const choices = answers.map(({ label, text: words }) => ({ label, command: `/drill schedule ${words}`, mentions }));
  const lines = choices.map(({ command }) => [{ code: command }]);
  return reply(text(message), ...(choices.length > 0 ? [list(lines), { kind: 'buttons' as const, choices }] : []));
}

export const schedule: Handler = async (call) => {
  if (/^(list|ls|show|help)?$/i.test(call.argument)) return listAll(call);
  requireAdmin(call, 'change schedules');
  const [, verb, number, rest = ''] = CHANGE.exec(call.argument) ?? [];
  try {
    return verb ? await change(call, verb.toLowerCase(), number, rest) : await add(call);
  } catch (error) {
    if (error instanceof Ambiguity) return question(error, call);
    throw error;
  }
};
