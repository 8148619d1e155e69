import { DAY } from '../common/clock.ts';
import { KubedrillError } from '../common/errors.ts';
import { type Player, reply, text } from '../reply/reply.ts';
import { parseKeywords, requireAdmin } from './arguments.ts';
import type { Call, Handler } from './command.ts';
import { debriefReply, postmortem } from './replies/debrief.ts';
import { digestReply } from './replies/digest.ts';
import { historyReply } from './replies/history.ts';
import { leaderboardReply } from './replies/leaderboard.ts';
import { statsReply } from './replies/stats.ts';

const HISTORY_LENGTH = 15;

export const leaderboard: Handler = async ({ store, clock, argument }) => {
  const words = parseKeywords('leaderboard', argument, ['week', 'month', 'all', 'teams']);
  const days = words.includes('week') ? 7 : words.includes('month') ? 30 : undefined;
  return leaderboardReply(store.standings, { teams: words.includes('teams'), days, now: clock.now() });
};

function subjectOf({ store, player, argument, mentions }: Call): Player {
  const mention = mentions?.[/^@[\w.-]*\w/.exec(argument)?.[0] ?? ''];
  const wanted = mention && 'player' in mention ? mention.player.id : argument.replace(/^@/, '');
  if (['', 'me', player.id, player.name].includes(wanted)) return player;
  const found = store.players.find(wanted);
  // The same words either way, so that leaving the board is itself private.
  if (!found || found.hidden) throw new KubedrillError('refused', 'That person has no public stats.');
  return found;
}

export const stats: Handler = async (call) => {
  const subject = subjectOf(call);
  const content = statsReply(subject, call.store.standings.participations(subject.id));
  return { ...content, private: !!call.store.players.find(subject.id)?.hidden };
};

export const exportRounds: Handler = async ({ store, channel, argument }) => {
  parseKeywords('export', argument, ['csv']);
  const { roundsCsv } = await import('./replies/csv.ts');
  return reply({
    kind: 'file',
    name: 'kubedrill-rounds.csv',
    content: roundsCsv(store.history.inChannel(channel).toReversed()),
  });
};

export const history: Handler = async (call) =>
  parseKeywords('history', call.argument, ['csv']).length > 0
    ? exportRounds(call)
    : historyReply(call.store.history.inChannel(call.channel, { limit: HISTORY_LENGTH }));

export const debrief: Handler = async ({ store, channel, argument }) => {
  const [numbered = '', number] = /#?(\d+)/.exec(argument) ?? [];
  const asFile =
    parseKeywords('debrief', argument.replace(numbered, ''), ['markdown', 'md', 'export', 'postmortem']).length > 0;
  const id = number ? Number(number) : store.history.inChannel(channel, { limit: 1 })[0]?.id;
  const round = id === undefined ? undefined : store.rounds.load(id);
  if (round?.channel !== channel || round.endedAt === null) {
    const lack = number
      ? `No round ${number} has ended in this channel. \`/drill history\` lists them.`
      : 'No round has ended here yet.';
    throw new KubedrillError('refused', lack);
  }
  return asFile
    ? reply({ kind: 'file', name: `postmortem-${round.id}.md`, content: postmortem(round) })
    : debriefReply(round);
};

export const digest: Handler = async (call) => {
  const { store, clock, channel, argument } = call;
  const [setting] = parseKeywords('digest', argument, ['on', 'off']);
  if (!setting) return digestReply(store.history.inChannel(channel, { since: clock.now() - 7 * DAY }));
  requireAdmin(call, 'turn the digest on or off');
  store.digests.setWanted(channel, setting === 'on');
  return reply(text(`The Monday digest is ${setting} for this channel.`));
};
