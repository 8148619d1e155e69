// What the drills and the players' programs rely on in the images of the shop and the guestbook. On kind, the public images take this test.
import { beforeAll, describe, expect, test } from 'vitest';
import type { Cluster } from '../../src/cluster/cluster.ts';
import { recordedCluster } from '../../src/cluster/recorded-cluster.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { limits } from '../../src/kubectl/limits.ts';
import { makeRecording } from '../../src/kubectl/make-recording.ts';
import { clusterState } from './access.ts';
import { useSamplePods } from './sample-pods.ts';

const { kubectl, cluster } = useSamplePods();
const play = (line: string, on: Cluster = cluster()) => runKubectl(line, { cluster: on, access: 'read' });
const shell = (pod: string, script: string): string =>
  kubectl('exec', pod, '-c', 'main', '--', 'sh', '-c', `{ ${script}; } 2>&1; true`).trim();
/** wget prints one more line of progress for each second that begins while it works. */
const withoutEarlyProgress = (printed: string): string => printed.replace(/^.* \d+% \|.*\n(?=.* \d+% \|)/gm, '');

test.each([
  ['api', 'readlink /usr/local/bin/nodejs', '/usr/local/bin/node'],
  ['api', 'whoami; echo $HOME; getent passwd 70', 'node\n/home/node'],
  ['api', 'which nc wget ps ip bash curl dig telnet ss', '/usr/bin/nc\n/usr/bin/wget\n/bin/ps\n/sbin/ip'],
  ['api', 'docker-entrypoint.sh nodemon 2>&1 | grep Error:', "Error: Cannot find module '/nodemon'"],
  ['client', 'getent passwd 1000 || getent passwd 70', 'postgres:x:70:70::/var/lib/postgresql:/bin/sh'],
  ['client', 'pg_isready -h api -p 8081', 'api:8081 - no attempt'],
  ['client', 'echo $PGDATA; ls /usr/lib/libnss_wrapper.so', '/var/lib/postgresql/data\n/usr/lib/libnss_wrapper.so'],
])('in %s, %s', (pod, script, printed) => {
  expect(shell(pod, script)).toBe(printed);
});

describe("a player's program", () => {
  let recording: Cluster;
  beforeAll(async () => {
    recording = recordedCluster(await makeRecording(cluster()), cluster().namespace);
  });

  test.for([
    ['client', 'nc -zv api 8080', 'api:8080 is open.'],
    ['client', 'nc -z api 8080', 'api:8080 is open.'],
    ['client', 'nc -zv api 8081', 'api:8081 refused the connection.'],
    ['client', 'nc -z -v -v api.NAMESPACE.svc 8081', 'api.NAMESPACE.svc:8081 refused the connection.'],
    ['client', 'nc -zv -w 3 api 8082', 'The connection to api:8082 timed out.'],
    ['client', 'nc -w3 api 8082', 'The connection to api:8082 timed out.'],
    ['api', 'nc -vz 127.0.0.1 8080', '127.0.0.1:8080 is open.'],
    ['client', 'getent hosts api'],
    ['client', 'wget -O- http://api:8080/health'],
    ['client', 'wget -O /dev/null http://api.NAMESPACE:8080/health'],
    ['client', 'wget --spider http://api:8080/health'],
    ['api', 'wget -O- http://127.0.0.1:8080/health'],
    ['client', 'whoami'],
  ])('prints what the real one does, live and recorded: in %s, %s', async ([pod, line, remark]) => {
    const [typed, notes] = [[line], remark ? [remark] : []].map((texts) =>
      texts.map((text) => text.replace('NAMESPACE', cluster().namespace)),
    );
    // The bot prints a program's errors before its output.
    const real = shell(pod, `out=$(${typed}); code=$?; printf %s "$out"; [ $code = 0 ] || echo exit $code`);
    for (const source of [cluster(), recording]) {
      const answer = await play(`exec ${pod} -- ${typed}`, source);
      const printed = answer.output.replace('command terminated with exit code', 'exit').trim();
      expect(withoutEarlyProgress(printed)).toBe(withoutEarlyProgress(real));
      expect(answer.notes).toEqual(notes);
    }
  });

  test.for<[string, RegExp, number]>([
    ['curl -s api:8080/health', /^ok$/, 0],
    ['curl -i api:8080/ready', /^HTTP\/1.1 503 Service Unavailable\nDate: .*\n\nwarming up$/s, 0],
    ['curl -fsS http://api:8080/ready', /^curl: \(22\) The requested URL returned error: 503\n/, 22],
    ['curl -w %{http_code} api:8082/health', /^curl: \(28\) Timeout was reached\n000/, 28],
    ['dig +short +search api', /^[\d.]+\n$/, 0],
    ['dig +noall +answer +search api.NAMESPACE', /^api\.sample-\w+\.svc\.cluster\.local\.\tIN\tA\t[\d.]+\n$/, 0],
    ['dig +short SRV _http._tcp.api.NAMESPACE.svc.cluster.local', /^0 \d+ 8080 api\.sample-\S+\.local\.\n$/, 0],
    ['dig api', /status: (NXDOMAIN|SERVFAIL)/, 0],
  ])('is answered by the bot, live and recorded: %s', async ([line, printed, exitCode]) => {
    for (const source of [cluster(), recording]) {
      expect(await play(`exec client -- ${line.replace('NAMESPACE', cluster().namespace)}`, source)).toMatchObject({
        preface: { output: expect.stringContaining('executable file not found') },
        output: expect.stringMatching(printed),
        exitCode,
      });
    }
  });

  test('that is missing gets its own error, also when another is asked for at the same moment', async () => {
    const programs = ['curl', 'dig', 'curl', 'dig', 'curl', 'dig'];
    const answers = await Promise.all(programs.map((program) => play(`exec client -- ${program} api`)));
    expect(answers.map(({ output, preface }) => /exec: "(\w+)"/.exec(preface?.output ?? output)?.[1])).toEqual(
      programs,
    );
  });
});

