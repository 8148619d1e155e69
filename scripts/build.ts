import { existsSync, rmSync } from 'node:fs';
import { type BuildOptions, build } from 'esbuild';
import { loadCatalog } from '../src/catalog/catalog.ts';
import { saveCompiled } from '../src/catalog/compiled.ts';

const common: BuildOptions = { bundle: true, splitting: true, format: 'esm', platform: 'node', target: 'node26' };
/** Programs that run in a sandbox get the Node of its image, node:22-alpine. */
const inSandbox: BuildOptions = { ...common, target: 'node22', outExtension: { '.js': '.mjs' } };

rmSync('dist', { recursive: true, force: true });

// The shop travels in a ConfigMap and runs on the stock node image, so it carries its own PostgreSQL client.
await build({
  ...inSandbox,
  entryPoints: ['src/shop/*.ts'],
  outdir: 'dist/shop',
  chunkNames: 'lib-[hash]',
  external: ['pg-native'],
  banner: { js: "import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);" },
  minify: true,
  lineLimit: 160,
});

// What runs beside a team's app. It also travels in a ConfigMap, where players can read it.
await build({
  ...inSandbox,
  entryPoints: ['src/customer/customer.ts', 'src/customer/egress-probe.ts'],
  outdir: 'dist/customer',
  splitting: false,
});

await build({
  ...common,
  entryPoints: { kubedrill: 'src/cli/main.ts' },
  outdir: 'dist',
  packages: 'external',
  // Every start checks stored JSON. Loading all of zod takes about 100 ms, so the few parts that are used are bundled.
  alias: { 'zod/mini': './node_modules/zod/mini/index.js' },
  sourcemap: true,
  banner: { js: '#!/usr/bin/env node' },
});

// A drill with a mistake is left to the program, which reports it when it starts.
const catalog = existsSync('drills') ? loadCatalog() : undefined;
if (catalog?.problems.length === 0) saveCompiled(catalog);
