export type Phase = 'page' | 'acknowledge' | 'mitigate' | 'diagnose' | 'fix';

/** Records the bot's metrics. metrics.ts implements it for Prometheus. */
export interface Meter {
  /** Records a round's outcome and times. Before its end, the time to the page would hint at the drill. */
  roundEnded(outcome: string, milliseconds: Record<Phase, number | undefined>): void;
  commandAnswered(command: 'kubectl' | 'drill', milliseconds: number): void;
  resetFailed(): void;
}

export const noMeter: Meter = {
  roundEnded: () => undefined,
  commandAnswered: () => undefined,
  resetFailed: () => undefined,
};
