import * as z from 'zod';
import { SYMPTOMS } from './app.ts';
import { BUILT_IN_NAME } from './built-in.ts';
import { checkComponentNames, component, fields, name, text } from './schema.ts';

export const APP_FORMAT = 1;
/** Each visit makes every check, twice a second. */
const MOST_CHECKS = 10;

const ownComponent = component.extend({
  needsRoot: z.boolean().default(false).describe("It runs as its image's own user, who may be root."),
});

const check = z.strictObject({
  url: text
    .refine((url) => /^(https?|tcp):\/\//.test(url) && URL.canParse(url), 'must begin with http://, https:// or tcp://')
    .describe("An address of one of the app's Services."),
  status: z.int().min(100).max(599).optional().describe('The right status. The default is any below 400.'),
  contains: text.optional().describe('Text that the answer must hold.'),
});

const { shape } = fields;

/** The `app.yaml` of a team's own app. What it leaves out is worked out from the manifests. */
export const ownAppSchema = z
  .strictObject({
    format: z
      .literal(APP_FORMAT, `must be the number ${APP_FORMAT}. A newer format needs a newer kubedrill`)
      .optional(),
    name: z
      .string()
      .regex(/^[a-z]([a-z0-9-]*[a-z0-9])?$/, 'must be lower-case letters, digits and hyphens, such as "billing"')
      .max(40)
      .refine((given) => given !== BUILT_IN_NAME, 'is the name of the built-in app'),
    title: shape.title.max(60).optional(),
    overview: shape.overview.max(400).optional(),
    // A component with no fields is written `NAME:`.
    components: z.record(
      name,
      z.preprocess((given) => given ?? {}, ownComponent),
    ),
    checks: z.array(check).min(1).max(MOST_CHECKS),
    slowMs: z.int().min(1).default(2000).describe('A visit that takes this long is slow.'),
    pages: z.partialRecord(z.enum(SYMPTOMS), z.strictObject({ title: text.max(120), text: text.max(1000) })).optional(),
    fixes: shape.fixes.omit({ image: true }).partial({ settings: true }).optional(),
    noise: shape.noise,
    examples: z.partialRecord(shape.examples.keyType, text).optional(),
    logFigures: shape.logFigures,
  })
  .superRefine(checkComponentNames);

export type OwnAppFile = z.infer<typeof ownAppSchema>;
