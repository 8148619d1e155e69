import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import type { Cluster } from '../../src/cluster/cluster.ts';
import type { Connection } from '../../src/cluster/connect.ts';
import { recordedCluster } from '../../src/cluster/recorded-cluster.ts';
import { loadRecording, type Recording, saveRecording } from '../../src/cluster/recording-file.ts';
import { makeRecording } from '../../src/kubectl/make-recording.ts';
import { admin } from './access.ts';
import { ask, connectAsAdmin } from './kubectl/ask.ts';
import { formsIn } from './kubectl/forms.ts';
import { type Credentials, type Printed, realKubectl } from './kubectl/real-kubectl.ts';
import { testSafety } from './kubectl/safety.ts';
import { SECRET_VALUE, setScene } from './kubectl/scene.ts';
import { healthySandbox, SANDBOX as namespace } from './sandbox.ts';

let shop: Awaited<ReturnType<typeof healthySandbox>>;
let adminConnection: Connection;

beforeAll(async () => {
  adminConnection = connectAsAdmin();
  shop = await healthySandbox();
  await setScene(shop.cluster);
});

afterAll(async () => {
  adminConnection.close();
  await shop.release();
});

const withoutExecId = ({ output, exitCode }: Printed): Printed => ({
  output: output.replace(/exec "\w{64}"/, 'exec ID'),
  exitCode,
});

function withoutAges(printed: Printed): Printed {
  const { output, exitCode } = withoutExecId(printed);
  return { output: output.replace(/\b\d+(s|m\d+s|[mhd](?=\s| ago|\)))/g, 'AGE').replace(/ +/g, ' '), exitCode };
}

/**
 * Byte for byte, unless an age has ticked between the two answers: on a busy machine one always does. When anything
 * else has moved, the question is asked again.
 */
async function expectSameAsKubectl(line: string, cluster: Cluster, credentials: Credentials): Promise<void> {
  await vi.waitFor(
    async () => {
      const real = await realKubectl(line, namespace, credentials);
      const ours = await ask(line, cluster);
      const digits = ({ output }: Printed): string => withoutExecId({ output, exitCode: 0 }).output.replace(/\D/g, '');
      const mask = digits(ours) === digits(real) ? withoutExecId : withoutAges;
      expect(mask(ours)).toEqual(mask(real));
    },
    { timeout: 30_000, interval: 50 },
  );
}

describe('prints what the real kubectl prints', () => {
  test.for(formsIn('read-forms.txt').map((line) => line.replace(/^~ /, '')))('%s', (line) =>
    expectSameAsKubectl(line, shop.cluster, { context: shop.env.KUBEDRILL_CONTEXT, kubeconfig: shop.env.KUBECONFIG }),
  );

  test.for(formsIn('admin-forms.txt'))('%s', (line) =>
    expectSameAsKubectl(line, line.startsWith('auth') ? shop.cluster : adminConnection.namespace(namespace), admin),
  );
});

describe('a recording', () => {
  let recording: Recording;
  let replay: Cluster;

  async function recordToFileAndBack(): Promise<void> {
    const folder = await mkdtemp(join(tmpdir(), 'kubedrill-'));
    await saveRecording(join(folder, 'scene.json.br'), await makeRecording(shop.cluster));
    recording = await loadRecording(join(folder, 'scene.json.br'));
    replay = recordedCluster(recording, namespace);
    await rm(folder, { recursive: true });
  }
  beforeAll(recordToFileAndBack);

  const account = `--as system:serviceaccount:${namespace}:worker`;
  const forms = [
    ...formsIn('read-forms.txt'),
    `auth can-i get cm ${account}`,
    `auth can-i list cm ${account}`,
    `auth can-i --list ${account}`,
  ];
  test.for(forms.filter((line) => !line.startsWith('~')))('answers as the live cluster does: %s', async (line) => {
    const answers = (): Promise<Printed[]> =>
      Promise.all([replay, shop.cluster].map(async (cluster) => withoutAges(await ask(line, cluster))));
    // The cluster may have moved since it was recorded. A fault in the replay shows in every new recording too.
    await vi.waitFor(
      async () => {
        const [replayed, live] = await answers();
        if (!isDeepStrictEqual(replayed, live)) await recordToFileAndBack();
        expect(replayed).toEqual(live);
      },
      { timeout: 180_000 },
    );
  });

  test('holds no value of any Secret', async () => {
    const { output } = await realKubectl(`get secrets -o jsonpath='{.items[*].data.*}'`, namespace, admin);
    const values = output.split(' ').flatMap((encoded) => [encoded, Buffer.from(encoded, 'base64').toString()]);
    expect(values).toContain(SECRET_VALUE);
    for (const value of values) expect(JSON.stringify(recording)).not.toContain(value);
  });

  test('plays in another namespace', async () => {
    const elsewhere = recordedCluster(recording, 'elsewhere');
    expect((await ask('exec deploy/web -- nslookup api.elsewhere.svc.cluster.local', elsewhere)).output).toMatch(
      /Name:\s+api\.elsewhere\.svc/,
    );
    expect((await ask('get all -o yaml', elsewhere)).output).not.toContain(namespace);
  });
});

// Last, since it changes the scene. It is here because setting a scene takes longer than testing it.
describe('is safe:', () => testSafety(() => shop.cluster));
