import { formatDuration } from '../common/clock.ts';
import { heading, list, type Player, type Reply, reply, type Span, text } from '../reply/reply.ts';
import type { Services } from './command.ts';
import { appsNote } from './replies/help.ts';
import { leaderboardReply } from './replies/leaderboard.ts';
import { describeSchedule } from './replies/schedule.ts';
import { statsReply } from './replies/stats.ts';

/** One person's overview. It names only channels that they have played in or are on call for, as others may be private. */
export async function homeReply({ game, store, clock }: Services, player: Player): Promise<Reply> {
  const schedules = store.schedules.all();
  const onCallFor = schedules.filter(
    ({ plan: { onCall } }) => onCall && 'rotation' in onCall && onCall.rotation.some(({ id }) => id === player.id),
  );
  const channels = new Set([...store.history.channelsOf(player.id), ...onCallFor.map(({ channel }) => channel)]);

  const running: Span[][] = [];
  for (const channel of channels) {
    const round = await game.currentRound(channel);
    if (typeof round !== 'string')
      running.push([
        { channel },
        ` was paged${round.app.isBuiltIn ? '' : ` about ${round.app.title}`} ${formatDuration(clock.now() - round.pagedAt)} ago.`,
      ]);
  }
  const gameDays = schedules
    .filter(({ channel, next }) => channels.has(channel) && next)
    .sort((a, b) => (a.next?.opensAt ?? 0) - (b.next?.opensAt ?? 0))
    .map((schedule): Span[] => [{ channel: schedule.channel }, ' ', ...describeSchedule(schedule, clock.now())]);

  return reply(
    heading('Now'),
    running.length > 0 ? list(running) : text('No round is running in your channels. Start one with `/drill start`.'),
    appsNote(game.apps),
    heading('Next game day'),
    gameDays.length > 0
      ? list(gameDays)
      : text('None in your channels. Add one with `/drill schedule tue 10:00-16:00`.'),
    heading('Your stats'),
    ...statsReply(player, store.standings.participations(player.id)).parts,
    ...leaderboardReply(store.standings, { teams: false, days: 30, now: clock.now() }).parts,
  );
}
