import { messageOf } from '../common/errors.ts';

/** The result of one of the doctor's checks. */
export interface Finding {
  /** A `warning` leaves kubedrill usable, with less. */
  status: 'ok' | 'warning' | 'failed';
  says: string;
  advice?: string;
  /** The drills that cannot run live because of it: those with this need, which for `ns` means all. */
  rulesOut?: 'ns' | 'node' | 'netpol' | 'metrics';
}

/** Turns an error into a failed check. It adds no advice, because kubedrill's errors already say what to do. */
export function failure(error: unknown, rulesOut?: Finding['rulesOut']): Finding[] {
  return [{ status: 'failed', says: messageOf(error), rulesOut }];
}
