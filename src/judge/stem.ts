/** Words whose stems would mean something else here. */
const unstemmed = new Set(
  `terminating terminated completed pending running scheduling missing setting binding deploys backends rights cached
  named loading restricted unbounded increase reporting reports reported causing making leaving willing note none
  nothing something everything anything`.split(/\s+/),
);

/** Strips inflections only. A Porter stemmer would merge "readiness" with "ready", and "liveness" with "live". */
export function stem(word: string): string {
  if (word.length <= 3 || unstemmed.has(word)) return word;
  const singular = /ie[sd]$/.test(word) ? `${word.slice(0, -3)}y` : without(/[^su]s$/, 1, word);
  if (unstemmed.has(singular)) return singular;
  const uninflected = without(/...ing$/, 3, without(/..[^e]ed$/, 2, singular));
  // "stopped" and "stop" must have one stem, and so must "scaled" and "scale".
  return without(/...e$|..([bdgmnprt])\1$/, 1, uninflected);
}

function without(ending: RegExp, letters: number, word: string): string {
  return ending.test(word) ? word.slice(0, -letters) : word;
}
