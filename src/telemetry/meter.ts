export type Phase = 'page' | 'acknowledge' | 'diagnose' | 'fix';

/** What the bot counts. metrics.ts has the one that Prometheus reads. */
export interface Meter {
  /** Times are told only now, since the time to the page would hint at a running drill. */
  roundEnded(outcome: string, milliseconds: Record<Phase, number | undefined>): void;
  commandAnswered(command: 'kubectl' | 'drill', milliseconds: number): void;
  resetFailed(): void;
}

export const noMeter: Meter = {
  roundEnded: () => undefined,
  commandAnswered: () => undefined,
  resetFailed: () => undefined,
};
