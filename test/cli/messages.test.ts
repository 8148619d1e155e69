import { readdirSync, readFileSync } from 'node:fs';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';

test('no message points to a page of the manual, which the package does not ship', () => {
  const withoutComments = (file) => transformSync(readFileSync(file, 'utf8'), { loader: 'ts', minify: true }).code;
  const sources = readdirSync('src', { recursive: true }).filter((name) => name.endsWith('.ts'));
  expect(sources.filter((name) => /\bdocs\/[\w-]+\.md|README/.test(withoutComments(`src/${name}`)))).toEqual([]);
});
