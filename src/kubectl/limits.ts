/** The limits on a player's command. Each is well above real use. The first four do not apply to drill files. */
export const limits = {
  lineLength: 4000,
  pipeDepth: 8,
  /** Those joined by `;`, `&&` and `||`, and those in `$(...)`. */
  commandsPerLine: 8,
  outputCharacters: 1_000_000,
  /** The kinds and names of one command, each of which is a request. */
  targets: 50,
  /** What goes into one filter. Most filters run on the bot's own thread, so this bounds how long they hold it. */
  pipedCharacters: 2_000_000,
  pipedLines: 50_000,
  /** The keys of a `sort`, the ranges of a `cut`, the conditions or fields of an `awk`. */
  filterTerms: 16,
  /** `logs -f`, `get -w`, `rollout status`, `delete` and `wait`. */
  waitSeconds: 5,
  /** A lookup or a connection from inside a pod. */
  networkSeconds: 4,
  /** One regular expression or `jq` program. */
  filterSeconds: 3,
  /** For all that run at one time. */
  filterMebibytes: 160,
  filterQueue: { atOnce: 4, perOwner: 8, waitingOwners: 64 },
  /** Ephemeral containers cannot be removed, so they add up. */
  debugContainersPerPod: 10,
};
