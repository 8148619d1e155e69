import { describe, expect, it } from 'vitest';
import { loadCatalog } from '../../src/catalog/catalog.ts';
import { createJudge } from '../../src/judge/judge.ts';
import { shop } from '../support/shop.ts';
import { causes } from './causes.ts';

const judge = createJudge(shop, loadCatalog().drills);

describe('the shipped catalog', () => {
  it.each([
    ['a negated "seem to"', "there doesn't seem to be a readiness probe", 'no-readiness'],
    ['what the player does not see', "I don't see the configmap", 'configmap-missing'],
    ['"at all"', "postgres isn't running at all", 'db-down'],
    ['"cause" as a verb', 'a strict PDB can cause the rollout of new nodes to hang', 'pdb-blocks-drain'],
    ['"not have enough"', "the host doesn't have enough memory and evicts pods", 'node-pressure'],
    ['"none left"', "won't schedule, no cpu left", 'pending-cpu'],
    ['a remedy that worked', 'the crashes were resolved by increasing the memory', 'oom-limit'],
    ['a remedy that is called for', 'we should add a readiness probe', 'no-readiness'],
    ['a remedy that did not', 'a bigger limit only delays it, the heap keeps growing', 'memory-leak'],
    ['"something other than"', 'something other than the oom killer is killing it', 'sigkill'],
    ['a step that is never passed', 'it never gets past the migration', 'init-crash'],
    ['a time to start', 'it needs about 40s to come up and liveness gives it 10', 'slow-start'],
    ['a signal that is not passed on', "the shell doesn't pass signals to postgres", 'sigterm-ignored'],
    ['a signal that does not arrive', 'the sigterm never reaches postgres', 'sigterm-ignored'],
    ['a check that is described', 'nothing checks whether a pod is ready', 'no-readiness'],
    ['the things around a full statement', 'the cluster config does not allow privileged pods', 'pod-security'],
    ['an everyday "root"', 'the db root password is outdated', 'db-password'],
    ['an alert that is wrong', "can't find anything wrong, the page is bogus", 'false-alarm'],
    ['a status code with its source', '429s from the registry', 'image-rate-limit'],
    [
      'output that repeats its keys',
      'exceeded quota: shop, requested: requests.memory=1Gi, used: requests.memory=2Gi, limited: requests.memory=2Gi',
      'quota',
    ],
    ['a choice within one cause', 'remove the cpu limit or make the cpu limit much higher', 'cpu-throttle'],
    ['a path in an error', 'exec: "/bin/serve": stat /bin/serve: no such file or directory', 'bad-command'],
    ['what should not happen', "readiness shouldn't check its dependencies", 'readiness-dependency'],
    ['a check that is not used', 'we do not use a readiness check', 'no-readiness'],
    ['a remedy in the passive', 'the memory needs to be increased', 'oom-limit'],
    ['an absent variable that would hold a host', 'API_URL env var is missing on web', 'crash-config'],
    ['a variable that holds a wrong host', "API_URL points at a service that doesn't exist", 'wrong-hostname'],
    ['"node" as the runtime', "28Mi isn't enough for node", 'oom-limit'],
    ['"node" as the runtime, first', 'node needs more than the 28Mi limit', 'oom-limit'],
    ['"node" as the machine', 'the node is out of memory, with 90Mi left', 'node-pressure'],
    [
      'prose that names other things',
      'the namespace hangs around, a leftover finalizer sits on its resources',
      'finalizer',
    ],
    ['"nowhere near enough"', 'the cpu limit is nowhere near enough', 'cpu-throttle'],
    ['"an" as a count', 'someone ran kubectl delete on an api pod', 'pod-killed'],
  ])('reads %s', (_, text, id) => {
    expect(judge(text).causes).toEqual([id]);
  });

  it.each([
    ["can't write", 'readonly-path'],
    ['getting 429s', 'image-rate-limit'],
    ['not enough cpu', 'pending-cpu'],
    ['db takes ages to shut down', 'sigterm-ignored'],
    ['we drop requests on every rollout', 'prestop-hook'],
    ['connection closed errors', 'db-stale-pool'],
    ["it's one of taint, selector, affinity", 'taint'],
    ['a) taint b) quota c) selector', 'quota'],
    ['one api pod was put in maintenance and says 503', 'readiness-one-pod'],
  ])('only asks about "%s"', (text, id) => {
    const { causes } = judge(text);
    expect(causes.length).toBeGreaterThan(1);
    expect(causes).toContain(id);
  });

  it.each([
    'yesterday we replaced the vendor chart, and now it crashloops',
    'an infinite restart loop',
    'ImagePullBackOff, no hint of what is going wrong',
    'the endpoints of the service have disappeared',
    'worker keeps running but nothing ships',
    'memory leak, high cpu, etc',
  ])('takes "%s" for no diagnosis', (text) => {
    expect(judge(text).causes).not.toHaveLength(1);
  });

  it.each(['it is broken', 'brb', 'no idea, sorry'])('does not ask about "%s"', (text) => {
    expect(judge(text).causes).toEqual([]);
  });

  it('offers both of two guesses, however likely one sounds', () => {
    const { causes } = judge('maybe the tag was never pushed, maybe the registry is unreachable');
    expect(causes).toEqual(expect.arrayContaining(['image-tag', 'image-registry-down']));
  });

  it("blames the worker for the worker's node process", () => {
    expect(judge("the worker's node process segfaults")).toEqual({ causes: ['segfault'], victim: 'worker' });
  });

  it('does not blame what there is enough of', () => {
    expect(judge("the node has enough cpu but it's pending").causes).not.toHaveLength(1);
  });
});

describe('a common symptom', () => {
  it.each([
    ['it keeps restarting', ['crash-config', 'oom-limit', 'memory-leak', 'liveness-port', 'slow-start']],
    ['exit 137', ['oom-limit', 'memory-leak', 'sigkill']],
  ])('gets its usual causes: %s', (text, ids) => {
    expect(judge(text).causes).toEqual(ids);
  });

  it('gets those that can strike the component named', () => {
    expect(judge('the worker keeps restarting')).toEqual({
      causes: ['exit-zero', 'segfault', 'sigkill', 'readonly-path'],
      victim: 'worker',
    });
  });

  it('gets only those that the catalog has', () => {
    expect(createJudge(shop, causes)('exit 137').causes).toEqual(['tight-memory', 'leak', 'shot']);
  });
});
