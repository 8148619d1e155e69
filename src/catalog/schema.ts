import * as z from 'zod';
import { type App, componentNames, SYMPTOMS } from '../app/app.ts';
import { regularExpression } from '../common/yaml-file.ts';
import {
  type Check,
  DIFFICULTIES,
  DRILL_FORMAT,
  type Drill,
  MAX_SLEEP_SECONDS,
  NEEDS,
  RELEASES,
  sleepSeconds,
} from './drill.ts';

const prose = z.string().trim().min(1);
const slug = (maxLength: number): z.ZodString =>
  z
    .string()
    .regex(/^[a-z][a-z0-9]*(-[a-z0-9]+)*$/, 'must be lower-case words joined by hyphens, such as "image-tag"')
    .max(maxLength);

const pattern = regularExpression.min(1);

const checkFields = {
  run: prose.describe('A kubectl command that a player could type.'),
  shows: pattern.optional().describe('A regular expression that the output must match.'),
  lacks: pattern.optional().describe('A regular expression that the output must not match.'),
};
const expectsSomething = ({ shows, lacks }: Check): boolean => shows !== undefined || lacks !== undefined;
const check = z.strictObject(checkFields).refine(expectsSomething, 'needs "shows" or "lacks"');
const afterFixCheck = z
  .strictObject({ ...checkFields, otherwise: prose.describe('What to tell the team while the check fails.') })
  .refine(expectsSomething, 'needs "shows" or "lacks"');

const link = z
  .string()
  .max(2000)
  .refine(
    (text) => /^https?:\/\/[^\s<>|]+$/i.test(text) && URL.canParse(text),
    'must be an http or https link, with no spaces',
  );

function isShortSleep(line: string): boolean {
  const seconds = sleepSeconds(line) ?? 0;
  return seconds >= 1 && seconds <= MAX_SLEEP_SECONDS;
}

const injectLine = prose.refine(
  (line) => !/^sleep\b/.test(line) || isShortSleep(line),
  `"sleep" takes a whole number of seconds from 1 to ${MAX_SLEEP_SECONDS}, such as "sleep 30"`,
);

/** The fields that name no app and no component. */
export const drillFields = z.strictObject({
  format: z
    .literal(DRILL_FORMAT, `this release reads format ${DRILL_FORMAT}; a newer format needs a newer kubedrill`)
    .optional()
    .describe('The version of the drill format.'),
  id: slug(40).describe('The name in commands and scores.'),
  title: prose.max(70).describe('The cause in a few words, without the component.'),
  topic: slug(30).describe('Groups drills in lists and statistics.'),
  difficulty: z.enum(DIFFICULTIES).describe('Sets the points and the par time.'),
  needs: z.array(z.enum(NEEDS)).min(1).default(['ns']).describe('What the cluster must offer.'),
  page: z
    .enum([...SYMPTOMS, 'any'])
    .describe(
      'What customers see. It is checked against the traffic before the page. With "any", the bot measures it.',
    ),
  pageText: prose
    .max(500)
    .optional()
    .describe("The text of the page, in place of the app's own. It must not give the cause away."),
  postmortem: link.optional().describe('A link to the postmortem that the drill comes from. The debrief shows it.'),
  release: z.enum(RELEASES).optional().describe("How a change to the victim's pod template reaches its pods."),
  noise: z
    .boolean()
    .optional()
    .describe('Whether the app has a history and gets harmless changes. The default is yes, if its lines allow.'),
  inject: z.array(injectLine).describe('The kubectl commands that cause the fault. "sleep N" waits N seconds.'),
  evidence: z
    .array(check)
    .min(1)
    .describe('The fewest commands that show the cause. The page is sent only when all of these checks pass.'),
  recordSeconds: z
    .int()
    .min(1)
    .max(300)
    .optional()
    .describe('How long the fault runs on before it is recorded, so that its shape shows in a graph.'),
  fix: z.array(prose).default([]).describe('One way to fix it, as a player types it. Empty if it recovers by itself.'),
  mended: z.array(afterFixCheck).default([]).describe('What must be true after a fix, in addition to a healthy app.'),
  says: z.array(prose).min(1).describe('Ways to say the cause, from which the judge learns it.'),
  hints: z.array(prose).length(3).describe('From a small hint to nearly the answer.'),
  debrief: z.strictObject({
    mechanism: prose.describe('What happened, and why it looks as it does.'),
    fix: prose.describe('How to fix it.'),
    trap: prose.describe('What misleads people in production.'),
    prevention: prose.describe('How to keep it from happening.'),
    alert: prose.describe('A PromQL expression that would catch it.'),
  }),
});

export type WrittenDrill = Omit<Drill, 'app' | 'folder' | 'isShipped'> & { app?: string | undefined };

function drillSchema(component: z.ZodType<string>): z.ZodType<WrittenDrill> {
  return drillFields
    .extend({
      app: prose.optional().describe('The name of the app that it breaks. The default is the shop.'),
      victims: z
        .array(component)
        .describe(
          'The components that it can break. One is picked and replaces {victim}. Empty if no component is at fault.',
        ),
      involves: z.array(component).default([]).describe('Other components that a right answer may name.'),
    })
    .refine((drill) => drill.victims.length > 0 || !JSON.stringify(drill).includes('{victim}'), {
      path: ['victims'],
      message: 'is empty, but the drill uses {victim}',
    })
    .refine(({ victims, release }) => victims.length > 0 || !release, {
      path: ['release'],
      message: 'needs a victim to release, but victims is empty',
    })
    .refine(({ inject }) => inject.reduce((sum, line) => sum + (sleepSeconds(line) ?? 0), 0) <= MAX_SLEEP_SECONDS, {
      path: ['inject'],
      message: `may sleep for at most ${MAX_SLEEP_SECONDS} seconds in all`,
    })
    .meta({ title: 'kubedrill drill' });
}

export function drillSchemaFor(app: App): z.ZodType<WrittenDrill> {
  return drillSchema(z.enum(componentNames(app)));
}

/** The schema for editors. They offer this app's components, and accept those of any other. */
export function editorSchema(app: App): z.ZodType<WrittenDrill> {
  return drillSchema(z.union([z.enum(componentNames(app)), z.string()]));
}
