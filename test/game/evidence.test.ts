import { describe, expect, test } from 'vitest';
import { toScenario } from '../../src/catalog/drill.ts';
import { drillReader } from '../../src/catalog/drill-file.ts';
import { EvidenceWatch } from '../../src/game/evidence/evidence.ts';
import { notingReads } from '../../src/game/evidence/reads.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { recordedVictims, stageRecording } from '../../src/sandbox/drill-recordings.ts';
import { drills, testGame } from '../support/game.ts';
import { shop } from '../support/shop.ts';

const NAMESPACE = 'kubedrill-1';
const named = (id) => drills.find((drill) => drill.id === id);
const scenarios = drills.flatMap((drill) => recordedVictims(drill).map((victim) => [drill.id, victim]));

/** What a team finds with these lines, in a round of `id`. With `on`, the cluster is that drill's recording instead. */
async function findings(id, victim, lines, { on = [named(id), victim], drill = named(id) } = {}) {
  const { cluster } = await stageRecording(...on, NAMESPACE);
  const watch = new EvidenceWatch(toScenario(drill, victim, NAMESPACE), cluster, drills);
  const found = { pieces: 0, inspected: false };
  for (const line of lines) {
    const { reads, ...options } = notingReads(cluster);
    const { output } = await runKubectl(line, { ...options, access: 'read' });
    const { pieces, inspected } = await watch.review(1, line, output, reads);
    found.pieces += pieces.length;
    found.inspected ||= inspected;
  }
  return found;
}

/** The kind whose objects a check reads, with its events if it prints them. Undefined for logs and programs. */
function kindsRead(run) {
  const [verb, target] = run.split(/[\s/]/);
  return { events: 'events', get: target, describe: `${target},events` }[verb];
}

/** Other ways to see what a drill's own command shows. */
const FORMS = {
  yaml: (run) => kindsRead(run) && `get ${kindsRead(run)} -o yaml`,
  json: (run) => kindsRead(run) && `get ${kindsRead(run)} --output=json`,
  describe: (run) => /^(get|describe) /.test(run) && !/ -o [jy]/.test(run) && `describe ${run.split(/[\s/]/)[1]}`,
  wide: (run) => /^(get|events)/.test(run) && !/ -o [jy]/.test(run) && `get ${kindsRead(run)},configmaps -o wide`,
  'get all': (run) => /^get (pods|deploy|statefulset|services|jobs)\b/.test(run) && !/ -o [jy]/.test(run) && 'get all',
  logs: (run) => /^logs -l/.test(run) && `${run.replace(/-l app=(\S+)/, "-l 'app in ($1)'")} --timestamps --prefix`,
};

describe.each(scenarios)('%s in %s', (id, victim) => {
  const { evidence, page, fix } = toScenario(named(id), victim, NAMESPACE);

  test('every piece of evidence counts in every format', async () => {
    const missed = [];
    for (const [name, form] of Object.entries({ own: (run) => run, ...FORMS })) {
      const lines = [...new Set(evidence.map(({ run }) => form(run) || run))];
      if (name !== 'own' && evidence.every(({ run }) => !form(run))) continue;
      if ((await findings(id, victim, lines)).pieces !== evidence.length) missed.push(lines);
    }
    expect(missed).toEqual([]);
  });

  test('a look elsewhere earns nothing', async () => {
    const lines = ['version', 'get pods -o name', 'get serviceaccounts default -o yaml', 'describe pods | wc -l'];
    const { pieces, inspected } = await findings(id, victim, victim ? lines : lines.slice(0, 2));
    expect({ pieces, inspected }).toEqual({ pieces: 0, inspected: false });
  });

  // A fault that has healed by itself leaves only what a release leaves too.
  if (fix.length > 0 || !['blip', 'unconfirmed'].includes(page))
    test('the output of a healthy shop is no evidence', async () => {
      const lines = [
        'get all,ep,netpol,pvc,pdb,nodes -o wide',
        'get pods,deploy,sts,svc,ep,events -o yaml',
        'describe pods,deploy,svc,netpol',
        'events',
        'logs -l app --tail=100 --max-log-requests=20',
      ];
      expect((await findings(id, victim, lines, { on: [named('false-alarm'), undefined] })).pieces).toBe(0);
    });
});

