import type * as z from 'zod/mini';
import { KubedrillError } from '../common/errors.ts';

/** Gets the error about a damaged value that the store left out so that the rest could be read. */
export type OnDamaged = (error: KubedrillError) => void;

/**
 * Reads a JSON column and checks it against its schema. The value is returned as it was stored, so fields that the
 * schema does not know are kept. `what` names the row for the error, and `advice` says what to do about it.
 */
export function parseStored<T>(
  json: string,
  schema: z.ZodMiniType<T>,
  { what, advice }: { what: string; advice: string },
): T | KubedrillError {
  const damaged = (problem: string): KubedrillError =>
    new KubedrillError('storage', `${what} is damaged in the database: ${problem}. ${advice}`);
  let value: unknown;
  try {
    value = JSON.parse(json);
  } catch {
    // The parser's message quotes the text, which may hold people's names.
    return damaged('it is not valid JSON');
  }
  const [issue] = schema.safeParse(value).error?.issues ?? [];
  if (!issue) return value as T;
  return damaged(issue.path.length > 0 ? `"${issue.path.join('.')}" is missing or invalid` : 'it is not a JSON object');
}
