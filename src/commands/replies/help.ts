import { type App, fillExamples } from '../../app/app.ts';
import type { Drill } from '../../catalog/drill.ts';
import { columns } from '../../reply/columns.ts';
import { heading, list, note, output, type Reply, reply, text } from '../../reply/reply.ts';
import type { DrillCommand } from '../command.ts';
import { SHORT_FORMS } from '../short-forms.ts';

export function byTopic(drills: Drill[]): [string, Drill[]][] {
  const topics = [...new Set(drills.map(({ topic }) => topic))].sort();
  return topics.map((topic) => [topic, drills.filter((drill) => drill.topic === topic)]);
}

export function drillTable(drills: Drill[]): string {
  const rows = byTopic(drills).flatMap(([, ofTopic]) =>
    ofTopic.map(({ id, topic, difficulty, needs, title }) => [id, topic, difficulty, needs.join(), title]),
  );
  return columns([['ID', 'TOPIC', 'DIFFICULTY', 'NEEDS', 'CAUSE'], ...rows]);
}

export function drillList(drills: Drill[]): Reply {
  const advice = note(
    '`/drill start` takes an id, a topic or a difficulty. A drill picked by its id counts as practice.',
  );
  return { ...reply(output(drillTable(drills)), advice), private: true };
}

export function helpReply(app: App, commands: Map<string, DrillCommand>): Reply {
  const content = reply(
    heading('kubedrill'),
    list(
      [...commands].map(([name, { takes, does }]) => [
        { code: ['/drill', name, takes].filter(Boolean).join(' ') },
        ` ${does}`,
      ]),
    ),
    text(
      'Investigate with kubectl. Pipes into `grep`, `jq`, `tail` and similar tools work too. So do `;`, `&&`, `$(...)`, `explain`, `curl` and `dig`.',
    ),
    output([...SHORT_FORMS].map(([name, { example }]) => `/${name} ${fillExamples(example, app)}`).join('\n')),
  );
  return { ...content, private: true };
}