describe.concurrent('debug', () => {
  test('takes the image and the user id of the pod', async ({ expect }) => {
    expect((await play('debug client -- id -u')).output).toBe('1000680000\n');
    const image = kubectl('get', 'pod/client', '-o', 'jsonpath={.spec.ephemeralContainers[0].image}');
    expect(image).toBe('postgres:17-alpine');
  });

  test('tells a refusal from a time-out', async ({ expect }) => {
    expect((await play('debug client -- nc -zv api 8081')).notes).toContain('api:8081 refused the connection.');
    expect((await play('debug client -- nc -zv api 8082')).output).toMatch(/^nc: api \(.*\): Operation timed out\n/);
  });

  test('answers curl, with the body of an error', async ({ expect }) => {
    const { output } = await play('debug api -it --image=nicolaka/netshoot -- curl -i localhost:8080/ready');
    expect(output).toMatch(/^HTTP\/1.1 503 .*\n\nwarming up\n?$/s);
  });

  test('stops a program that hangs', async ({ expect }) => {
    const { notes } = await play('debug client -- wget -qO- http://api:8082/health');
    expect(notes).toContain(`No answer in ${limits.networkSeconds} s, so the bot stopped it.`);
  });
});

test('a postgres container is stopped with SIGINT', async () => {
  // A new image name restarts the container, and the log of the old one is kept.
  kubectl('set', 'image', 'pod/client', 'main=docker.io/library/postgres:17-alpine');
  await expect.poll(async () => (await play('logs client -c main --previous')).output).toBe('got SIGINT\n');
});

test.skipIf(!clusterState)('registry.example gives its images only to a pod with the pull secret', async () => {
  const login = ['--docker-server=registry.example', '--docker-username=mirror', '--docker-password=mirror-password'];
  kubectl('create', 'secret', 'docker-registry', 'mirror', ...login);
  const run = (name: string, spec: object): string =>
    kubectl(
      'run',
      name,
      '--image=registry.example/mirror/node:22-alpine',
      '--restart=Never',
      `--overrides=${JSON.stringify({ spec })}`,
      '--',
      '--version',
    );
  run('with-secret', { imagePullSecrets: [{ name: 'mirror' }] });
  await expect.poll(() => kubectl('get', 'pod/with-secret')).toContain('Completed');
  // On the same node, which has the image by now.
  run('without', { nodeName: kubectl('get', 'pod/with-secret', '-o', 'jsonpath={.spec.nodeName}') });
  await expect.poll(() => kubectl('events', '--for', 'pod/without')).toContain('no basic auth credentials');
});

// These run as each image's own user, which is root.
test.each([
  [
    'nginx:1.28-alpine',
    "id -u nginx; mkdir /etc/nginx/templates; echo 'server { listen 81; return 200 $HOSTNAME$uri; }' >/etc/nginx/templates/a.conf.template; " +
      'NGINX_ENTRYPOINT_QUIET_LOGS=1 /docker-entrypoint.sh nginx >/dev/null 2>&1; curl -s 127.0.0.1:81/a; echo; ls -d /run/nginx.pid /var/cache/nginx/client_temp',
    '101\nnginx/a\n/run/nginx.pid\n/var/cache/nginx/client_temp\n',
  ],
  [
    'redis:7-alpine',
    'docker-entrypoint.sh --daemonize yes >/dev/null; until redis-cli save >/dev/null 2>&1; do sleep 0.1; done; ' +
      'redis-cli config get protected-mode; stat -c %u:%g /data/dump.rdb',
    'protected-mode\nno\n999:1000\n',
  ],
])('%s starts its server as the guestbook expects', async (image, script, printed) => {
  const [name] = image.split(':');
  kubectl('run', name, `--image=${image}`, '--restart=Never', '--', 'sh', '-c', script);
  await expect.poll(() => kubectl('get', 'pod', name)).toMatch(/Completed|Error/);
  expect(kubectl('logs', name)).toBe(printed);
});
