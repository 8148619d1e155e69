// Makes a fresh clone runnable. It is JavaScript so that an old Node can run it, and say that it is too old.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const INSTALLED = 'node_modules/.kubedrill-installed';
const BUILT = 'dist/kubedrill.js';
const OLDEST_NODE = 26;

/** @param {string} command */
function npm(command) {
  // Standard input and output belong to the game, which may be piped.
  const { status } = spawnSync(`npm ${command}`, { shell: true, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  console.error(`"npm ${command}" failed. Its output above has the cause.`);
  process.exit(1);
}

/** @param {string} folder */
function lastChange(folder) {
  const entries = readdirSync(folder, { recursive: true, encoding: 'utf8' });
  return Math.max(...entries.map((entry) => statSync(join(folder, entry)).mtimeMs));
}

if (Number.parseInt(process.versions.node, 10) < OLDEST_NODE) {
  console.error(`kubedrill needs Node ${OLDEST_NODE} or newer, and this is ${process.version}.`);
  process.exit(1);
}

const wanted = readFileSync('package-lock.json', 'utf8');
if (!existsSync(INSTALLED) || readFileSync(INSTALLED, 'utf8') !== wanted) {
  console.error('Installing dependencies...');
  npm('ci --include=dev --ignore-scripts --no-audit --no-fund');
  writeFileSync(INSTALLED, wanted);
}

const sourcesChanged = Math.max(statSync(INSTALLED).mtimeMs, ...['src', 'scripts', 'drills'].map(lastChange));
if (!existsSync(BUILT) || statSync(BUILT).mtimeMs < sourcesChanged) npm('run --silent build');
