// One deployment from its image to its removal. Each step needs the one before, so they are one test.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { SlackStandIn, tokens } from '../slack/stand-in.ts';
import { admin, clusterState } from './access.ts';
import { customize } from './deploy/customize.ts';
import { kubectl, list } from './deploy/kubectl.ts';
import { openTunnel, tunnelPatch } from './deploy/slack-tunnel.ts';
import { dashboardQueries } from './monitoring/dashboards.ts';
import { startPrometheus } from './monitoring/prometheus.ts';
import { SANDBOXES } from './sandbox.ts';

const run = promisify(execFile);
const OPERATOR_KINDS = 'test/live/monitoring/operator-kinds.yaml';
/** An image that the cluster can already get. Only the one of `npm run cluster:up` can be given a fresh build. */
const givenImage = process.env.KUBEDRILL_TEST_IMAGE;
const image = givenImage ?? (clusterState && 'kubedrill:latest');

const switchOn = (kind, path) => ({ target: { kind }, patch: JSON.stringify([{ op: 'add', path, value: true }]) });
/** The test starts the reaper's Jobs itself, so that it knows which one did what. */
const SUSPEND_REAPER = switchOn('CronJob', '/spec/suspend');
/** The first process of a container cannot be frozen from inside it. */
const SHARE_PROCESSES = switchOn('Deployment', '/spec/template/spec/shareProcessNamespace');

const inPod = (container, script) => kubectl(`-n kubedrill exec deploy/kubedrill -c ${container} -- sh -c`, script);
const botPod = async () => (await list('pods -n kubedrill -l app.kubernetes.io/name=kubedrill'))[0];
const botStatus = async () => (await botPod()).status.containerStatuses[0];
const claim = (field) => kubectl(`-n kubedrill-1 get lease kubedrill-claim -o jsonpath={${field}}`);
const shopIsWhole = () => expect.poll(() => claim('.metadata.annotations')).toContain('kubedrill.io/shop');
const database = () => kubectl('-n kubedrill-1 get sts db');
const remove = (folder) => kubectl('delete --ignore-not-found -k', folder);

/** All that belongs to no namespace. Whatever does belong to one goes with it. */
async function clusterWideObjects() {
  const names = async (line) => (await kubectl(`${line} -o name`)).trim().split('\n');
  return names(`get ${await names('api-resources --namespaced=false --verbs=delete')}`);
}

async function ask(slack, line, pattern) {
  await expect.poll(botStatus).toMatchObject({ ready: true });
  const seen = slack.messages.length;
  await slack.type(line);
  const replies = () => slack.messages.slice(seen).filter(({ typedBy }) => !typedBy);
  await expect.poll(() => replies().map(({ words }) => words)).toContainEqual(expect.stringMatching(pattern));
}

async function runReaper(name) {
  await kubectl(`-n kubedrill create job ${name} --from=cronjob/kubedrill-reaper`);
  const outcome = () => kubectl(`-n kubedrill get job ${name} -o jsonpath={.status.conditions[*].type}`);
  await expect.poll(outcome, { interval: 1000 }).toMatch(/Complete|Failed/);
  const log = await kubectl(`-n kubedrill logs job/${name}`);
  expect(await outcome(), log).toContain('Complete');
  return log;
}

async function deploy(slack, folder) {
  await kubectl('apply -k', folder);
  const secrets = { SLACK_BOT_TOKEN: tokens.bot, SLACK_APP_TOKEN: tokens.app, SLACK_API_URL: `${slack.url}/api/` };
  const literals = Object.entries(secrets).map(([name, value]) => `--from-literal=${name}=${value}`);
  await kubectl('-n kubedrill create secret generic kubedrill-tokens', ...literals);
  await expect.poll(botStatus, { interval: 1000 }).toMatchObject({ started: true, ready: false });
  openTunnel(slack);
  await expect.poll(botStatus).toMatchObject({ ready: true });
  await shopIsWhole();
}

async function checkContainer() {
  const inBot = (script) => inPod('bot', script);
  expect(await inBot('id -u')).toBe('1000\n');
  await expect(inBot('touch /tmp/file')).rejects.toThrow('Read-only file system');
  await expect(inBot('npm --version')).rejects.toThrow('not found');
  expect(await inBot('ls /app/node_modules')).not.toMatch(/^(vitest|esbuild|typescript)$/m);
  expect(await inBot('kubedrill backup /data/copy.db >&2 && cat /data/copy.db')).toMatch(/^SQLite format 3/);
  expect(await inBot('kubedrill doctor || true')).toMatch(/^0 failures/m);
}

