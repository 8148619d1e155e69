import type { Check } from '../catalog/drill.ts';
import { cleanInput } from '../kubectl/clean.ts';
import { passes } from '../sandbox/evidence-checks.ts';

/** An error is not evidence: it quotes what was typed, and says "not found" for any mistyped name. */
const KUBECTL_ERROR = /^(Error from server|error:)/;

function wordsOf(line: string): string {
  return cleanInput(line)
    .replace(/^(kubectl|k)\s+/i, '')
    .split(/\s+/)
    .sort()
    .join(' ');
}

function shows(check: Check, line: string, output: string): boolean {
  if (!passes(check, output)) return false;
  if (wordsOf(line) === wordsOf(check.run)) return true;
  // Another command counts only if it shows the text. A `lacks` check alone would pass on almost any output.
  return check.shows !== undefined && !KUBECTL_ERROR.test(output) && !new RegExp(check.shows).test(line);
}

/** Returns a function that tells how many pieces of evidence a command is the first to show. */
export function watchForEvidence(evidence: Check[]): (line: string, output: string) => number {
  let unseen = evidence;
  return (line, output) => {
    const before = unseen.length;
    unseen = unseen.filter((check) => !shows(check, line, output));
    return before - unseen.length;
  };
}
