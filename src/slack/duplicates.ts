const REMEMBERED = 5000;

/** Returns a function that tells whether a delivery is new. Slack sends again what it thinks was not acknowledged. */
export function duplicateFilter(): (id: string | undefined) => boolean {
  let [recent, older] = [new Set<string>(), new Set<string>()];
  return (id) => {
    if (id === undefined) return true;
    if (recent.has(id) || older.has(id)) return false;
    if (recent.size >= REMEMBERED) [recent, older] = [new Set(), recent];
    recent.add(id);
    return true;
  };
}
