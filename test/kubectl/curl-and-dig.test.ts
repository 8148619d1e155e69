import { expect, test } from 'vitest';
import { ApiError } from '../../src/cluster/cluster.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { testGame } from '../support/game.ts';
import { recorded, shopCluster } from '../support/shop-objects.ts';

async function play(recording: string, line: string) {
  const cluster = await recorded(recording);
  return runKubectl(line.replace('NAMESPACE', cluster.namespace), { cluster, access: 'read' });
}

const WEB = 'exec deploy/web --';
const API = 'exec deploy/api --';
const OK = '\\{"status":"ok"\\}\\n';

test.each([
  ['false-alarm', `${WEB} curl http://api:8080/health`, `^${OK}$`, 0],
  [
    'false-alarm',
    `${WEB} curl -sv api.NAMESPACE.svc:8080/health`,
    `^\\* +Trying [\\d.]+:8080.*> GET /health .*\\n< HTTP/1.1 200 OK\\n.*${OK}$`,
    0,
  ],
  ['false-alarm', `${WEB} curl -fi -m 5 api:8080/health`, `^HTTP/1.1 200 OK\\n.*\\n\\n${OK}$`, 0],
  ['false-alarm', `${WEB} curl -I api:8080/health`, '^HTTP/1.1 200 OK\\n[^{]*\\n\\n$', 0],
  ['false-alarm', `${WEB} curl -so /dev/null -w '%{http_code} %{time_total}\\n' api:8080/ready`, '^200 \\?\\n$', 0],
  ['false-alarm', `${WEB} sh -c 'curl -s api:8080/health | jq -r .status' | wc -c`, '^3\\n$', 0],
  ['false-alarm', `${API} curl -v telnet://db:5432`, '^db \\(.*\\) open', 0],
  ['false-alarm', 'curl -s api:8080/health', `^${OK}$`, 0],
  ['false-alarm', 'debug -it deploy/web --image=nicolaka/netshoot -- curl api:8080/health', `^${OK}$`, 0],
  ['false-alarm', 'run t --rm -it --restart=Never --image=curlimages/curl -- -s api:8080/health', `^${OK}$`, 0],
  ['bad-command.api', `${WEB} curl api:8080/health`, '^curl: \\(7\\) .* api port 8080: Connection refused', 7],
  ['bad-command.api', 'curl -s -w %{http_code} api:8080/health', '^000$', 7],
  ['readiness-dependency.api', `${API} curl -i localhost:8080/ready`, '^HTTP/1.1 503 ', 0],
  ['readiness-dependency.api', `${API} curl -f localhost:8080/ready`, '^curl: \\(22\\) .*: 503\\n', 22],
  ['dns-policy.api', `${API} curl web:8080/health`, '^curl: \\(6\\) Could not resolve host: web\\n', 6],
  ['false-alarm', `${WEB} dig api.NAMESPACE.svc.cluster.local +short`, '^[\\d.]+\\n$', 0],
  ['false-alarm', 'dig +search api A', 'NOERROR.*ANSWER SECTION:\\napi\\.\\S+\\.local\\.\\tIN\\tA\\t[\\d.]+\\n', 0],
  ['false-alarm', 'dig +search -t AAAA api +noall +answer', '^$', 0],
  ['false-alarm', 'dig api.NAMESPACE', 'status: NXDOMAIN', 0],
  ['wrong-hostname.web', `${WEB} dig +search orders-api`, 'status: NXDOMAIN', 0],
  ['netpol-dns.api', `${API} dig +short +search db`, 'no servers could be reached', 9],
])('in %s, %s', async (recording, line, printed, exitCode) => {
  expect(await play(recording, line)).toMatchObject({
    output: expect.stringMatching(new RegExp(printed, 's')),
    exitCode,
    preface: { label: expect.stringMatching(/the bot's own (curl|dig)/) },
  });
});

test("exec shows kubectl's error first, then the label, then the answer", async () => {
  const { say } = testGame();
  await say('start false-alarm');
  expect(await say(`${WEB} curl api:8080/health`)).toMatch(
    /^error: .*exec: "curl": executable file not found in \$PATH\n.*has no curl.*the bot's own curl.*"status":"ok"/s,
  );
});

test.each([
  ['curl api:8080/health', 'This ran in traffic-'],
  ['curl -I api:8080/health', 'sent GET, not HEAD'],
  ['curl -m 1 api:8080/health', 'The time limit was 4 s, not 1 s.'],
  ['curl -w %{time_total} api:8080/health', 'does not measure'],
  ['dig api.NAMESPACE', 'Add +search'],
  ['run t --image=busybox -- nslookup api', 'starts no pod'],
])('%s comes with the remark %j', async (line, remark) => {
  expect((await play('false-alarm', line)).notes).toContainEqual(expect.stringContaining(remark));
});

test.each([
  ['curl http://outside.invalid/health', 'is not in the sandbox'],
  ['curl http://api:8080@outside.invalid/health', 'one http address'],
  ['curl api:8080/health outside.invalid', 'one http address'],
  ['curl telnet://outside.invalid:80', 'is not in the sandbox'],
  ['curl file:///etc/hosts', 'one http address'],
  ['curl web:8080/checkout', 'may ask only for'],
  ['curl web:8080/health/../checkout', 'may ask only for'],
  ['curl -X POST api:8080/health', 'only a plain GET'],
  ['curl -d @/etc/hosts api:8080/health', 'only a plain GET'],
  ['curl -H "Host: a" api:8080/health', 'only a plain GET'],
  ['curl -o /tmp/a api:8080/health', 'writes no files'],
  ['curl -x outside.invalid api:8080/health', 'does not support -x'],
  ['curl -m soon api:8080/health', 'a number of seconds'],
  ['dig outside.example.test', 'outside the cluster'],
  ['dig _a._tcp.example.test SRV', 'outside the cluster'],
  ['dig @resolver.invalid api', 'Leave out @resolver.invalid'],
  ['dig +trace api', 'does not support +trace'],
  ['dig -f /etc/hosts', 'does not support -f'],
  ['dig', 'takes one name'],
])('%s sends nothing, however it is started', async (line, why) => {
  const ran = new Set<string>();
  const exec = async (_pod, _container, command) => {
    ran.add(command.join(' '));
    return { stdout: '', stderr: '', exitCode: 0 };
  };
  const cluster = shopCluster([], { exec, addEphemeralContainer: async () => void ran.add('a debug container') });
  for (const start of ['', 'exec db-0 --', 'run t --image=a --'])
    await expect(runKubectl(`${start} ${line}`, { cluster, access: 'fix' })).rejects.toThrow(why);
  expect([...ran].filter((command) => !/^(curl|dig) --version$|^cat \/etc\/resolv.conf$/.test(command))).toEqual([]);
});

test.each([
  ['curl localhost:8080/health', 'localhost needs a pod'],
  ['run t --image=busybox -- env', 'only a network program'],
  ['run t --image=busybox -it -- sh', 'no interactive shell'],
  ['run t --image=nginx', 'one network program'],
])('%s is refused', async (line, why) => {
  await expect(play('false-alarm', line)).rejects.toThrow(why);
});

test('curl alone moves on to another pod if the container of the first has just stopped', async () => {
  const cluster = await recorded();
  const exec = (pod, ...rest) =>
    pod.startsWith('traffic')
      ? Promise.reject(new ApiError(500, '', 'container not found ("traffic")'))
      : cluster.exec(pod, ...rest);
  const { output, notes } = await runKubectl('curl -s api:8080/health', {
    cluster: { ...cluster, exec },
    access: 'read',
  });
  expect([output, ...notes].join()).toMatch(/"status":"ok".*This ran in worker-/s);
});