async function playPastTheReaper(slack) {
  await ask(slack, '/drill start db-down', /^DRILL: Checkout is failing.*live sandbox/s);
  const holder = await claim('.spec.holderIdentity');
  expect(await runReaper('during-a-round')).toContain('left alone');
  expect(await claim('.spec.holderIdentity')).toBe(holder);

  await ask(slack, '/kget sts', /db +0\/0/);
  await ask(slack, '/drill diagnose the database was scaled to zero', /^Correct!/);
  await ask(slack, '/kubectl scale sts/db --replicas=1', /Debrief.*healthy again after/s);
}

async function checkDashboards({ query }) {
  await expect.poll(() => query('kubedrill_rounds_total{outcome="solved"}')).toMatchObject([{ value: 1 }]);
  const emptyPanels = async () => {
    const results = await Promise.all(dashboardQueries.map(({ expr }) => query(expr)));
    const hasNumbers = (index) => results[index].some(({ value }) => !Number.isNaN(value));
    return dashboardQueries.filter((_, index) => !hasNumbers(index)).map(({ title }) => title);
  };
  // docs/monitoring.md says why these four are empty.
  await expect.poll(emptyPanels).toEqual(['Next game day', 'Running pods', 'Restarts', 'CPU throttling']);
}

async function checkOnlyPrometheusGetsIn() {
  const url = `http://${(await botPod()).status.podIP}:9090/metrics`;
  const scrape = () => kubectl(`-n monitoring exec prometheus -- timeout 3 wget -qO- ${url}`).catch(() => 'blocked');
  await expect.poll(scrape).toContain('kubedrill_slack_connected 1');
  await kubectl('-n monitoring label pod prometheus app.kubernetes.io/name-');
  await expect.poll(scrape).toBe('blocked');
}

async function loseTheBotInMidRound(slack) {
  await shopIsWhole();
  await ask(slack, '/drill start db-down', /^DRILL: /);
  expect(await botStatus()).toMatchObject({ restartCount: 0 });
  // Frozen first, or it would reset the sandbox on its way out.
  const [pid] = /\d+(?= .*kubedrill serve)/.exec(await inPod('slack-tunnel', 'ps -o pid,args'));
  await inPod('bot', `kill -STOP ${pid}`);
  await kubectl('-n kubedrill scale deploy/kubedrill --replicas=0');

  // In place of waiting for the claim to lapse.
  const longAgo = JSON.stringify({ spec: { renewTime: '2020-01-01T00:00:00.000000Z' } });
  await kubectl('-n kubedrill-1 patch lease kubedrill-claim --type=merge -p', longAgo);
  expect(await database()).toContain('0/0');
  expect(await runReaper('after-the-bot')).toContain('the shop is healthy');
  expect(await database()).toContain('1/1');
}

/** The other test files expect what the global setup made. */
async function restoreSandboxes(folder) {
  await remove(folder);
  await kubectl(`delete -f ${OPERATOR_KINDS}`);
  const args = ['dist/kubedrill.js', 'setup', '--context', admin.context, '--sandboxes', String(SANDBOXES.length)];
  await run(process.execPath, args, { env: { ...process.env, KUBECONFIG: admin.kubeconfig } });
}

if (!image) console.warn('SKIPPED: the deployment. Load an image into the cluster, and set KUBEDRILL_TEST_IMAGE.');

test.skipIf(!image)('the deployed bot plays, is scraped, is reaped and is removed', { timeout: 900_000 }, async () => {
  const slack = await new SlackStandIn().start();
  onTestFinished(() => slack.stop());
  const edits = { image, components: ['monitoring'], patches: [tunnelPatch(slack), SUSPEND_REAPER, SHARE_PROCESSES] };
  const everything = customize({ ...edits, components: ['monitoring', 'node-drills'] });
  await kubectl(`apply -f ${OPERATOR_KINDS}`);
  await kubectl(`wait --for=condition=Established -f ${OPERATOR_KINDS}`);
  onTestFinished(() => restoreSandboxes(everything));
  await Promise.all([remove(everything), givenImage ?? run('bash', ['test/live/deploy/build-image.sh', '.'])]);
  const before = await clusterWideObjects();

  await deploy(slack, customize(edits));
  const [prometheus] = await Promise.all([startPrometheus(), checkContainer()]);
  await expect.poll(() => prometheus.query('sum(up{job="kubedrill"})')).toEqual([{ value: 1 }]);
  await expect.poll(() => prometheus.query('sum(up{job="kubedrill-1/shop"})')).toEqual([{ value: 3 }]);
  await playPastTheReaper(slack);
  await checkDashboards(prometheus);
  await checkOnlyPrometheusGetsIn();
  await Promise.all([prometheus.stop(), loseTheBotInMidRound(slack)]);

  await kubectl('apply -k', everything);
  expect(await clusterWideObjects()).toContain('clusterrole.rbac.authorization.k8s.io/kubedrill-nodes');
  await remove(everything);
  await expect.poll(async () => (await clusterWideObjects()).filter((name) => !before.includes(name))).toEqual([]);
});
