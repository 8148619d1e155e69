import type { DrillCommand } from './command.ts';
import { dispute } from './dispute.ts';
import { graph } from './graph.ts';
import { debrief, digest, exportRounds, history, leaderboard, stats } from './history-commands.ts';
import { privacy } from './privacy.ts';
import { doctorReply } from './replies/doctor.ts';
import { helpReply } from './replies/help.ts';
import { acknowledge, diagnose, ending, hint, listDrills, restore, start, status } from './round-commands.ts';

const COMMANDS: Record<string, DrillCommand> = {
  start: {
    takes: '[APP] [ID|TOPIC|DIFFICULTY] [recording]',
    does: 'Break something in secret, then page the team',
    private: true,
    run: start,
  },
  ack: { does: 'Acknowledge the page', run: acknowledge },
  status: { does: 'Show the time, the hints so far, and what is still wrong', run: status },
  graph: {
    takes: '[PANEL] [COMPONENT]',
    does: 'Requests, errors, latency, restarts, memory or cpu over time. Also /kgraph',
    run: graph,
  },
  diagnose: { takes: '[TEXT]', does: 'Name the cause in your own words, or pick one', run: diagnose },
  hint: { does: 'Get the next of three hints. Each one costs points', run: hint },
  restore: { takes: 'KIND/NAME', does: "After the diagnosis: apply an object's manifest again", run: restore },
  giveup: { does: 'End the round and read the debrief', run: ending('gave-up') },
  abort: { does: 'Stop the round now, even before the page', run: ending('aborted') },
  dispute: { takes: '[REASON]', does: 'Challenge a verdict. Admins: list, accept N, reject N', run: dispute },
  list: { takes: '[APP]', does: 'All drills, by topic', private: true, run: listDrills },
  leaderboard: { takes: '[week|month|all] [teams]', does: 'Who has the most points', run: leaderboard },
  stats: { takes: '[@USER]', does: "A player's results, trend, and strong and weak topics", run: stats },
  history: { does: "This channel's latest rounds", run: history },
  debrief: { takes: '[N] [markdown]', does: 'Show a debrief again, or export it as a postmortem', run: debrief },
  export: { does: "This channel's rounds as CSV", run: exportRounds },
  digest: { takes: '[on|off]', does: 'A summary of the last seven days, also posted each Monday', run: digest },
  schedule: {
    takes: '[DAYS TIMES ZONE APP @ONCALL]',
    does: 'Weekly game days. Also list, pause, resume, skip, remove',
    // Its date libraries would double the time that a game takes to start.
    run: async (call) => (await import('./schedule.ts')).schedule(call),
  },
  privacy: {
    takes: '[leave|join|forget]',
    does: 'Leave the leaderboard, or remove your data',
    private: true,
    run: privacy,
  },
  doctor: {
    does: 'Check the setup',
    private: true,
    run: async ({ runDoctor, channel, game }) => doctorReply(await runDoctor(channel), game.drills),
  },
  help: {
    does: 'This list',
    private: true,
    run: async ({ game, channel }) => helpReply(game.appIn(channel).app, game.apps, drillCommands),
  },
};

/** What may follow `/drill`, in the order in which help shows it. */
export const drillCommands: Map<string, DrillCommand> = new Map(Object.entries(COMMANDS));
