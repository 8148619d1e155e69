// Recordings store these shapes, so a change may only add optional fields.
// Every time is in epoch milliseconds, on the cluster's clock.

export interface Request {
  at: number;
  failed: boolean;
  milliseconds?: number | undefined;
}

/** One look by the synthetic customer at the work behind a request. */
export interface FollowUp {
  at: number;
  late: boolean;
  waitedMs: number;
}

export interface Usage {
  at: number;
  memoryMiB?: number | undefined;
  /** The peak since the last report if the container reported it, and the average if metrics-server did. */
  millicores?: number | undefined;
  /** The share of the CPU scheduler's periods in which the container was paused at its limit. */
  throttledPercent?: number | undefined;
}

/** One container of one pod, through all its restarts. */
export interface ContainerSeries {
  component: string;
  name: string;
  createdAt: number;
  lastSeenAt: number;
  limits: Omit<Usage, 'at' | 'throttledPercent'>;
  restarts: number[];
  requests: Request[];
  followUps: FollowUp[];
  /** What it logged about itself. */
  reported: Usage[];
  /** What metrics-server said about it. */
  sampled: Usage[];
}

export interface Release {
  component: string;
  revision: number;
  at: number;
}

/** What was measured in a sandbox, from before the fault. Nothing in it says when the fault began. */
export interface Measurements {
  from: number;
  until: number;
  /** Oldest first. */
  containers: ContainerSeries[];
  releases: Release[];
  hasMetricsServer: boolean;
  /** Set for a recording that holds no measurements. These are then what its last moment still showed. */
  isPartial?: boolean;
}

/** The requests or follow-ups of all of a component's pods, oldest first. */
export function eventsOf<Key extends 'requests' | 'followUps'>(
  { containers }: Pick<Measurements, 'containers'>,
  component: string,
  key: Key,
): ContainerSeries[Key][number][] {
  return containers
    .filter((container) => container.component === component)
    .flatMap((container): ContainerSeries[Key][number][] => container[key])
    .sort((a, b) => a.at - b.at);
}
