import { didYouMean } from '../common/did-you-mean.ts';
import { KubedrillError } from '../common/errors.ts';
import type { Command } from './command.ts';
import { describe } from './describe/describe.ts';
import { debug } from './exec/debug.ts';
import { exec } from './exec/exec.ts';
import { bareProgram, run } from './exec/run.ts';
import { explain } from './explain/explain.ts';
import { refuseRedirection } from './global-flags.ts';
import { adviceForProgram } from './other-programs.ts';
import { apiResources, apiVersions, version } from './read/api-info.ts';
import { canI } from './read/auth.ts';
import { events } from './read/events.ts';
import { get } from './read/get.ts';
import { logs } from './read/logs.ts';
import { topNodes, topPods } from './read/top.ts';
import { findKind } from './resource-names.ts';
import { rolloutHistory } from './rollout/history.ts';
import { rolloutStatus } from './rollout/status.ts';
import { pause, restart, resume, undo } from './rollout/undo-restart-pause.ts';
import { createConfigMap, createJob, createRegistrySecret, createSecret } from './write/create.ts';
import { evict, remove } from './write/delete.ts';
import { edit } from './write/edit.ts';
import { annotate, label } from './write/label.ts';
import { cordon, taint, uncordon } from './write/nodes.ts';
import { apply, patch } from './write/patch.ts';
import { scale } from './write/scale.ts';
import { setImage, setResources, setSelector, setServiceAccount } from './write/set.ts';
import { setEnv } from './write/set-env.ts';
import { wait } from './write/wait.ts';

/** A command, its subcommands, or what to use instead of a verb that chat cannot have. */
type VerbEntry = Command | Map<string, VerbEntry> | string;

const group = (entries: Record<string, VerbEntry>): Map<string, VerbEntry> => new Map(Object.entries(entries));
const NO_FILES = 'There are no files here. Change things with "set", "scale", "patch", "edit" or "rollout undo".';
const NO_TUNNEL =
  'To reach a Service, ask from inside: exec {example.clientWorkload} -- curl -i http://{example.service}:{example.serverPort}{example.path}';
const LOCAL_ONLY = 'It configures a kubectl on your own machine, and the bot has none.';

const verbs = group({
  get,
  describe,
  logs,
  events,
  top: group({ pod: topPods, pods: topPods, po: topPods, node: topNodes, nodes: topNodes, no: topNodes }),
  exec,
  debug,
  run,
  curl: bareProgram('curl'),
  dig: bareProgram('dig'),
  auth: group({ 'can-i': canI, whoami: 'Commands run as the bot. To see its rights, use "auth can-i --list".' }),
  explain,
  version,
  'api-resources': apiResources,
  'api-versions': apiVersions,
  wait,
  rollout: group({ status: rolloutStatus, history: rolloutHistory, undo, restart, pause, resume }),
  set: group({
    image: setImage,
    env: setEnv,
    resources: setResources,
    selector: setSelector,
    serviceaccount: setServiceAccount,
    sa: setServiceAccount,
  }),
  create: group({
    configmap: createConfigMap,
    cm: createConfigMap,
    secret: group({ generic: createSecret, 'docker-registry': createRegistrySecret }),
    job: createJob,
  }),
  scale,
  patch,
  label,
  annotate,
  delete: remove,
  cordon,
  uncordon,
  taint,
  apply,
  evict,
  edit,
  replace: NO_FILES,
  diff: NO_FILES,
  kustomize: NO_FILES,
  cp: 'To read a file, use: exec POD -- cat /etc/resolv.conf',
  attach: 'To see what a container prints, use "logs -f".',
  'port-forward': NO_TUNNEL,
  proxy: NO_TUNNEL,
  expose: 'To change a Service, use "patch svc" or "set selector".',
  autoscale: 'To change the number of pods, use "scale".',
  drain: 'A drain evicts the pods of every namespace. Use "cordon" and "delete pod".',
  certificate: 'It acts outside the sandbox.',
  'cluster-info': 'To see the cluster, use "version" and "get nodes".',
  config: 'The bot is always in the sandbox, so there is no context or namespace to choose. Start with "get pods".',
  completion: LOCAL_ONLY,
  plugin: LOCAL_ONLY,
  kuberc: LOCAL_ONLY,
  alpha: LOCAL_ONLY,
  options: LOCAL_ONLY,
});

/** Every verb of the real kubectl, whether or not chat can have it, and `curl` and `dig`. */
export const kubectlVerbs: readonly string[] = [...verbs.keys()].filter((verb) => verb !== 'evict');

export interface CommandLookup {
  /** Such as `rollout status`. */
  name: string;
  command: Command;
  /** The line without the verb. */
  words: string[];
}

export function findCommand(typed: string[]): CommandLookup {
  const words = typed.slice(
    Math.max(
      0,
      typed.findIndex((word) => !/^(kubectl|k)$/i.test(word)),
    ),
  );
  const path: string[] = [];
  let entry: VerbEntry = verbs;
  while (entry instanceof Map) {
    const choices: Map<string, VerbEntry> = entry;
    // A word after a flag may be that flag's value, as in `-n shop get pods`.
    const at = words.findIndex(
      (word, index) =>
        choices.has(word.toLowerCase()) || !(word.startsWith('-') || /^-[^=]*$/.test(words[index - 1] ?? '')),
    );
    const word = words[at]?.toLowerCase() ?? '';
    const next = choices.get(word);
    if (next === undefined) {
      refuseRedirection(words);
      throw unknownVerb(path, word, choices);
    }
    words.splice(at, 1);
    path.push(word);
    entry = next;
  }
  const name = path.join(' ');
  if (typeof entry === 'string') throw new KubedrillError('usage', `"${name}" is not available in chat. ${entry}`);
  return { name, command: entry, words };
}

/** What to type instead of a first word that is a kind or another program. Such a word is not a mistyped verb. */
export function insteadOf(word: string): string | undefined {
  return findKind(word) ? `"${word}" is not a command here. Did you mean "get ${word}"?` : adviceForProgram(word);
}

/** The words that can follow `path` in chat, such as `status` after `rollout`. */
export function verbsAfter(path: string[]): string[] {
  const entry = path.reduce<VerbEntry | undefined>((at, word) => (at instanceof Map ? at.get(word) : undefined), verbs);
  const choices = entry instanceof Map ? [...entry] : [];
  return choices
    .filter(([, each]) => typeof each !== 'string' && each !== apply && each !== evict)
    .map(([name]) => name);
}

function unknownVerb(path: string[], word: string, choices: Map<string, VerbEntry>): KubedrillError {
  const instead = path.length === 0 && insteadOf(word);
  if (instead) return new KubedrillError('usage', instead);
  const suggestion = didYouMean(word, choices.keys());
  const problem = /^(|kubectl|k|help)$/.test(word)
    ? ''
    : `"${[...path, word].join(' ')}" is not a command here.${suggestion} `;
  return new KubedrillError(
    'usage',
    `${problem}${['kubectl', ...path].join(' ')} takes: ${verbsAfter(path).join(', ')}.`,
  );
}
