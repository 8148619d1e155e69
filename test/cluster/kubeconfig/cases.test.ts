// test/live/kubeconfig.test.ts gives the same cases to kubectl.
import { expect, test } from 'vitest';
import { askVersion, cases } from './cases/all.ts';
import { setUp } from './setup.ts';

test.each(cases)('%s', async (_, { given, sends, refuses, proxied = [], plugin }) => {
  const setup = await setUp();
  await given(setup);
  const error = await askVersion(setup);
  expect(error).toEqual(refuses && expect.stringMatching(refuses));
  expect(error ?? '').not.toMatch(/s3cret|PRIVATE KEY|\n/);
  const seen = setup.takeSeen();
  expect(seen.requests).toEqual(sends ? [{ path: '/version', ...sends }] : []);
  expect(seen.proxied).toEqual(proxied);
  expect(seen.runs).toMatchObject(plugin ? [plugin] : []);
});
