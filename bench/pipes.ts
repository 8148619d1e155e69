// A pipe in one channel, alone and while another channel keeps five endless jq programs going.
import { readdirSync } from 'node:fs';
import { recordedCluster } from '../src/cluster/recorded-cluster.ts';
import { loadRecording } from '../src/cluster/recording-file.ts';
import { packagePath } from '../src/common/paths.ts';
import { runKubectl } from '../src/kubectl/kubectl.ts';
import { race, report } from './support/timing.ts';

const TARGET = 5;
const PIPES = [`get pods -o json | jq '.items | length'`, `get pods | grep -E 'api.*Running'`];
const ENDLESS = `get pods -o json | jq 'until(false; .)'`;

const [file] = readdirSync(packagePath('drills/recordings')).sort();
const recording = await loadRecording(packagePath(`drills/recordings/${file}`));

function channel(): (line: string) => Promise<unknown> {
  const cluster = recordedCluster(recording, 'kubedrill-1');
  return (line) => runKubectl(line, { cluster, access: 'read' });
}

const [quiet, noisy] = [channel(), channel()];
const timePipes = (): Promise<number[]> =>
  race(
    PIPES.map((line) => () => quiet(line)),
    { warmUps: 1, rounds: 9 },
  );

const alone = await timePipes();
const endless = Promise.allSettled(Array.from({ length: 5 }, () => noisy(ENDLESS)));
const beside = await timePipes();
await endless;
report(
  ['PIPE', 'ALONE', 'BESIDE', 'SLOWER', 'AT MOST', ''],
  PIPES.map((line, at) => {
    const [before = 0, after = 0] = [alone[at], beside[at]];
    const times = [before, after].map((time) => `${time.toFixed(0)} ms`);
    return { cells: [line, ...times, `${(after / before).toFixed(1)}x`, `${TARGET}x`], isMet: after / before < TARGET };
  }),
);
