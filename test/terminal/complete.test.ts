import { expect, test } from 'vitest';
import { complete } from '../../src/terminal/complete.ts';
import { testGame } from '../support/game.ts';

test.each([
  ['lea', ['leaderboard ']],
  ['kubectl desc', ['describe ']],
  ['get statef', ['statefulsets ']],
  ['logs d', ['db-0 ']],
  ['describe pod/d', ['db-0 ']],
  ['/drill start oom', ['oom-limit ']],
  ['diagnose finalizer w', ['web', 'worker']],
  ['/kgraph mem', ['memory ']],
  ['graph cpu w', ['web', 'worker']],
  ['graph api la', ['latency ']],
  ['leaderboard m', ['month ']],
  ['restore deploy/a', ['api ']],
  ['rollout u', ['undo ']],
  ['k -n shop rollout h', ['history ']],
  ['rollout undo de', ['deployment/']],
  ['logs db-0 --pre', ['--previous', '--prefix']],
  ['get pods --pre', []],
  ['/klogs --ta', ['--tail ']],
  ['get pods -o w', ['wide ']],
  ['get pods -oy', ['yaml ']],
  ['get pods --output=jsonpath-', ['jsonpath-as-json=']],
  ['top pods --sort-by m', ['memory ']],
  ['get pods -l app=w', ['app=web', 'app=worker']],
  ['logs db-0 -c ', ['db ']],
  ['events --for sts/', ['db ']],
  ['get -o wide svc a', ['api ']],
  ['get pods,endpoints', ['endpoints', 'endpointslices']],
  ['get netp', ['netpol ']],
  ['get no', ['nodes ']],
  ['describe cm/shop-con', ['shop-config ']],
  ['logs dep', ['deployment/']],
  ['exec db-0 -- cu', ['curl ']],
  ['get pods; desc', ['describe ']],
  ['get pods && kubectl get statef', ['statefulsets ']],
  ['get pods; hi', []],
  ['get pods | gr', ['grep ']],
  ['get pods | grep "a; b" | he', ['head ']],
  ['logs $(get po', ['pods', 'poddisruptionbudgets']],
  ['logs "$(k get pods -o n', ['name ']],
  ['logs $(get pods -o name) --ta', ['--tail ']],
  ['explain deplo', ['deployment.']],
  ['explain deploy.spec.strat', ['strategy.']],
  ['explain pod.spec.containers.imageP', ['imagePullPolicy ']],
  ['explain nonsense.a', []],
])('%s completes to %j', async (line, matches) => {
  const { game, say } = testGame();
  await say('start false-alarm');
  expect((await complete(line, game, 'C1'))[0]).toEqual(matches);
});
