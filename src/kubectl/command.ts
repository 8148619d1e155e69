import type { Cluster } from '../cluster/cluster.ts';
import type { Saved } from '../reply/edit.ts';
import type { FlagSpec, ParsedArgs } from './line/flags.ts';
import type { Output } from './output.ts';

/** A player has `fix` on a live cluster, and `read` on a recording and inside `$(...)`. A drill file has `author`. */
export type Access = 'read' | 'fix' | 'author';

export interface Session {
  cluster: Cluster;
  access: Access;
  out: Output;
  /** For `edit`: what the player saved. */
  saved?: Saved | undefined;
}

export type Invocation<Spec extends FlagSpec> = Session & ParsedArgs<Spec>;

export interface Command<Spec extends FlagSpec = FlagSpec> {
  /** The least access that may run it. */
  needs: Access;
  /** A flag that makes this write command read-only, as `--list` does for `set env`. */
  readsWith?: string;
  takesNoArguments?: true;
  /** Gets every word in `args`, because it is another program with flags of its own. */
  takesRawWords?: true;
  flags: Spec;
  run(invocation: Invocation<Spec>): Promise<void>;
}

/** Gives `run` the types of its flags. */
export function command<Spec extends FlagSpec>(definition: Command<Spec>): Command {
  return definition;
}
