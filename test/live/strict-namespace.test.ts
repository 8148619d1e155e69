import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { workspace } from '../slack/workspace.ts';
import { kubedrill } from '../support/program.ts';
import { rows } from '../support/rows.ts';
import { admin, botAccess, clusterState } from './access.ts';
import { expectReset, kubectlIn } from './state.ts';
import { loginPlugin } from './strict/login-plugin.ts';
import { ASSIGNED_USER, createStrictNamespace, MIRROR, mirrorSettings } from './strict/namespace.ts';

const STRICT = 'team-checkout';
const kubectl = kubectlIn(STRICT);
const asAdmin = { KUBECONFIG: admin.kubeconfig, KUBEDRILL_CONTEXT: admin.context, KUBEDRILL_SANDBOXES: STRICT };
/** Without the mirror's settings: `setup` has kept them in the sandbox. */
const asBot = () => ({ ...botAccess(), KUBEDRILL_SANDBOXES: STRICT });
const uidOf = (reference) => kubectl(`get ${reference} -o jsonpath={.metadata.uid}`);

// It needs the test cluster's registry. Each test goes on from the state that the one before it left.
describe.skipIf(!clusterState)('in a strict namespace', () => {
  beforeAll(() => createStrictNamespace(STRICT));

  test("with no mirror named, setup and the doctor give the cluster's own reason, and the setting to use", async () => {
    const setup = await kubedrill(['setup'], { env: asAdmin });
    expect(setup.code).toBe(1);
    expect(setup.stderr).toMatch(/warning: the cluster refuses the shop: .*images must come from/);
    expect(setup.stderr).toMatch(/did not start: .*images must come from registry\.example.*KUBEDRILL_IMAGES/);
    const doctor = await kubedrill(['doctor'], { env: asBot() });
    expect(doctor.code).toBe(1);
    expect(doctor.stdout).toMatch(
      /FAILED .*refuses the shop: .*images must come from registry\.example.*KUBEDRILL_IMAGES/,
    );
  });

  test('setup makes the sandbox that is named, and the shop meets every rule of the platform', async () => {
    const setup = await kubedrill(['setup'], { env: { ...asAdmin, ...mirrorSettings } });
    expect(setup).toMatchObject({ code: 0, stdout: expect.stringContaining(`${STRICT}: the shop is healthy`) });
    const pods = JSON.parse(kubectl('get pods -l app!=report -o json')).items;
    expect(pods).toHaveLength(6);
    for (const { spec } of pods) {
      expect(spec.securityContext.runAsUser).toBe(ASSIGNED_USER);
      expect(spec.containers[0]).toMatchObject({
        image: expect.stringContaining(MIRROR),
        resources: { limits: { cpu: '400m' }, requests: { cpu: '25m' } },
      });
    }
  });

  test('the doctor names the drills that the policies rule out, and verify skips them at once', async () => {
    const { code, stdout } = await kubedrill(['doctor'], { env: asBot() });
    expect(code).toBe(0);
    expect(stdout).toMatch(/ok .*admit the shop, with the images .*the user id that the cluster assigns, CPU limits/);
    const leftOut = [...stdout.matchAll(/WARNING \S+ (\S+) is left out of the draw/g)].map(([, id]) => id);
    expect(leftOut).toEqual(['image-auth', 'image-never-pull', 'image-registry-down', 'pending-cpu']);
    const verify = await kubedrill(['verify', 'pending-cpu/api'], { env: asBot() });
    expect(verify.stdout).toMatch(/skipped pending-cpu\/api: .*maximum cpu usage per Container is 2/);
  });

  test('a whole round runs through Bolt behind a proxy, while the token of a credential plugin is revoked', async () => {
    kubectl('patch serviceaccount worker -p {"imagePullSecrets":[{"name":"mirror-login"}]}');
    const platformObjects = ['configmap/company-trust-bundle', 'secret/mirror-login', 'serviceaccount/worker'];
    const uids = platformObjects.map(uidOf);
    const plugin = loginPlugin();
    const env = { ...plugin.env, KUBEDRILL_SANDBOXES: STRICT };
    const { slack, proxy, bot, ask } = await workspace({ proxied: true, env });

    await ask('/drill start image-tag', /^DRILL: /);
    const pods = (await ask('/kget pods', /ImagePull/)).words;
    const [, victim] = /^(\w+)-.*ImagePull/m.exec(pods);

    const [first, ...others] = plugin.logins();
    expect(others).toEqual([]);
    plugin.revoke();
    await expect.poll(() => plugin.isRefused(first), { interval: 1000 }).toBe(true);

    await ask('/kubectl exec deploy/traffic -- id', new RegExp(`uid=${ASSIGNED_USER}`));
    await ask('/klogs deploy/traffic --tail=5', /checkout (failed|completed)/);
    await ask(`/kdescribe pods -l app=${victim} | grep Image:`, new RegExp(`${MIRROR}/node:22\\.41`));
    expect(plugin.logins()).toHaveLength(2);

    await ask(`/drill diagnose the image tag of ${victim} does not exist`, /^Correct!.*Now fix the shop/s);
    await ask(`/kubectl set image deploy/${victim} ${victim}=registry.example/other/node:22-alpine`, /official image/);
    await ask('/kubectl delete configmap company-trust-bundle', /not part of the shop/);
    await ask('/kubectl delete secret mirror-login', /not part of the shop/);
    await ask(
      `/kubectl set image deploy/${victim} ${victim}=${MIRROR}/node:22-alpine`,
      /Debrief: image-tag.*healthy again/s,
    );
    expect(rows(bot.database, 'SELECT outcome, sandbox FROM rounds')).toEqual([{ outcome: 'solved', sandbox: STRICT }]);

    await expectReset(STRICT);
    expect(platformObjects.map(uidOf)).toEqual(uids);
    expect(kubectl('get serviceaccount worker -o jsonpath={.imagePullSecrets[*].name}')).toBe('mirror-login');
    await expect.poll(() => slack.files.map(({ filename }) => filename)).toContain('traffic.png');
    expect([...new Set(proxy.tunnels)].sort()).toEqual([...proxy.routes.keys()].sort());
    expect([...proxy.refused, ...slack.refusals]).toEqual([]);
  });

  test('a drill that adds a container gets the mirror and the limits too', async () => {
    const { stdout } = await kubedrill(['verify', 'init-wait/api'], { env: asBot() });
    expect(stdout).toContain('1 ok, 0 failed, 0 skipped');
  });

  test('a quota that came after the shop is found by the doctor, and verify gives its reason and stops', async () => {
    kubectl('create quota headcount --hard=pods=2');
    onTestFinished(() => void kubectl('delete quota headcount'));
    const doctor = await kubedrill(['doctor'], { env: asBot() });
    expect(doctor.code).toBe(1);
    expect(doctor.stdout).toMatch(/FAILED .*it needs pods=7, and the quota headcount allows 2.*raise it/);
    const verify = await kubedrill(['verify', 'db-down', 'finalizer'], { env: asBot() });
    expect(verify.code).toBe(1);
    expect(verify.stdout).toMatch(/FAILED +db-down\S*: .*did not start: .*exceeded quota: headcount/);
    expect(verify.stderr).toContain('1 more were not tried');
  });
});
