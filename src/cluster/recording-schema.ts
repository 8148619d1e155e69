import * as z from 'zod/mini';

// These schemas check the structure that playback relies on. The Kubernetes objects inside are checked only for a name,
// since their fields differ from cluster to cluster. Fields that are not listed are allowed.

const apiError = z.object({ status: z.number(), reason: z.string(), message: z.string() });
const response = (value: z.ZodMiniType): z.ZodMiniType => z.union([z.object({ value }), z.object({ error: apiError })]);
const mapOf = (value: z.ZodMiniType): z.ZodMiniType => z.record(z.string(), value);

const table = z.object({
  columnDefinitions: z.array(z.object({ name: z.string() })),
  rows: z.array(
    z.object({ cells: z.array(z.unknown()), object: z.object({ metadata: z.object({ name: z.string() }) }) }),
  ),
  warnings: z.optional(z.array(z.string())),
});

/** An exit code that the recorder could not read is NaN, which JSON stores as null. */
const execResult = z.object({ stdout: z.string(), stderr: z.string(), exitCode: z.nullable(z.number()) });

/** Teams keep files of this format, so this schema must never become stricter. */
export const format1Schema = z.object({
  namespace: z.string(),
  recordedAt: z.iso.datetime(),
  serverVersion: z.string(),
  ownRules: z.array(z.object({})),
  tables: mapOf(response(table)),
  containers: mapOf(
    z.object({
      log: response(z.string()),
      previousLog: response(z.string()),
      execs: response(mapOf(response(execResult))),
    }),
  ),
  sources: z.optional(z.object({ code: z.string(), manifests: z.string(), inject: z.string() })),
});

/** Throws an error that names the first field that does not match. */
export function checkSchema(schema: z.ZodMiniType, content: unknown): void {
  const issue = schema.safeParse(content).error?.issues[0];
  if (issue) throw new Error(`its ${issue.path.join('.') || 'content'} is missing or has the wrong form`);
}
