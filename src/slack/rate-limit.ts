export const COMMANDS_PER_MINUTE = 120;

/** Returns a function that counts a user's commands, and tells whether they are within the limit. */
export function rateLimit(now: () => number): (user: string, commands?: number) => boolean {
  const counts = new Map<string, number>();
  let minute = 0;
  return (user, commands = 1) => {
    if (now() - minute >= 60_000) {
      minute = now();
      counts.clear();
    }
    const count = (counts.get(user) ?? 0) + commands;
    counts.set(user, count);
    return count <= COMMANDS_PER_MINUTE;
  };
}
