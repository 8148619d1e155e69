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

/** The drills of one app. */
export function drillList(drills: Drill[]): Reply {
  const app = drills[0]?.app;
  const advice = 'takes an id, a topic or a difficulty. A drill picked by its id counts as practice.';
  return {
    ...reply(app && output(drillTable(drills)), app && note(`${commandFor('start', app)} ${advice}`)),
    private: true,
  };
}

/** The drills that a round on this app can draw, and how to get more. */
export function drawableList({ app, drills }: AppCatalog, apps: Apps): Reply {
  const drawable = drawableDrills(app, drills, false);
  const others = drills.length - drawable.length;
  const unknown = drawable.length > 0 ? `${counted(others, 'more drill is', 'more drills are')} not` : 'No drill is';
  const content = reply(
    ...drillList(drawable).parts,
    others > 0 && note(`${unknown} known to show on ${app.title}. ${verifyCommand(app)} finds out which ones do.`),
    app.isBuiltIn && appsNote(apps),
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
