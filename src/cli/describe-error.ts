import { KubedrillError, messageOf, stackOf } from '../common/errors.ts';
import { redact } from '../telemetry/log.ts';

/** For a terminal: kubedrill's own errors and the system's explain themselves, and any other needs its stack. */
export function describeError(error: unknown): string {
  const explainsItself = error instanceof KubedrillError || 'syscall' in Object(error);
  return explainsItself ? messageOf(error) : redact(stackOf(error) ?? messageOf(error));
}
