import { KubedrillError } from '../common/errors.ts';
import { causeOf } from '../network/http-proxy.ts';

const NOT_INVITED =
  'I am not in this channel, so I could not page anyone. Type `/invite @kubedrill`, then start again.';

const ADVICE: Record<string, string> = {
  not_in_channel: NOT_INVITED,
  channel_not_found: `${NOT_INVITED} Drills cannot run in a direct message.`,
  restricted_action: 'This channel lets only some people post. Ask a Slack admin to let kubedrill post in it.',
  is_archived: 'This channel is archived, so I cannot post in it.',
  missing_scope: 'The Slack app is missing a scope. Update it from manifests/slack-app.yaml, and install it again.',
};

const TEMPORARY_ERRORS = [
  'ratelimited',
  'rate_limited',
  'internal_error',
  'fatal_error',
  'service_unavailable',
  'request_timeout',
];

function errorField(error: unknown): string | undefined {
  return (error as { data?: { error?: string } } | undefined)?.data?.error;
}

/** Slack's error code, such as `invalid_auth`. Undefined when Slack never answered. */
export function slackErrorCode(error: unknown): string | undefined {
  // The client puts the whole body here when it is not JSON, such as a proxy's error page.
  return /^\w+$/.exec(errorField(error) ?? '')?.[0];
}

/** How long Slack asks to wait. Undefined unless the error is its rate limit. */
export function rateLimitWaitMs(error: unknown): number | undefined {
  const { retryAfter } = Object(error);
  if (retryAfter !== undefined) return Math.max(1, retryAfter) * 1000;
  return /^rate_?limited$/.test(slackErrorCode(error) ?? '') ? 1000 : undefined;
}

/** Whether the same call may succeed later. */
export function isTemporary(error: unknown): boolean {
  const refusal = slackErrorCode(error);
  return refusal === undefined || TEMPORARY_ERRORS.includes(refusal);
}

/** Why a call failed: Slack's refusal, or what happened on the way to Slack. */
export function reasonOf(error: unknown): string {
  const refusal = slackErrorCode(error);
  if (refusal) return refusal;
  const { statusCode = errorField(error) === undefined ? undefined : 200 } = Object(error);
  if (statusCode === undefined) return causeOf(error);
  if (statusCode >= 500) return `HTTP ${statusCode}`;
  return `the answer (HTTP ${statusCode}) is not from Slack's API. A proxy or firewall may block Slack, or SLACK_API_URL may be wrong`;
}

export function explainPostFailure(error: unknown): KubedrillError {
  const message =
    ADVICE[slackErrorCode(error) ?? ''] ?? `Slack did not accept my message (${reasonOf(error)}). Try again.`;
  return new KubedrillError(isTemporary(error) ? 'unreachable' : 'service', message, { cause: error });
}
