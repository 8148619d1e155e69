import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ownAppSchema } from '../src/app/own-schema.ts';
import { appSchema } from '../src/app/schema.ts';
import { SETTINGS } from '../src/cli/settings.ts';
import { drillCommands } from '../src/commands/drill-commands.ts';
import { SHORT_FORMS } from '../src/commands/short-forms.ts';
import { kubedrill } from './support/program.ts';

const pages = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const read = (page) => readFileSync(page, 'utf8');
const everything = pages.map(read).join('\n');
const found = (text, pattern) => [...new Set([...text.matchAll(pattern)].map(([, word]) => word))].sort();

test('the table of settings has every setting, and no page names another', () => {
  expect(found(read('docs/install.md'), /^\| `([A-Z_]+)` \|/gm)).toEqual([...SETTINGS, 'NO_COLOR'].sort());
  const named = found(everything, /\b((?:KUBEDRILL|SLACK|PAGERDUTY)_(?!TEST_|CLUSTER_)[A-Z_]+)/g);
  expect(named.filter((name) => !SETTINGS.includes(name))).toEqual([]);
});

test('the table of chat commands has every command, and no page names another', () => {
  const commands = [...drillCommands.keys()].sort();
  expect(found(read('docs/play.md'), /^\| `\/drill (\w+)/gm)).toEqual(commands);
  expect(found(everything, /(?<![\w.])\/drill (\w+)/g)).toEqual(commands);
  expect(found(everything, /`\/(k[a-z]+)[ `]/g)).toEqual([...SHORT_FORMS.keys(), 'kgraph'].sort());
});

test('the table of the command line has every subcommand and flag, and no page names another', async () => {
  const help = async (...words) => (await kubedrill([...words, '--help'])).stdout;
  const subcommands = found((await help()).split(/Commands:|Examples:/)[1], /^ {2}(?!help)(\w+)/gm);
  expect(found(read('docs/install.md'), /^\| `kubedrill (\w+)/gm)).toEqual(subcommands);
  expect(
    found(everything, /(?:`(?=kubedrill|npm)|^(?=kubedrill \w+ --))(?:kubedrill|npm start --) ([a-z]+)/gm),
  ).toEqual(subcommands);
  for (const name of subcommands) {
    const uses = everything.match(new RegExp(`(?:kubedrill|npm start --) ${name}\\b[^\`\\n#]*`, 'g')).join('\n');
    expect([name, found(uses, /(--\w[\w-]*)/g)]).toEqual([name, found(await help(name), /^ {2}(--\w[\w-]*)/gm)]);
  }
});

test("the table of a team's app.yaml has every field", () => {
  const table = read('docs/your-app.md').split('## The folder')[1];
  expect(found(table, /^\| `(\w+)` \|/gm)).toEqual(Object.keys(ownAppSchema.shape).sort());
});

test("the table of an app's fields has every field", () => {
  expect(found(read('CONTRIBUTING.md'), /^\| `(\w+)` \|/gm)).toEqual(Object.keys(appSchema.shape).sort());
});

test('every npm script that a page names exists', () => {
  const { scripts } = JSON.parse(read('package.json'));
  expect(found(everything, /npm run ([\w:]+)/g).filter((name) => !scripts[name])).toEqual([]);
});

test('every link leads to a file, and to a heading in it', () => {
  const anchors = (page) =>
    found(read(page), /^#+ (.*)/gm).map((title) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    found(read(page), /\]\((?!https?:)([^)]+)\)/g).filter((link) => {
      const [path, anchor] = link.split('#');
      const target = path ? join(dirname(page), path) : page;
      return !existsSync(target) || (anchor && !anchors(target).includes(anchor));
    }),
  );
  expect(broken).toEqual([]);
});
