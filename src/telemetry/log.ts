import { causesOf, messageOf, stackOf } from '../common/errors.ts';

export type LogFields = Record<string, string | number | undefined>;

export interface Log {
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  error(message: string, error: unknown, fields?: LogFields): void;
}

const SECRET_PATTERNS = [
  /\bx(?:ox[a-z]|app)[.-][\w.-]*\w/g,
  // A service account's token, or one from an identity provider.
  /\beyJ[\w-]+\.[\w-]+\.[\w-]*/g,
  /(?<=\b(?:Bearer |Token token=))[\w.~+/=-]{12,}/g,
  // The user and password in a URL, such as a proxy's.
  /(?<=:\/\/)[^\s/]+(?=@)/g,
  // Whoever has a response URL or the socket's ticket can act as the bot.
  /(?<=\/\/hooks\.slack(?:-gov)?\.com\/|[?&]ticket=)[\w/%-]+/g,
];

export function redact(text: string, secrets: string[] = []): string {
  const known = secrets.filter(Boolean).flatMap((secret) => [secret, encodeURIComponent(secret)]);
  return [...known, ...SECRET_PATTERNS].reduce<string>((rest, secret) => rest.replaceAll(secret, '[token]'), text);
}

function errorFields(error: unknown): LogFields {
  const causes = [...new Set(causesOf(error).map(messageOf))];
  return { error: messageOf(error), ...(causes.length > 0 && { cause: causes.join('; ') }), stack: stackOf(error) };
}

/** Writes one JSON object per line. Secrets are redacted inside strings, since an error may quote a request. */
export function jsonLog(write: (line: string) => void, secrets: string[] = []): Log {
  const entry = (level: string, message: string, fields?: LogFields): void => {
    const texts = Object.entries({ message, ...fields }).map(([name, value]) => [
      name,
      typeof value === 'string' ? redact(value, secrets) : value,
    ]);
    write(`${JSON.stringify({ time: new Date().toISOString(), level, ...Object.fromEntries(texts) })}\n`);
  };
  return {
    info: (message, fields) => entry('info', message, fields),
    warn: (message, fields) => entry('warn', message, fields),
    error: (message, error, fields) => entry('error', message, { ...fields, ...errorFields(error) }),
  };
}
