// test/live/kubectl/read-forms.txt holds explain to the real kubectl's output.
import { expect, test } from 'vitest';
import { kinds } from '../../src/cluster/kinds.ts';
import { openApiPath } from '../../src/cluster/openapi.ts';
import { runKubectl } from '../../src/kubectl/kubectl.ts';
import { recorded } from '../support/shop-objects.ts';

const cluster = await recorded();
const run = (line: string, on = cluster) => runKubectl(line, { cluster: on, access: 'read' });

test('the shared schemas have every kind that the bot shows', async () => {
  for (const { kind } of Object.values(kinds)) {
    expect((await run(`explain ${kind}.metadata.name`)).output).toMatch(`KIND:       ${kind}\n`);
  }
});

test('a wrong field gets a suggestion for the step that is wrong', async () => {
  expect(await run('explain pod.spec.contianers.image')).toMatchObject({
    output: expect.stringContaining('error: field "image" does not exist'),
    notes: ['Did you mean "containers"?'],
    exitCode: 1,
  });
});

test('a recording of another version says where the text is from', async () => {
  const { notes } = await run('explain pod', { ...cluster, version: async () => 'v1.20.1' });
  expect(notes).toEqual([expect.stringMatching(/this text is from Kubernetes 1\.\d+\.$/)]);
});

test.each(['../v1', 'apps/..', 'a/b/c', 'v1?a', '%2e%2e/v1', ''])('%j cannot become a path', (apiVersion) => {
  expect(openApiPath(apiVersion)).toBeUndefined();
});
