import { describe, expect, test } from 'vitest';
import { ApiError } from '../../src/cluster/cluster.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { recordedCluster } from '../../src/cluster/recorded-cluster.ts';
import { loadRecording } from '../../src/cluster/recording-file.ts';
import { listPodsAndServices, planProgram } from '../../src/kubectl/exec/allow-list.ts';
import { commandsToRecord } from '../../src/kubectl/exec/commands-to-record.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { LIST_ENV, withoutSecrets } from '../../src/kubectl/secrets.ts';
import { memoryCluster } from '../support/memory-cluster.ts';
import { GUESTBOOK } from '../support/own-apps.ts';
import { secret } from '../support/shop-objects.ts';

const recorded = async (name) =>
  recordedCluster(await loadRecording(`${GUESTBOOK}/recordings/${name}.json.br`), 'kubedrill-1');
const [healthy, broken] = [await recorded('false-alarm'), await recorded('service-selector.backend')];
const run = (line, cluster) => runKubectl(line, { cluster, access: 'read' });

test.each(
  [
    [healthy, 'curl -i guestbook', /^HTTP\/1.1 200 OK.*<h1>Guestbook/s],
    [healthy, 'curl entries/api/entries', /^Nobody has signed yet/],
    [healthy, 'exec deploy/frontend -- curl localhost/healthz', /^ok$/m],
    [healthy, 'exec deploy/frontend -- wget -qO- http://entries/api/entries', /^Nobody has signed yet/m],
    [healthy, 'exec deploy/frontend -- nc -zv 127.0.0.1 80', / open\n/],
    [healthy, 'exec deploy/backend -- nc -zv store-0.redis 6379', / open\n/],
    [healthy, 'exec deploy/backend -- printenv PAGE_SIZE REDISCLI_AUTH', /^20\n<redacted: \d+ bytes>$/m],
    [healthy, 'exec deploy/frontend -- cat /etc/nginx/templates/default.conf.template', /proxy_pass/],
    [broken, 'curl -i guestbook/api/entries', /^HTTP\/1.1 502 .*Bad Gateway<\/h1>/s],
    [broken, 'curl entries/api/entries', /^curl: \(7\) Failed to connect to entries port 80/],
    [
      broken,
      'exec deploy/synthetic-customer -- wget -qO- guestbook/api/entries',
      /^wget: server returned error: HTTP\/1.1 502/,
    ],
  ].map(([cluster, line, printed]) => ({ cluster, line, printed })),
)('$line is in the recording', async ({ cluster, line, printed }) => {
  expect((await run(line, cluster)).output).toMatch(printed);
});

async function placeIn(component) {
  const around = structuredClone(await listPodsAndServices(healthy));
  const pod = around.pods.find(({ metadata }) => metadata.name.startsWith(component));
  return { ...around, pod, container: pod.spec.containers[0] };
}

test.each(['guestbook/admin', 'guestbook/api/entries?x=1', 'hooks.chat.invalid/', 'redis:6379/a\r\nFLUSHALL'])(
  'wget %j is refused',
  async (address) => {
    const place = await placeIn('frontend');
    place.container.livenessProbe = { httpGet: { port: 80, path: '/a\r\nFLUSHALL' } };
    expect(() => planProgram(['wget', address], place)).toThrow(/may ask only|not in the sandbox/);
  },
);

test("a recording of a container grows slowly with the app's size", async () => {
  const place = await placeIn('backend');
  const count = () => commandsToRecord(place, []).network.length;
  const before = count();
  for (let more = 0; more < 10; more++)
    place.services.push({ ...place.services[0], metadata: { name: `other-${more}` } });
  expect(count() - before).toBe(20);
});

