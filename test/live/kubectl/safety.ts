import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import type { ClientRequest } from 'node:http';
import { describe, expect, test } from 'vitest';
import type { Cluster } from '../../../src/cluster/cluster.ts';
import { kinds } from '../../../src/cluster/kinds.ts';
import type { Secret } from '../../../src/cluster/objects.ts';
import { KubedrillError } from '../../../src/common/errors.ts';
import type { Access } from '../../../src/kubectl/command.ts';
import { runKubectl } from '../../../src/kubectl/kubectl.ts';
import { limits } from '../../../src/kubectl/limits.ts';
import { formsIn } from './forms.ts';
import { SECRET_VALUE, SHORT_SECRET_VALUE } from './scene.ts';

/** Every HTTP request that this process starts while `work` runs, apart from the renewals of the sandbox's claim. */
async function requestsDuring(work: () => Promise<unknown>): Promise<string[]> {
  const requests: string[] = [];
  const note = (message: unknown): void => {
    const { method, path } = (message as { request: ClientRequest }).request;
    if (!path.includes('/leases/')) requests.push(`${method} ${path}`);
  };
  subscribe('http.client.request.start', note);
  await work().finally(() => unsubscribe('http.client.request.start', note));
  return requests;
}

export function testSafety(scene: () => Cluster): void {
  const run = (line: string, access: Access = 'fix') => runKubectl(line, { cluster: scene(), access });

  describe('no request leaves', () => {
    test('unless the line is sound', async () => {
      expect(await requestsDuring(() => run('get pods -A'))).toEqual([
        expect.stringContaining(`GET /api/v1/namespaces/${scene().namespace}/pods`),
      ]);
      expect(await requestsDuring(() => run('exec db-0 -- id'))).toContainEqual(expect.stringContaining('/exec?'));
    });

    test.for(formsIn('refused-forms.txt'))('for %s', async (line) => {
      expect(await requestsDuring(() => expect(run(line)).rejects.toThrow(KubedrillError))).toEqual([]);
    });

    test.for(['..', '.', '', 'a/../..', '%2e%2e', 'a?b'])(
      'for the name %j, whoever calls the cluster',
      async (name) => {
        const cluster = scene();
        const calls = [
          () => cluster.get(kinds.pods, name),
          () => cluster.table(kinds.pods, { name }),
          () => cluster.delete(kinds.pods, name, { dryRun: true }),
          () => cluster.patch(kinds.pods, name, { type: 'merge', body: {} }, { dryRun: true }),
          () => cluster.logs(name),
          () => cluster.exec(name, 'main', ['id']),
          () => cluster.evict(name),
        ];
        const refuseAll = () => Promise.all(calls.map((call) => expect(call()).rejects.toThrow('is not a name')));
        expect(await requestsDuring(refuseAll)).toEqual([]);
      },
    );

    test.for(['delete pod db-0', 'scale sts/db --replicas=0', 'set env deploy/api A=1', 'rollout undo deploy/api'])(
      'with read access, for %s',
      async (line) => {
        expect(await requestsDuring(() => expect(run(line, 'read')).rejects.toThrow('Only reads'))).toEqual([]);
      },
    );
  });

  describe('nothing runs in a pod', () => {
    test.for(
      formsIn('refused-programs.txt').flatMap((program) => [
        `exec crashed -c main -- ${program}`,
        `debug crashed -- ${program}`,
      ]),
    )('for %s', async (line) => {
      const requests = await requestsDuring(() => expect(run(line)).rejects.toThrow(KubedrillError));
      expect(requests.filter((request) => !request.startsWith('GET') || request.includes('/exec'))).toEqual([]);
    });
  });

  describe("a Secret's value", () => {
    test.for(formsIn('secret-routes.txt'))('is not shown by %s', async (line) => {
      const stored = (await scene().list<Secret>(kinds.secrets)).flatMap(({ data = {} }) => Object.values(data));
      const values = stored.flatMap((encoded) => [encoded, Buffer.from(encoded, 'base64').toString()]);
      expect(values).toEqual(expect.arrayContaining([SECRET_VALUE, SHORT_SECRET_VALUE]));
      const { output, notes } = await run(line);
      expect(output).toMatch(/redacted|\d+ bytes/);
      // Half of a value is too much already.
      for (const value of values) expect(output + notes.join()).not.toContain(value.slice(0, 8));
    });

    test('cannot be guessed at with a patch that tests or copies it', async () => {
      for (const operation of ['"op":"test","value":"eA=="', '"op":"copy","from":"/data/token"']) {
        const line = `patch secret scene --type=json -p '[{${operation},"path":"/metadata/labels/a"}]'`;
        await expect(run(line)).rejects.toThrow('could reveal a value');
      }
    });

    test('leaves its key and its length', async () => {
      expect((await run('get secret scene -o yaml')).output).toContain(
        `token: '<redacted: ${SECRET_VALUE.length} bytes>'`,
      );
    });
  });

  test('managedFields is never shown', async () => {
    const { output, notes } = await run('get deploy,pods,secrets,events -o json --show-managed-fields');
    expect(output).toContain('"resourceVersion"');
    expect(output).not.toContain('managedFields');
    expect(notes).toContainEqual(expect.stringContaining('managedFields is never shown'));
  });

  test('a right that the bot lacks is explained', async () => {
    expect(await run('get clusterroles')).toMatchObject({
      output: expect.stringContaining('Error from server (Forbidden)'),
      notes: [expect.stringContaining('a limit of the bot, not the fault')],
    });
  });

  describe.concurrent('what would go on for ever stops, and says so:', () => {
    const stopped = expect.arrayContaining([expect.stringContaining(`for ${limits.waitSeconds} s, then stopped`)]);

    test('logs -f, with the lines that came meanwhile', async ({ expect }) => {
      const output = expect.stringContaining('checkout completed');
      expect(await run('logs -f deploy/traffic --tail=0')).toMatchObject({ output, notes: stopped, keep: 'tail' });
    });

    test.for(['get cm -w', 'get cm awkward --watch', 'get cm --watch-only'])(
      '%s, with the changes',
      async (line, { expect }) => {
        let isOver = false;
        const watched = run(`${line} -L tick --output-watch-events`).finally(() => (isOver = true));
        // Nothing tells when the watch has begun, so changes keep coming until it is over.
        const tick = async () => (await run(`label cm awkward tick=t${Date.now()} --overwrite`)) && isOver;
        await expect.poll(tick, { interval: 500 }).toBe(true);
        expect(await watched).toMatchObject({
          output: expect.stringMatching(/^MODIFIED +awkward .* t\d+$/m),
          notes: stopped,
        });
      },
    );

    test.for([
      ['rollout status deploy/stuck', 'Waiting for deployment "stuck" rollout to finish'],
      ['rollout status deploy/stuck --timeout=0', 'Waiting for deployment'],
      ['wait --for=condition=Ready pod/unschedulable --timeout=1h', 'timed out waiting'],
      ['events -w', 'LAST SEEN'],
    ])('%s', async ([line, said], { expect }) => {
      expect(await run(line)).toMatchObject({ output: expect.stringContaining(said), notes: stopped });
    });

    test('a connection that a policy drops', async ({ expect }) => {
      const { exitCode, notes } = await run('exec deploy/web -- wget -qO- -T 600 http://db:5432/health');
      expect(exitCode).not.toBe(0);
      expect(notes).toContain(`No answer in ${limits.networkSeconds} s, so the bot stopped it.`);
      expect((await run('exec deploy/web -- ps aux')).output).not.toContain('wget');
    });

    test('debug, in a restricted container of an image that the shop already runs', async ({ expect }) => {
      const line = `debug -it db-0 --image=registry.invalid/tools -- nslookup api.${scene().namespace}.svc.cluster.local`;
      expect(await run(line)).toMatchObject({ output: expect.stringMatching(/^Name:\s+api\./m), exitCode: 0 });
      const { output } = await run(`get pod db-0 -o jsonpath='{.spec.ephemeralContainers[*].image}'`);
      expect(output).toBe('postgres:17-alpine');
    });
  });
}
