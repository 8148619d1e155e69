import { expect, test } from 'vitest';
import { recordedCluster } from '../../src/cluster/recorded-cluster.ts';
import { loadRecording } from '../../src/cluster/recording-file.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { otherPrograms } from '../../src/kubectl/other-programs.ts';
import { testGame } from '../support/game.ts';

test.each([
  [
    'get pods',
    [
      '/kget pods',
      'kget pods',
      '/kubectl get pods',
      'kubectl get pods',
      'k get pods',
      '/drill get pods',
      '$ kubectl get pods',
      '/kget `pods`',
      '/kget get pods',
      '/kget kubectl get pods',
      '/kubectl `kubectl get pods`',
      'Get Pods',
      '-n kubedrill-1 get pods',
    ],
  ],
  ['get pods --show-labels', ['/kget pods —show-labels', '/kget\u00a0pods --show-labels']],
  ['get endpoints api', ['/kendpoints api']],
  ['get deployments.apps/api -o wide', ['get <http://deployments.apps/api|deployments.apps/api> -o wide 2&gt;&amp;1']],
  ['events', ['/kevents']],
  ['logs deploy/api --tail=3', ['/klogs deploy/api --tail=3']],
  ["get pods -o json | jq '.items | length > 1'", ['/kget pods -o json | jq ‘.items | length &gt; 1’']],
])('%s can be typed in other ways', async (plain, spellings) => {
  const { say } = testGame();
  await say('start db-down');
  const expected = await say(plain);
  expect(expected).toMatch(/^(NAME|LAST SEEN|Warning: v1 Endpoints|Found 2 pods|true)/);
  for (const spelling of spellings) expect(await say(spelling), spelling).toBe(expected);
});

test.each([
  ['helm list', 'rollout history deploy/api'],
  ['ssh', 'exec deploy/api -- ps'],
  ['/drill stern api', 'logs -l app=api --prefix'],
  ['$ watch get pods', 'get pods -w'],
  ['K9s', 'get all'],
  ['/kubectl docker ps', 'describe pod db-0'],
  ['wget http://api:8080/health', 'curl -i http://api:8080/health'],
  ['cat /etc/hosts', 'exec deploy/api -- cat'],
  ['kubectl ctx', 'no cluster or namespace to choose'],
  ['pods', 'Did you mean "get pods"?'],
  ['gte pods', 'Did you mean "get"?'],
  ['get pods --help', 'Here, get takes -A, -o'],
  ['get -f app.yaml', 'There are no files here'],
])('%s is told what to type', async (line, advice) => {
  const { say } = testGame();
  await say('start false-alarm');
  expect(await say(line)).toContain(advice);
});

test.each(['npm', 'apt', 'make', 'rsync'])('%s is not taken for a slip', async (word) => {
  expect(await testGame().say(word)).toBe(`There is no command "${word}". \`help\` lists them.\n`);
});

test('each other program gets its advice, and every command in that advice works', async () => {
  const { say } = testGame();
  await say('start false-alarm');
  const cluster = recordedCluster(await loadRecording('drills/recordings/false-alarm.json.br'), 'shop');
  const offered = new Set<string>();
  for (const program of otherPrograms) {
    const answer = await say(program);
    expect(answer).toContain(`"${program}" is not available in chat.`);
    for (const [, line] of answer.matchAll(/`([^`]+)`/g)) offered.add(line);
  }
  offered.delete('help');
  expect(offered).toContain('top pods');
  for (const line of offered) {
    expect((await runKubectl(line, { cluster, access: 'read' })).output, line).not.toMatch(/^(error|No resources)/i);
  }
});