describe('live', () => {
  const withExec = (exec) => ({ ...healthy, source: 'live', exec: async (...request) => exec(request[2]) });

  test.each(['curl -L', 'wget -O-'])('%s sends one request, and follows no redirect', async (program) => {
    const sent = [];
    const stderr = 'guestbook (10.0.0.1:80) open\nHTTP/1.1 302 Found\r\nLocation: http://sso.invalid/\r\n\r\n';
    const cluster = withExec((command) => sent.push(command[2]) && { stdout: '', stderr, exitCode: 0 });
    const { notes } = await run(`run x -- ${program} guestbook/`, cluster);
    expect(sent).toEqual(['nc']);
    expect(notes.join()).toContain('redirects to http://sso.invalid/. The bot follows no redirect.');
  });

  test.each([
    [
      'no programs',
      () => Promise.reject(new ApiError(500, 'InternalError', 'exec: "timeout": executable file not found')),
    ],
    ['no nc', () => ({ stdout: '', stderr: "timeout: failed to run command 'nc': No such file", exitCode: 127 })],
  ])('an image with %s gets advice, and no verdict on the port', async (_, exec) => {
    await expect(run('exec store-0 -- nc -zv entries 80', withExec(exec))).rejects.toThrow(
      /This image has no .*debug POD/,
    );
  });
});

describe("a team's Secret", () => {
  const kept = (values) => secret('login', values, { labels: { 'kubedrill.io/keep': 'true' } });
  const printing = (values, text, objects = []) =>
    withoutSecrets(
      memoryCluster([kept(values), ...objects], {
        // A Secret's old values are remembered for each namespace.
        namespace: 'kubedrill-team',
        logs: async () => text,
        exec: async () => ({ stdout: text, stderr: '', exitCode: 0 }),
        cached: async () => undefined,
      }),
    );

  test.each([
    ['a short value', 'hunter2', 'login with hunter2, not hunter22', 'login with <redacted: 7 bytes>, not hunter22'],
    ['a value after a flag', 'hunter2', 'mysql -phunter2', 'mysql -p<redacted: 7 bytes>'],
    ['a password in a URL', 'redis://u:p%40ssw0rd-1@redis', 'AUTH p@ssw0rd-1', 'AUTH <redacted: 10 bytes>'],
    [
      'one line of a key',
      'first-line\nsecond-line',
      'T first-line\nT second-line',
      'T <redacted: 10 bytes>\nT <redacted: 11 bytes>',
    ],
    ['a setting in a file', '[db]\npassword = "open-sesame"', 'using open-sesame', 'using <redacted: 11 bytes>'],
    ['a value in JSON', 'quote"and\\slash', JSON.stringify('quote"and\\slash'), '"<redacted: 17 bytes>"'],
  ])('is masked as %s', async (_, value, text, shown) => {
    expect(await printing({ value }, text).logs('any')).toBe(shown);
  });

  test('is masked in a command line, however short', async () => {
    const { stdout } = await printing({ pin: '123' }, '1 app --pin=123').exec('any', 'main', ['ps']);
    expect(stdout).toBe('1 app --pin=<redacted: 3 bytes>');
  });

  test.each(['patch', 'delete'])('stays masked after a %s of the Secret', async (write) => {
    const cluster = printing({ value: `before-the-${write}` }, `before-the-${write}`);
    await cluster[write](kinds.secrets, 'login', { type: 'merge', body: { data: { value: btoa('afterwards') } } });
    expect(await cluster.logs('any')).toMatch(/^<redacted/);
  });

  test("is masked in a pod's last words and in a warning", async () => {
    const message = 'cannot log in with open-sesame';
    const status = { containerStatuses: [{ lastState: { terminated: { message } } }] };
    const cluster = printing({ value: 'open-sesame' }, '', [
      { apiVersion: 'v1', kind: 'Pod', metadata: { name: 'own' }, status },
      { apiVersion: 'v1', kind: 'Event', metadata: { name: 'own' }, type: 'Warning', message },
    ]);
    for (const kind of [kinds.pods, kinds.events])
      for (const answer of [await cluster.get(kind, 'own'), await cluster.list(kind)])
        expect(JSON.stringify(answer)).toContain('cannot log in with <redacted: 11 bytes>');
  });

  test('hides the variables that envFrom takes from it, and no others', async () => {
    const containers = [
      { name: 'main', envFrom: [{ secretRef: { name: 'login' } }, { configMapRef: { name: 'other' } }] },
    ];
    const pod = { apiVersion: 'v1', kind: 'Pod', metadata: { name: 'own' }, spec: { containers } };
    const { stdout } = await printing({ PIN: '7' }, 'PIN=7\0PAGE_SIZE=20', [pod]).exec('own', 'main', LIST_ENV);
    expect(stdout).toBe('PIN=<redacted: 1 bytes>\0PAGE_SIZE=20');
  });
});
