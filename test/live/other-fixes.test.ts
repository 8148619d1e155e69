import { beforeAll, expect, test } from 'vitest';
import { toScenario } from '../../src/catalog/drill.ts';
import { kinds } from '../../src/cluster/kinds.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { drills } from '../support/game.ts';
import { idleShop } from './idle-shop.ts';
import { OTHER_FIXES } from './other-fixes.ts';
import { SANDBOX } from './sandbox.ts';

let shop: Awaited<ReturnType<typeof idleShop>>;
beforeAll(async () => {
  shop = await idleShop();
  return shop.release;
});

const refusalOf = (running) =>
  running.then(
    ({ output }) => `Not refused: ${output}`,
    ({ message }) => message,
  );

test.each(Object.entries(OTHER_FIXES))('the fixes of %s', async (id, { accepted, refused = [] }) => {
  const drill = drills.find((each) => each.id === id);
  const { inject, victim } = toScenario(drill, drill.victims[0], SANDBOX);
  let cluster = await shop.after(inject);
  const address = (await cluster.get(kinds.services, 'db')).spec.clusterIP;
  async function run(template) {
    const line = template
      .replaceAll('{victim}', victim)
      .replaceAll('{namespace}', SANDBOX)
      .replace('{db-address}', address);
    const selected = /pods -l app=(\w+)|delete pod (db)/.exec(line)?.slice(1).join('');
    if (selected) await shop.hasPod(selected);
    return runKubectl(line, { cluster, access: 'fix' });
  }
  async function expectAccepted(line) {
    const { output, exitCode } = await run(line).catch(({ message }) => ({ output: message, exitCode: 1 }));
    expect.soft(exitCode, `${line}\n${output}`).toBe(0);
    return output;
  }

  for (const line of accepted.filter((way) => !Array.isArray(way)))
    expect.soft(await expectAccepted(`${line} --dry-run=server`), line).toMatch(/^(?!.*(no change|skipped)).*dry run/m);
  for (const line of refused) {
    const refusal = await refusalOf(run(`${line} --dry-run=server`));
    expect.soft(refusal, line).toMatch(/^Nothing was changed: (?!.*restore)/);
    const [, advised] = /`(.+)`/.exec(refusal) ?? [];
    // A workload that was never changed has no revision to go back to.
    if (advised && !advised.startsWith('rollout undo')) await expectAccepted(`${advised} --dry-run=server`);
  }
  for (const [index, lines] of accepted.filter(Array.isArray).entries()) {
    if (index > 0) cluster = await shop.after(inject);
    for (const line of lines) {
      await expectAccepted(line);
      await shop.settled();
    }
  }
});
