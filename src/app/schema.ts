import * as z from 'zod';
import { regularExpression } from '../common/yaml-file.ts';
import { SYMPTOMS } from './app.ts';

export const text = z.string().trim().min(1);
export const name = z
  .string()
  .regex(/^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$/, 'must be a Kubernetes name, such as "payments"');

export const component = z.strictObject({
  aliases: z
    .array(text)
    .default([])
    .describe(
      'What else people call it. A bar gives a choice of words, and ~ marks a phrase that names it in passing.',
    ),
  isCommonWord: z.boolean().default(false).describe('Its name is mostly used in its everyday sense.'),
  calls: z.array(name).default([]).describe('The components that it calls directly.'),
  startOrder: z.int().min(1).default(1).describe('It starts when those with a lower number are ready.'),
});

const strings = z.record(z.string(), z.string()).default({});
const partOfSpec = z.record(z.string(), z.unknown()).default({});

const harmlessChange = z.strictObject({
  cause: text.describe("Its author's words, for the change-cause."),
  components: z.array(name).optional().describe('The components that can get it. The default is all.'),
  env: strings.describe('Variables for the first container.'),
  annotations: strings.describe('Annotations for the pods.'),
  container: partOfSpec.describe('Other fields of the first container.'),
  pod: partOfSpec.describe("Fields of the pod's spec."),
  warning: text.optional().describe('What the debrief says of the warning that it causes. It may use {components}.'),
});

const noise = z.strictObject({
  authors: z.array(text).min(1).describe('Who signs the change-causes.'),
  versionLabel: text
    .optional()
    .describe("The pod label that holds a release's version. With none, it is an annotation."),
  drain: z
    .array(text)
    .min(1)
    .optional()
    .describe('A command for a pod that a harmless release will replace, so that it loses no request.'),
  changes: z.array(harmlessChange).default([]).describe('What harmless releases are made of.'),
  edits: z
    .array(z.strictObject({ cause: text, run: text }))
    .default([])
    .describe('kubectl commands that harmlessly change objects other than workloads.'),
});

const EXAMPLES = [
  ...(['client', 'clientWorkload'] as const),
  ...(['server', 'workload', 'container', 'selector', 'service', 'serverPort', 'path'] as const),
  ...(['database', 'databasePort', 'databasePod', 'cronJob', 'account'] as const),
];

export const fields = z.strictObject({
  name: name.describe('Its name in commands.'),
  title: text.describe('What messages call it, in the middle of a sentence.'),
  overview: text.describe('One line on how the components fit together, for the page.'),
  components: z.record(name, component).describe('Each is named as its workload is. Its pods have the label app=NAME.'),
  customer: z
    .strictObject({
      component: name,
      request: name.describe('It logs "TIME LEVEL REQUEST completed|failed duration_ms=N" for each request.'),
      followUp: name
        .optional()
        .describe('It logs "TIME LEVEL FOLLOW-UP confirmed|overdue waited_ms=N" for the work behind a request.'),
      slowMs: z.int().min(1).describe('A request that takes this long is slow.'),
      problems: z.record(z.enum(['errors', 'slow', 'backlog', 'unknown']), text).describe('Told during a fix.'),
    })
    .describe('The synthetic customer, whose log says whether the app is healthy.'),
  logFigures: z
    .strictObject({
      request: regularExpression.describe('A request that a component handled. It may have the group "milliseconds".'),
      failure: regularExpression.describe('Which of those lines are failures.'),
      usage: regularExpression.describe('Its groups are any of "memoryMiB", "peakMillicores" and "throttledPercent".'),
    })
    .partial()
    .optional()
    .describe('Patterns for the log lines that graphs are drawn from.'),
  pages: z.record(z.enum(SYMPTOMS), z.strictObject({ title: text, text })).describe('The page for each symptom.'),
  code: z
    .strictObject({ configMap: name, folder: text })
    .optional()
    .describe("A folder of kubedrill's package whose files become a ConfigMap."),
  passwordSecrets: z.array(name).default([]).describe('Secrets that share one random "password", new at each reset.'),
  data: z
    .strictObject({ claim: name, pod: name })
    .optional()
    .describe('The PersistentVolumeClaim that a reset keeps, unless this pod crashes on it.'),
  blockedConnection: z
    .strictObject({ from: name, to: name, port: z.int().min(1).max(65_535) })
    .optional()
    .describe('A connection that its NetworkPolicies forbid. Trying it shows whether they are enforced.'),
  fixes: z
    .strictObject({
      image: text.optional().describe('The official image whose releases a fix may choose from.'),
      volumeMounts: z.array(name).default([]).describe('Mounts that a fix may make writable.'),
      settings: z
        .record(z.string().regex(/^\w+$/), regularExpression)
        .describe('Variables that a fix may set, each with a pattern. {service} matches a Service of the sandbox.'),
      correct: z
        .record(z.string().regex(/^\w+$/), regularExpression)
        .default({})
        .describe('The app is fixed only while each of these variables matches. One that was removed counts as empty.'),
    })
    .describe("What a fix may set to something other than the manifests' value."),
  noise: noise.optional().describe('Harmless changes, which give a sandbox its history and a round its red herrings.'),
  examples: z.record(z.enum(EXAMPLES), text).describe('The names that messages use when they show a command to try.'),
});

interface NamesComponents {
  components: Record<string, { calls: string[] }>;
  customer?: { component: string };
  blockedConnection?: { from: string; to: string } | undefined;
  noise?: { changes: { components?: string[] | undefined }[] } | undefined;
}

/** Reports each field that names a component which the app does not have. */
export function checkComponentNames(
  { components, customer, blockedConnection, noise }: NamesComponents,
  context: z.RefinementCtx,
): void {
  type Reference = [PropertyKey[], string | undefined];
  const references: Reference[] = [
    [['customer', 'component'], customer?.component],
    [['blockedConnection', 'from'], blockedConnection?.from],
    [['blockedConnection', 'to'], blockedConnection?.to],
    ...Object.entries(components).flatMap(([caller, { calls }]) =>
      calls.map((callee, index): Reference => [['components', caller, 'calls', index], callee]),
    ),
    ...(noise?.changes ?? []).flatMap(({ components: names = [] }, change) =>
      names.map((named, index): Reference => [['noise', 'changes', change, 'components', index], named]),
    ),
  ];
  for (const [path, named] of references) {
    if (named !== undefined && !Object.hasOwn(components, named))
      context.addIssue({ code: 'custom', path, message: `"${named}" is not a component` });
  }
}

/** The `app.yaml` of the built-in app, which brings its own synthetic customer. */
export const appSchema = fields.superRefine(checkComponentNames);