test.each([
  ['service-selector', 'api', 'get svc,ep,netpol -o wide', 2],
  ['service-selector', 'api', 'describe svc api', 2],
  ['service-selector', 'api', 'get endpointslices', 1],
  ['service-selector', 'api', 'get pods -o wide', 0],
  ['service-selector', 'api', 'get pods,ep -o wide | grep pod/', 0],
  ['service-selector', 'api', 'get svc,ep | grep service/', 0],
  ['service-selector', 'api', 'get svc,ep | grep api', 1],
  ['service-selector', 'api', 'describe svc web', 0],
  ['image-tag', 'api', 'get pods | grep -i image', 1],
  ['image-tag', 'api', 'get events --field-selector type=Warning', 2],
  ['image-tag', 'api', 'describe pods -l app=web', 0],
  ['image-tag', 'api', 'describe $(get pods -o name | grep web)', 0],
  ['image-tag', 'api', "get pods -o jsonpath='ErrImagePull ImagePullBackOff'", 0],
  ['image-tag', 'api', 'get pods -o jsonpath=\'{"ErrImage"}{"Pull"} {"ImagePull"}{"BackOff"}\'', 0],
  ['image-tag', 'api', 'get pod ErrImagePull ImagePullBackOff', 0],
  ['oom-limit', 'api', 'describe pod api | grep OOMKilled', 1],
  ['oom-limit', 'api', "get pods -o json | jq '.items[].status.containerStatuses[]?.lastState'", 1],
  ['oom-limit', 'api', "get pods | sed 's/.*/Reason: OOMKilled/'", 0],
  ['cpu-throttle', 'api', 'get deploy api -o yaml', 1],
  ['crash-config', 'api', 'logs deploy/api', 1],
  ['crash-config', 'api', 'logs deploy/api | head -0', 0],
  ['dns-policy', 'api', 'describe pod api', 0],
  ['dns-policy', 'api', 'exec deploy/web -- cat /etc/resolv.conf | grep nameserver', 0],
  ['finalizer', 'db', 'describe pod db-0', 1],
])('%s in %s: `%s` finds %i', async (id, victim, line, pieces) => {
  expect((await findings(id, victim, [line])).pieces).toBe(pieces);
});

test.each([
  ['image-tag', 'api', 'get deploy -o wide'],
  ['crash-config', 'api', 'rollout history deploy/api'],
  ['crash-config', 'api', 'get rs -o yaml | grep CURRENCY'],
  ['crash-config', 'api', 'set env deploy/api --list'],
  ['quota', 'api', 'get quota'],
  ['service-port', 'api', 'exec deploy/web -- wget -qO- http://api:8080/health'],
  ['rbac-denied', 'worker', 'auth can-i get configmaps --as=system:serviceaccount:kubedrill-1:worker'],
  ['cpu-throttle', 'api', 'top pods'],
])('%s in %s: `%s` can show the cause, so the diagnosis is no guess', async (id, victim, line) => {
  expect((await findings(id, victim, [line])).inspected).toBe(true);
});

test.each(['get pods', 'get pods -o wide', 'top pods', 'logs deploy/worker', 'describe deploy web', 'explain pod'])(
  'in service-selector, `%s` shows nothing of the fault',
  async (line) => {
    expect(await findings('service-selector', 'api', [line])).toEqual({ pieces: 0, inspected: false });
  },
);

test("a team's released drill gets the same credit", async () => {
  const { drill } = drillReader(shop)('test/catalog/format-1/db-down.yaml');
  const lines = ['get statefulsets -o json', 'logs deploy/api'];
  expect((await findings('db-down', 'db', lines, { drill, on: [drill, 'db'] })).pieces).toBe(2);
});

test('a piece that only rules something out counts once the fault has been seen too, for whoever showed it', async () => {
  const { say, query } = testGame();
  const found = () => query('SELECT player, evidence FROM actions');
  await say('start db-stale-pool');
  await say('get pods', { as: 'bob' });
  expect(found()).toEqual([{ player: 'bob', evidence: 0 }]);
  await say('logs deploy/api');
  expect(found()).toEqual([
    { player: 'bob', evidence: 1 },
    { player: 'alice', evidence: 1 },
  ]);
});

test.each([
  [[], /for 40 practice points\. The team had seen no evidence.*× 0\.40 \(no evidence seen\) = 40/s],
  [['get deploy -o wide'], /for 100 practice points\.\n/],
])('a diagnosis from a menu after %j', async (lines, result) => {
  const { say } = testGame({ drills: drills.map((drill) => ({ ...drill, victims: drill.victims.slice(0, 1) })) });
  await say('start image-tag');
  for (const line of lines) await say(line);
  const [, number] = /(\d)\W+api\b/.exec(await say('diagnose image-tag'));
  const debrief = await say(`diagnose ${number}`);
  expect(debrief).toMatch(result);
  expect(debrief).toContain('chose image-tag in api: right');
});
