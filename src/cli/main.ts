import { readFileSync } from 'node:fs';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import { packagePath } from '../common/paths.ts';
import { escapeControlCharacters } from '../terminal/render.ts';
import { describeError } from './describe-error.ts';

const EXAMPLES = `
Examples:
  kubedrill                                play a recorded drill, with no cluster
  kubedrill play --drill oom-limit         practise one drill
  kubedrill setup --context kind-kind      create a sandbox
  kubedrill play --context kind-kind       play against it, live
  kubedrill import --help                  drill on your own application
  kubedrill serve                          run the Slack bot
  kubedrill doctor                         find out why something does not work

Exit codes: 0 done, 1 failed, 2 a mistake in the command line or the settings.`;

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${least} to ${most}.`);
  };
}

const context = (): Option =>
  new Option('--context <name>', 'a kubeconfig context, or "in-cluster" (or set KUBEDRILL_CONTEXT)');
const app = (): Option => new Option('--app <name>', 'one of the apps in KUBEDRILL_APPS (default: shop)');
const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];
const { version } = JSON.parse(readFileSync(packagePath('package.json'), 'utf8')) as { version: string };

const program = new Command('kubedrill')
  .description('On-call practice: one real failure in a Kubernetes sandbox, and a clock.')
  .version(version)
  .addHelpText('after', EXAMPLES)
  .exitOverride();

// Each subcommand is imported when it runs, so that it loads only its own libraries.
program
  .command('play', { isDefault: true })
  .description('play in the terminal: on a recording, or live with --context')
  .option('--drill <id>', 'a drill, a topic or a difficulty')
  .option('--seed <n>', 'draw the same drill and victim every time', wholeNumber(0, Number.MAX_SAFE_INTEGER))
  .addOption(app())
  .addOption(context())
  .allowExcessArguments()
  .action(async (flags, { args: [stray] }: Command) => {
    if (stray === undefined) return (await import('./play.ts')).play(flags);
    const suggestion = didYouMean(
      stray,
      program.commands.map((command) => command.name()),
    );
    throw new KubedrillError(
      'usage',
      `There is no command "${stray}".${suggestion} To name a drill, use --drill. See kubedrill --help.`,
    );
  });

program
  .command('serve')
  .description('run the Slack bot')
  .addOption(context())
  .action(async (flags) => (await import('./serve.ts')).serve(flags));

program
  .command('import')
  .description("turn your own manifests into an app's folder, with no cluster")
  .argument('<paths...>', 'files, folders, or - for standard input')
  .requiredOption('--name <name>', "the app's name in commands")
  .option('--check <url>', 'an address that a customer would open; give one or more', collect)
  .requiredOption('--out <folder>', 'the folder to make')
  .action(async (paths, flags) => (await import('./import.ts')).importApp(paths, flags));

program
  .command('setup')
  .description('create the sandboxes with their guards, and start the app in each')
  .addOption(app())
  .addOption(context())
  .option(
    '--sandboxes <n>',
    'make kubedrill-1 to kubedrill-N (default: those in KUBEDRILL_SANDBOXES, or one)',
    wholeNumber(1, 100),
  )
  .option('--node-drills', 'let the bot cordon and taint nodes labelled kubedrill.io/drillable=true')
  .option('--allow-root', 'use the Pod Security level baseline, for an app whose app.yaml has needsRoot')
  .option('--allow-egress <cidr>', 'let the app reach CIDR or CIDR:PORT outside its sandbox; may be repeated', collect)
  .option('--allow-unenforced-network-policy', 'start the app even if nothing keeps it from reaching production')
  .action(async (flags) => (await import('./setup.ts')).setup(flags));

program
  .command('doctor')
  .description('check the settings, Slack, the sandboxes and the database, and say how to fix what is wrong')
  .addOption(context())
  .action(async (flags) => (await import('./doctor.ts')).doctor(flags));

program
  .command('cleanup')
  .description('undo every fault, even in a running round, with no database and no Slack')
  .option('--expired', 'only faults whose bot is no longer running')
  .option('--yes', 'end running rounds without asking; only a terminal is ever asked')
  .addOption(context())
  .action(async (flags) => (await import('./cleanup.ts')).cleanup(flags));

program
  .command('backup')
  .description('copy the database, even while the bot runs')
  .argument('<file>', 'the copy, which must not exist yet')
  .action(async (file) => (await import('./backup.ts')).backup(file));

program
  .command('export')
  .description("print every channel's rounds as CSV")
  .action(async () => (await import('./export.ts')).exportRounds());

program
  .command('list')
  .description('list the drills')
  .option('--json', 'as a JSON array')
  .addOption(app())
  .action(async (flags) => (await import('./list.ts')).list(flags));

program
  .command('verify')
  .description('try each drill on a cluster: inject, evidence, fix, reset')
  .argument('[ids...]', 'drills, each as ID or ID/VICTIM (default: all)')
  .option('--record', 'also save a recording of each')
  .option('--all', 'on your own app, try every victim of each drill, and not only one')
  .addOption(app())
  .addOption(context())
  .action(async (ids, flags) => (await import('./verify.ts')).verify(ids, flags));

program
  .command('judge')
  .description('read diagnoses from standard input, one a line, and print how each is understood')
  .addOption(app())
  .action(async (flags) => (await import('./judge.ts')).judge(flags));

// A reader that leaves early, as `head` does, is no failure.
process.stdout.on('error', () => undefined);

try {
  await program.parseAsync();
} catch (error) {
  if (error instanceof CommanderError) process.exit(error.exitCode === 0 ? 0 : 2);
  console.error(escapeControlCharacters(`kubedrill: ${describeError(error)}`));
  process.exit(error instanceof KubedrillError && (error.code === 'usage' || error.code === 'settings') ? 2 : 1);
}
