import { inspect } from 'node:util';

export type ErrorCode =
  /** A command or its arguments cannot be understood. */
  | 'usage'
  /** Understood, but not allowed: not here, not now, or not by this person. */
  | 'refused'
  | 'settings'
  /** No answer, or one that says to try again later. */
  | 'unreachable'
  /** The API server answered with an error. */
  | 'cluster'
  | 'not-recorded'
  | 'sandbox'
  | 'drill'
  | 'storage'
  /** Slack or PagerDuty refused, and would refuse again. */
  | 'service'
  /** A fault in kubedrill itself. */
  | 'internal';

/** A failure whose message names its cause and the next step. It is shown as it is, with no stack trace. */
export class KubedrillError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is KubedrillError {
  return error instanceof KubedrillError && codes.includes(error.code);
}

/** Bounds a chain of causes that is very long, or that loops. */
const MOST_CAUSES = 10;
/** Node's `fetch` says only this, and keeps the reason in the cause. */
const SAYS_NOTHING = /^(fetch failed|terminated|All promises were rejected)$/;

/** The errors directly behind this one. Slack's libraries call theirs `original`, and an ErrorEvent `error`. */
function directCauses(error: unknown): unknown[] {
  const { cause, original, error: reported, errors } = Object(error);
  const causes = [cause, original, reported instanceof Error && reported, error instanceof AggregateError && errors];
  return causes.flat().filter(Boolean);
}

/** Every error behind this one, nearest first. */
export function causesOf(error: unknown): unknown[] {
  const found = new Set([error]);
  for (const each of found) {
    for (const cause of directCauses(each)) if (found.size <= MOST_CAUSES) found.add(cause);
  }
  return [...found].slice(1);
}

function ownMessage(error: unknown): string {
  if (typeof error !== 'object' || error === null) return String(error).trim();
  const { message, code } = error as { message?: unknown; code?: unknown };
  if (typeof message === 'string' && message.trim()) return message;
  if (directCauses(error).length > 0) return '';
  if (typeof code === 'string') return code;
  return error instanceof Error ? '' : inspect(error, { depth: 1, breakLength: Number.POSITIVE_INFINITY });
}

/** What went wrong, for a person to read. Where the error itself says nothing, its causes do. It is never empty. */
export function messageOf(error: unknown): string {
  const own = ownMessage(error);
  if (own && !SAYS_NOTHING.test(own)) return own;
  const reasons = new Set(causesOf(error).map(ownMessage).filter(Boolean));
  const message = [own, [...reasons].join('; ')].filter(Boolean).join(': ');
  return message || `${error instanceof Error ? error.name : 'an error'} with no message`;
}

/** The stack trace of an error and of each of its causes. Undefined if none of them has one. */
export function stackOf(error: unknown): string | undefined {
  const chain = [error, ...causesOf(error)];
  if (!chain.some((each) => each instanceof Error)) return undefined;
  return chain.map((each) => (each instanceof Error && each.stack) || messageOf(each)).join('\nCaused by: ');
}
