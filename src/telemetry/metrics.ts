import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from '@prometheus-io/client';
import type { Meter, Phase } from './meter.ts';

const HUMAN_SECONDS = [15, 30, 60, 120, 180, 300, 480, 900, 1800, 2400];

const PHASES: Record<Phase, { help: string; buckets: number[] }> = {
  page: { help: 'From the start of a round to its page.', buckets: [1, 5, 10, 20, 30, 60, 120, 180] },
  acknowledge: { help: 'From the page to the first answer.', buckets: HUMAN_SECONDS },
  mitigate: { help: 'From the page until a write had customers served again.', buckets: HUMAN_SECONDS },
  diagnose: { help: 'From the page to the right diagnosis.', buckets: HUMAN_SECONDS },
  fix: { help: 'From the page until the app was healthy again.', buckets: HUMAN_SECONDS },
};

/** The sources of the gauges, read at each scrape. */
export interface GaugeSources {
  slackConnected(): boolean;
  sandboxesOutOfUse(): number;
  /** When the next game day's window opens. The time of the page is secret, and is never exported. */
  nextGameDay(): number | undefined;
}

export interface Metrics extends Meter {
  readonly contentType: string;
  scrape(readings: GaugeSources): Promise<string>;
}

export function createMetrics(outcomes: readonly string[]): Metrics {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  // Remove the gauges that end in _total, because Prometheus reserves that suffix for counters.
  for (const kind of ['handles', 'requests', 'resources']) registry.removeSingleMetric(`nodejs_active_${kind}_total`);
  const named = (name: string, help: string): { name: string; help: string; registers: Registry[] } => ({
    name: `kubedrill_${name}`,
    help,
    registers: [registry],
  });

  const rounds = new Counter({ ...named('rounds_total', 'Rounds that have ended.'), labelNames: ['outcome'] });
  // Start each series at zero, because increase() does not count a series' first sample.
  for (const outcome of outcomes) rounds.inc({ outcome }, 0);
  const phases = Object.entries(PHASES).map(([phase, { help, buckets }]) => ({
    phase: phase as Phase,
    histogram: new Histogram({ ...named(`time_to_${phase}_seconds`, help), buckets }),
  }));
  const commands = new Histogram({
    ...named('command_duration_seconds', 'From a command to its reply, for all but start.'),
    labelNames: ['command'],
    buckets: [0.005, 0.025, 0.1, 0.25, 1, 3, 10],
  });
  for (const command of ['kubectl', 'drill']) commands.zero({ command });
  const resetFailures = new Counter(named('reset_failures_total', 'Resets of a sandbox that failed.'));
  const outOfUse = new Gauge(named('sandboxes_out_of_use', 'Sandboxes whose last reset failed.'));
  const connected = new Gauge(named('slack_connected', 'Whether Slack can reach the bot.'));
  const nextGameDay = new Gauge(named('next_game_day_timestamp_seconds', 'When the next game day window opens.'));

  return {
    contentType: registry.contentType,
    roundEnded(outcome, milliseconds) {
      rounds.inc({ outcome });
      for (const { phase, histogram } of phases) {
        if (milliseconds[phase] !== undefined) histogram.observe(milliseconds[phase] / 1000);
      }
    },
    commandAnswered: (command, milliseconds) => commands.observe({ command }, milliseconds / 1000),
    resetFailed: () => resetFailures.inc(),
    scrape(readings) {
      outOfUse.set(readings.sandboxesOutOfUse());
      connected.set(Number(readings.slackConnected()));
      const next = readings.nextGameDay();
      if (next === undefined) nextGameDay.remove();
      else nextGameDay.set(next / 1000);
      return registry.metrics();
    },
  };
}
