import { distance } from 'fastest-levenshtein';

/** Two neighbouring letters that changed places are one typo, not two. */
function slips(typed: string, known: string): number {
  const at = [...typed].findIndex((letter, index) => letter !== known[index]);
  const swapped = typed.slice(0, at) + typed.charAt(at + 1) + typed.charAt(at) + typed.slice(at + 2);
  return at >= 0 && swapped === known ? 1 : distance(typed, known);
}

/** The candidate that `typed` most likely meant, or undefined when none is close. */
export function nearest(typed: string, candidates: Iterable<string>): string | undefined {
  const wanted = typed.toLowerCase();
  // Two typos turn almost any short word into another one.
  const tolerance = wanted.length <= 5 ? 1.5 : Math.floor(wanted.length / 3);
  let best: { candidate: string; cost: number } | undefined;
  for (const candidate of candidates) {
    const known = candidate.toLowerCase();
    const edits = slips(wanted, known);
    const cost = wanted.length > 1 && known.startsWith(wanted) ? Math.min(edits, 1.5) : edits;
    if (cost <= tolerance && cost < wanted.length && (!best || cost < best.cost)) best = { candidate, cost };
  }
  return best?.candidate;
}

/** A sentence to append to an error, with its leading space; empty when nothing is close. */
export function didYouMean(typed: string, candidates: Iterable<string>): string {
  const match = nearest(typed, candidates);
  return match ? ` Did you mean "${match}"?` : '';
}
