import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { output, reply, text } from '../../src/reply/reply.ts';
import { editDraft } from '../../src/terminal/editor.ts';
import { Screen } from '../../src/terminal/screen.ts';
import { workspace } from '../slack/workspace.ts';
import { scratchFolder } from '../support/program.ts';
import { rows } from '../support/rows.ts';
import { adminKubectl, botAccess, kubectlProgram } from './access.ts';
import { idleShop } from './idle-shop.ts';
import { SANDBOX } from './sandbox.ts';
import { expectReset, kubectlIn } from './state.ts';

const KEPT = /A copy of your changes has been stored to\s+"(.+)"\n/;

/** An editor that runs one of these shell lines on `$1` each time that it is opened, and then none. It keeps what it saw. */
function scriptedEditor(...steps: string[]) {
  const folder = scratchFolder();
  const cases = steps.map((step, index) => `${index}) ${step} ;;`).join('\n');
  const script = `n=$(ls ${folder} | grep -c seen); cp "$1" ${folder}/seen-$n\ncase $n in\n${cases}\nesac`;
  writeFileSync(`${folder}/editor`, script);
  return {
    editor: `sh ${folder}/editor`,
    folder,
    seen: (time: number) => readFileSync(`${folder}/seen-${time}`, 'utf8'),
  };
}

const sed = (script: string) => `sed -i '${script}' "$1"`;

