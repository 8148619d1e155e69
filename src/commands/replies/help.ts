import { type App, fillExamples } from '../../app/app.ts';
import type { AppCatalog } from '../../catalog/catalog.ts';
import type { Drill } from '../../catalog/drill.ts';
import { drawableDrills } from '../../catalog/verified.ts';
import { type Apps, commandFor, verifyCommand } from '../../game/apps.ts';
import { columns } from '../../reply/columns.ts';
import { heading, list, note, output, type Part, type Reply, reply, text } from '../../reply/reply.ts';
import type { DrillCommand } from '../command.ts';
import { SHORT_FORMS } from '../short-forms.ts';
import { counted } from './counted.ts';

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

/** Says which apps there are. Nothing if there is only the built-in one. */
export function appsNote({ all, default: { app: usual } }: Apps): Part | undefined {
  const names = all.map(({ app }) => (app === usual ? `${app.name} (the default)` : app.name));
  return all.length > 1
    ? note(`The apps are ${names.join(', ')}. To pick one, put its name after \`/drill start\` or \`/drill list\`.`)
    : undefined;
}

export function drillList({ app, drills }: AppCatalog, apps: Apps): Reply {
  const drawable = drawableDrills(app, drills, false);
  const others = drills.length - drawable.length;
  const content = reply(
    drawable.length > 0 && output(drillTable(drawable)),
    drawable.length > 0 &&
      note(
        `${commandFor('start', app)} takes an id, a topic or a difficulty. A drill picked by its id counts as practice.`,
      ),
    (others > 0 || drawable.length === 0) &&
      note(
        `${drawable.length > 0 ? `${counted(others, 'more drill is', 'more drills are')} not` : 'No drill is'} known to show on ${app.title}. ${verifyCommand(app)} finds out which ones do.`,
      ),
    app === apps.default.app && app.isBuiltIn && appsNote(apps),
  );
  return { ...content, private: true };
}

export function helpReply(app: App, apps: Apps, commands: Map<string, DrillCommand>): Reply {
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
    app.isBuiltIn && appsNote(apps),
  );
  return { ...content, private: true };
}
