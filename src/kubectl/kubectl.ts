import type { Cluster } from '../cluster/cluster.ts';
import { KubedrillError } from '../common/errors.ts';
import type { EditState, Saved } from '../reply/edit.ts';
import { cleanCommand, cleanInput } from './clean.ts';
import type { Access, Command, Session } from './command.ts';
import { applyGlobalFlags, globalFlags, refuseRedirection, refuseUnavailable } from './global-flags.ts';
import { limits } from './limits.ts';
import { parseFlags } from './line/flags.ts';
import { ONE_COMMAND_HERE, tokenize } from './line/tokenize.ts';
import { Output, type Preface } from './output.ts';
import type { QueueOwner } from './pipe/fair-queue.ts';
import { compileFilters, pipeOutput } from './pipe/pipe.ts';
import { withoutSecrets } from './secrets.ts';
import { tokenizeWithOutputs } from './substitution.ts';
import { findCommand } from './verbs.ts';

export { insteadOf, kubectlVerbs } from './verbs.ts';

export interface KubectlOptions {
  cluster: Cluster;
  access: Access;
  /** Lines with the same owner share one queue for their filters. By default, all players' lines on this cluster do. */
  owner?: QueueOwner;
  /** A drill's line that runs with a player's access. `$(NAME)` in it is Kubernetes' own syntax, and stays as it is. */
  fromDrillFile?: boolean;
  /** For the second run of an `edit`: what the player saved. */
  saved?: Saved | undefined;
  /** Gets the words of the command and of each filter, after every `$(...)` has run and before the command does. */
  onExpanded?(stages: string[][]): void;
}

export interface KubectlResult {
  /** What kubectl would print, errors included. */
  output: string;
  exitCode: number;
  /** That of the last filter, if there is one. A shell's `&&` goes by it, even if the command before it failed. */
  filterExitCode?: number;
  /** The bot's own remarks. */
  notes: string[];
  /** The end of the output that matters most, should it have to be cut. */
  keep: 'head' | 'tail';
  /** Set if `output` is from the bot's own equivalent of a program, such as curl. */
  preface?: Preface;
  edit?: EditState;
}

/** Runs one command with its pipes. The bot's own refusals are thrown as KubedrillErrors; kubectl's errors are output. */
export async function runKubectl(line: string, options: KubectlOptions): Promise<KubectlResult> {
  const isPlayer = options.access !== 'author';
  if (isPlayer && line.length > limits.lineLength) {
    throw new KubedrillError('refused', `That line is too long: the limit is ${limits.lineLength} characters.`);
  }
  const clean = options.fromDrillFile ? cleanInput : cleanCommand;
  const out = await runPipeline(isPlayer ? clean(line) : line, options);
  const printed = out.chunks.map(({ text }) => text).join('');
  const output = isPlayer ? truncate(printed, out) : printed;
  return {
    output,
    exitCode: out.exitCode,
    filterExitCode: out.filterExitCode,
    notes: [...out.notes],
    keep: out.keep,
    preface: out.preface,
    edit: out.edit,
  };
}

async function runPipeline(line: string, options: KubectlOptions): Promise<Output> {
  const { cluster, access, owner, fromDrillFile } = options;
  const isPlayer = access !== 'author';
  // What the commands in $(...) have to say is kept apart, so that it does not go through this command's pipes.
  const substituted = new Output();
  const { stages, stderr, hasSecondCommand } =
    isPlayer && !fromDrillFile
      ? await tokenizeWithOutputs(line, substituted, (inner) => runPipeline(inner, { cluster, owner, access: 'read' }))
      : tokenize(line);
  if (isPlayer && hasSecondCommand) throw new KubedrillError('usage', ONE_COMMAND_HERE);
  const [typed = [], ...filterStages] = stages;
  if (isPlayer && filterStages.length > limits.pipeDepth) {
    throw new KubedrillError('refused', `That is too many pipes: the limit is ${limits.pipeDepth}.`);
  }

  const out = new Output(owner ?? (isPlayer ? cluster : undefined));
  const session: Session = { cluster: withoutSecrets(cluster), access, out, saved: options.saved };
  const { name, command, words } = findCommand(typed);
  const kubectlWords = command.takesRawWords ? [] : words;
  refuseRedirection(kubectlWords, command.flags);
  // Check access before the flags, so that a player is not told how to correct a command that is locked anyway.
  if (!command.readsWith) checkAccess(name, command, session);
  refuseUnavailable(kubectlWords, command.flags);
  const parsed = parseFlags(name, kubectlWords, { ...command.flags, ...globalFlags });
  if (command.takesRawWords) parsed.args = words;
  if (command.readsWith && !Reflect.get(parsed.flags, command.readsWith)) checkAccess(name, command, session);
  if (parsed.rest.length > 0 && !['exec', 'debug', 'run'].includes(name)) {
    throw new KubedrillError('usage', `${name} takes nothing after "--". Check for an extra space in a flag.`);
  }
  if (command.takesNoArguments && parsed.args.length > 0) {
    throw new KubedrillError('usage', `${name} takes only flags. Remove "${parsed.args[0]}".`);
  }
  applyGlobalFlags(session, parsed.flags);
  const filters = compileFilters(filterStages);

  options.onExpanded?.(stages);
  await command.run({ ...session, ...parsed }).catch((error: unknown) => out.fail(error));
  out.filterExitCode = await pipeOutput(out, filters, stderr);
  out.chunks.unshift(...substituted.chunks);
  for (const remark of substituted.notes) out.note(remark);
  return out;
}

function checkAccess(name: string, { needs }: Command, { access, cluster }: Session): void {
  if (needs === 'author' && access !== 'author') {
    const instead = name === 'evict' ? '"delete pod"' : '"set", "scale", "patch" or "rollout undo"';
    throw new KubedrillError('refused', `"${name}" is for drill files. In chat, change things with ${instead}.`);
  }
  if (needs === 'fix' && access === 'read') {
    const why =
      cluster.source === 'recording'
        ? 'This is a recording, so there is nothing to change.'
        : 'Only reads are allowed inside $(...).';
    throw new KubedrillError('refused', `"${name}" changes the cluster. ${why}`);
  }
}

function truncate(output: string, out: Output): string {
  const most = limits.outputCharacters;
  if (output.length <= most) return output;
  out.note(
    `The output was cut to its ${out.keep === 'head' ? 'first' : 'last'} ${most.toLocaleString('en')} characters.`,
  );
  return out.keep === 'head' ? output.slice(0, most) : output.slice(-most);
}
