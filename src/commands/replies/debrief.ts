import { chartOf } from '../../game/debrief.ts';
import { beforeDiagnosis } from '../../game/score.ts';
import { heading, link, list, note, output, type Part, type Reply, reply, type Span, text } from '../../reply/reply.ts';
import type { Lesson, RoundRecord } from '../../store/round-record.ts';
import { onApp } from './app-name.ts';
import { counted } from './counted.ts';
import { toMarkdown } from './markdown.ts';
import { resultOf } from './points.ts';
import { timeline } from './timeline.ts';

const IN_CHAT = { lines: 25, width: 80 };
const IN_FULL = { lines: Number.POSITIVE_INFINITY, width: Number.POSITIVE_INFINITY };

export function describeCause(title: string, victim: string | null | undefined): Span {
  return { strong: victim ? `${title} (${victim})` : title };
}

function asTyped(lines: string[]): Part {
  const restore = /^\/?(?:drill )?(?=restore )/;
  return output(
    lines.map((line) => (restore.test(line) ? line.replace(restore, '/drill ') : `kubectl ${line}`)).join('\n'),
  );
}

function evidenceSummary(round: RoundRecord): Part {
  const commands = beforeDiagnosis(round).filter(({ kind }) => kind === 'command');
  const found = commands.reduce((sum, { evidence = 0 }) => sum + evidence, 0);
  const { trail, clues } = round.lesson;
  const yours = `You ran ${counted(commands.length, 'command')} and found ${found} of ${counted(clues, 'piece')} of evidence.`;
  return text(
    { strong: 'The shortest investigation. ' },
    `${yours} It can be done with ${counted(trail.length, 'command')}:`,
  );
}

function redHerrings({ redHerrings: all = [] }: Lesson): Part[] {
  if (all.length === 0) return [];
  return [text({ strong: 'Red herrings. ' }, 'These could have misled you:'), list(all.map((each) => [each]))];
}

function debriefParts(round: RoundRecord, limits: typeof IN_CHAT): Part[] {
  const { lesson, victim } = round;
  const chart = chartOf(round);
  return reply(
    text('The cause: ', describeCause(lesson.title, victim), '.'),
    ...resultOf(round),
    text({ strong: 'What happened. ' }, lesson.mechanism),
    chart && { kind: 'chart', chart },
    text({ strong: 'Timeline' }),
    output(timeline(round, limits)),
    evidenceSummary(round),
    asTyped(lesson.trail),
    text({ strong: 'The fix. ' }, lesson.remedy),
    lesson.fix.length > 0 && asTyped(lesson.fix),
    text({ strong: 'What misleads people. ' }, lesson.trap),
    ...redHerrings(lesson),
    text({ strong: 'Prevention. ' }, lesson.prevention),
    text({ strong: 'An alert that would catch it' }),
    output(lesson.alert),
    !!lesson.postmortem && text({ strong: 'The real incident. ' }, 'Its postmortem is at ', link(lesson.postmortem)),
  ).parts;
}

export function debriefReply(round: RoundRecord): Reply {
  return reply(
    heading(`Debrief: ${round.drill}${onApp(round)}`),
    ...debriefParts(round, IN_CHAT),
    note(`\`/drill debrief ${round.id} markdown\` exports this as a postmortem.`),
  );
}

export function postmortem(round: RoundRecord): string {
  const { id, drill, topic, difficulty, sandbox, pagedAt, lesson } = round;
  const when = new Date(pagedAt).toISOString().replace(/T(\d\d:\d\d).*/, ' at $1 UTC');
  const where = sandbox ? `live in ${sandbox}` : 'on a recording';
  return toMarkdown([
    heading(`Postmortem of a drill${onApp(round)}: ${lesson.title}`),
    text(`Round ${id}, paged on ${when}, ${where}. The drill is `, { code: drill }, ` (${topic}, ${difficulty}).`),
    ...debriefParts(round, IN_FULL),
  ]);
}