describe('with a script as the editor', () => {
  let shop: Awaited<ReturnType<typeof idleShop>>;
  beforeAll(async () => {
    shop = await idleShop();
    return shop.release;
  });

  /** What the bot prints. The annotation makes the next case begin with a new object. */
  async function ours(object: string, editor: string): Promise<string> {
    const cluster = await shop.after([`annotate ${object} case=next`]);
    let printed = '';
    const screen = new Screen({ write: (chunk) => (printed += chunk) }, false);
    const { draft } = (await runKubectl(`edit ${object}`, { cluster, access: 'fix' })).edit;
    const save = (saved) =>
      runKubectl(draft.line, { cluster, access: 'fix', saved }).then(
        (result) => ({ ...reply(output(result.output)), edit: result.edit }),
        ({ message, code }) => ({ ...reply(text(message)), failure: code }),
      );
    screen.show(await editDraft({ editor, input: {}, screen, stop: new AbortController().signal }, draft, save));
    const file = KEPT.exec(printed)?.[1];
    if (file) onTestFinished(() => rmSync(dirname(file), { recursive: true }));
    return printed;
  }

  async function theirs(object: string, { editor, folder }): Promise<string> {
    await shop.after([`annotate ${object} case=next`]);
    const env = { ...process.env, ...shop.env, KUBE_EDITOR: editor, TMPDIR: folder };
    const args = ['--context', shop.env.KUBEDRILL_CONTEXT, '-n', SANDBOX, 'edit', object];
    const { stdout, stderr } = spawnSync(kubectlProgram, args, { env, encoding: 'utf8' });
    return stderr + stdout;
  }

  function outcome(printed: string, object: string) {
    const stored = adminKubectl('-n', SANDBOX, 'get', object, '--ignore-not-found', '-o', 'json');
    const { spec, data, metadata } = JSON.parse(stored || '{}');
    // The bot has no `replace`, and says where the changes are kept in one way only.
    const keeps = new RegExp(`${KEPT.source}|You can run .*\n|The edits you made .*\n`);
    return {
      lines: printed.replace(keeps, '').split('\n').filter(Boolean),
      keepsChanges: keeps.test(printed),
      object: { spec: { ...spec, clusterIP: undefined, clusterIPs: undefined }, data, labels: metadata?.labels },
    };
  }

  const bot = botAccess();
  const meanwhile = (line: string) =>
    `${kubectlProgram} --kubeconfig ${bot.KUBECONFIG} --context ${bot.KUBEDRILL_CONTEXT} -n ${SANDBOX} ${line} >/dev/null`;
  const API = 'deploy/api';
  const MORE_MEMORY = sed('s/memory: 128Mi/memory: 200Mi/');

  test.each([
    ['no change', API, []],
    ['only a comment', API, ['echo "# why" >>"$1"']],
    ['an empty file', API, [': >"$1"']],
    [
      'a value, a removal and a new item',
      API,
      [
        `${MORE_MEMORY}; ${sed('/name: CURRENCY/,+1d; s/^\\( *\\)- name: DB_HOST/\\1- {name: WARMUP_SECONDS, value: "2"}\\n&/')}`,
      ],
    ],
    ["a Service's port", 'svc/api', [sed('s/ port: 8080/ port: 80/')]],
    ['a list that is not merged', 'netpol/allow-db', [sed('s/app: report/app: api/')]],
    ['the status', API, [`${sed('/^status:/,$d')}; echo 'status: {collisionCount: 7}' >>"$1"`]],
    ['a key that is there twice', API, [sed('s/^  replicas: 0/&\\n  replicas: 1/')]],
    ['the name', API, [sed('s/^  name: api/  name: other/')]],
    ['the kind', 'cm/shop-config', [sed('s/^kind: .*/kind: Secret/')]],
    ['the namespace', API, [sed('s/^  namespace: .*/  namespace: other/')]],
    ['invalid YAML, left as it is', API, [sed('s/^spec:/spec: [/')]],
    [
      'an unknown field, then the right one',
      API,
      [sed('s/^spec:/spec:\\n  pause: true/'), sed('s/^  pause:/  paused:/')],
    ],
    [
      'an invalid value, then a valid one',
      API,
      [sed('s/replicas: 0/replicas: -1/'), sed('s/replicas: -1/replicas: 1/')],
    ],
    [
      'an object that changed meanwhile',
      API,
      [`${meanwhile('set env deploy/api DB_HOST=other')}; ${sed('s/value: EUR/value: USD/')}`],
    ],
    ['an object that was deleted meanwhile', API, [`${meanwhile('delete deploy/api')}; ${MORE_MEMORY}`]],
    ['an editor that fails', API, ['exit 1']],
  ])('%s ends as with kubectl', async (_, object, steps) => {
    const [mine, real] = [scriptedEditor(...steps), scriptedEditor(...steps)];
    const expected = outcome((await theirs(object, real)).replaceAll(real.folder, mine.folder), object);
    expect(outcome(await ours(object, mine.editor), object)).toEqual(expected);
    const firstLines = ({ seen }) => seen(0).split('\n').slice(0, 5);
    expect(firstLines(mine)).toEqual(firstLines(real));
    expect(existsSync(`${mine.folder}/seen-1`)).toBe(existsSync(`${real.folder}/seen-1`));
  });

  test('a refused edit opens again with the reason, and is kept if the player gives up', async () => {
    const { editor, seen } = scriptedEditor(sed('s#/app/api.mjs#/app/mine.mjs#'));
    const printed = await ours(API, editor);
    expect(seen(1)).toMatch(/^# Nothing was changed: .*command may only run.*mine\.mjs/ms);
    expect(readFileSync(KEPT.exec(printed)[1], 'utf8')).toContain('mine.mjs');
    expect(JSON.stringify(outcome('', API))).not.toContain('mine.mjs');
  });

  test("a Secret's value is neither shown nor overwritten, even after an error", async () => {
    const object = 'secret/postgres';
    const { editor, seen } = scriptedEditor(sed('s/^type:/typo: a\\ntype:/'), sed('s/^typo: a/stringData: {note: b}/'));
    const printed = await ours(object, editor);
    const { data } = outcome('', object).object;
    expect(printed).toContain('secret/postgres edited');
    expect(data).toEqual({
      note: btoa('b'),
      password: expect.toSatisfy((value) => /^[0-9a-f]{32}$/.test(atob(value))),
    });
    for (const value of [data.password, atob(data.password)]) expect(seen(0) + seen(1) + printed).not.toContain(value);
  });
});

test('at a terminal, the editor gets the keys, and the prompt gets them back', async () => {
  const { editor, folder } = scriptedEditor(
    `printf 'Replicas? '; read -r typed; sed -i "s/^  replicas: 0/  replicas: $typed/" "$1"`,
  );
  const database = `${folder}/play.db`;
  const settings = { ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOX, KUBEDRILL_DB: database, NO_COLOR: '1' };
  const env = { PATH: process.env.PATH, HOME: folder, ...settings, KUBE_EDITOR: editor, EDITOR: 'false' };
  const command = `"${process.execPath}" dist/kubedrill.js play --drill db-down`;
  const terminal = spawn('script', ['-qec', command, '/dev/null'], { env });
  const exited = once(terminal, 'close');
  onTestFinished(() => void terminal.kill());
  let screen = '';
  terminal.stdout.on('data', (chunk) => (screen += chunk));
  for (const [shown, line] of [
    ['kubedrill> ', 'edit sts/db'],
    ['Replicas? ', '1'],
    ['statefulset.apps/db edited', 'get sts/db -o jsonpath=wants-{.spec.replicas}'],
    ['wants-1', 'quit'],
  ]) {
    await expect.poll(() => screen).toContain(shown);
    terminal.stdin.write(`${line}\r`);
  }
  expect(await exited).toEqual([0, null]);
  expect(rows(database, "SELECT text FROM actions WHERE kind = 'command'").map((each) => each.text)).toEqual([
    'edit sts/db',
    'edit statefulset.apps/db (save)',
    expect.stringMatching(/^get /),
  ]);
  await expectReset(SANDBOX);
});

test('in Slack, a refused form stays open, and a saved one changes the cluster', async () => {
  const { slack, ask, after } = await workspace({ env: { ...botAccess(), KUBEDRILL_SANDBOXES: SANDBOX } });
  await ask('/drill start db-down', /^DRILL: /);
  const isOpen = () => expect.poll(() => slack.forms.has('UALICE')).toBe(true);
  await slack.type('/kubectl edit sts/db');
  await isOpen();

  const replicas = (count) => (box) =>
    box.replace(/^ {2}replicas: \d+\n {2}revision/m, `  replicas: ${count}\n  revision`);
  // On a slow machine the form has closed before the refusal comes.
  const refusal = await slack.submit(replicas(3));
  if (refusal) expect(refusal).toContain('spec.replicas may be at most 1');
  else {
    await expect.poll(() => slack.messages.at(-1).words).toContain('spec.replicas may be at most 1');
    await slack.choose(slack.messages.at(-1), 'Open the form');
    await isOpen();
  }

  await after(() => slack.submit(replicas(1)), /saved edit statefulset.apps\/db\nstatefulset.apps\/db edited/);
  expect(kubectlIn(SANDBOX)('get sts/db -o jsonpath={.spec.replicas}')).toBe('1');
  await ask('/kubectl edit cm/shop-code', /too big for a form/);
  await ask('/kubectl edit svc/db && get svc', /send it by itself/);
  await ask('/drill giveup', /Debrief.*edit statefulset.apps\/db \(save\)/s);
  expect(slack.refusals).toEqual([]);
  await expectReset(SANDBOX);
});
