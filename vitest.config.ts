import { defineConfig } from 'vitest/config';
import { SlowestFirst } from './test/live/slowest-first.ts';

const onCluster = {
  testTimeout: 420_000,
  hookTimeout: 240_000,
  expect: { poll: { timeout: 180_000, interval: 250 } },
  globalSetup: 'test/live/global-setup.ts',
};

/** These change the nodes, the control plane or the whole installation. */
const alone = ['test/live/alone/*.test.ts', 'test/live/deploy*.test.ts'];

/** It takes whatever time is left, so it goes last. */
const drills = 'test/live/drills.test.ts';

export default defineConfig({
  test: {
    sequence: { sequencer: SlowestFirst },
    // Tests that start the built program run in another process, which is not counted.
    coverage: {
      include: ['src/**'],
      exclude: ['src/shop/**'],
      reporter: ['text-summary', 'html'],
      reportOnFailure: true,
    },
    projects: [
      {
        test: {
          name: 'offline',
          include: ['test/**/*.test.ts'],
          exclude: ['test/live/**'],
          testTimeout: 120_000,
          hookTimeout: 60_000,
          expect: { poll: { timeout: 75_000 } },
          maxWorkers: '100%',
          // No test patches a module, and loading the game afresh for each file would take longer than the tests.
          isolate: false,
        },
      },
      {
        // Each worker has a sandbox of its own.
        test: {
          ...onCluster,
          name: 'cluster',
          include: ['test/live/**/*.test.ts'],
          exclude: [...alone, drills],
          maxWorkers: process.env.KUBEDRILL_TEST_SANDBOX?.split(',').length ?? 4,
          sequence: { groupOrder: 1 },
        },
      },
      { test: { ...onCluster, name: 'alone', include: alone, fileParallelism: false, sequence: { groupOrder: 2 } } },
      { test: { ...onCluster, name: 'drills', include: [drills], sequence: { groupOrder: 3 } } },
      { test: { ...onCluster, name: 'soak', include: ['test/live/soak.ts'], sequence: { groupOrder: 4 } } },
    ],
  },
});
