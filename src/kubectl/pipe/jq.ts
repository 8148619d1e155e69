import { createRequire } from 'node:module';
import { KubedrillError } from '../../common/errors.ts';
import type { Filtered, FilterFactory } from './filter.ts';
import { offThread } from './off-thread.ts';

const SWITCH =
  /^(-[rjcnesSaRMC]+|--(raw-output|join-output|compact-output|null-input|exit-status|slurp|sort-keys|ascii-output|raw-input|monochrome-output|color-output|tab))$/;
const operandsOf = new Map([
  ['--arg', 2],
  ['--argjson', 2],
  ['--indent', 1],
]);

// jq itself, compiled to WebAssembly: it sees neither the bot's files nor its environment.
const RUN_JQ = '({ library, input, program, flags }) => require(library).raw(input, program, flags)';

export const jq: FilterFactory = (words) => {
  const flags: string[] = [];
  const programs: string[] = [];
  const queue = [...words];
  for (let word = queue.shift(); word !== undefined; word = queue.shift()) {
    const operands = operandsOf.get(word);
    if (operands || SWITCH.test(word)) flags.push(word, ...queue.splice(0, operands ?? 0));
    else if (/^--?[a-zA-Z]/.test(word))
      throw new KubedrillError('usage', `jq does not support ${word} here. It takes -r, -c, -s, -e, -S and --arg.`);
    else programs.push(word);
  }
  const [program = '.', extra] = programs;
  if (extra !== undefined)
    throw new KubedrillError('usage', "jq takes one program. Put it in single quotes: jq '.a | .b'");

  return async (input, owner) => {
    const library = createRequire(import.meta.url).resolve('jq-wasm');
    const job = { library, input, program, flags: [...flags, '--monochrome-output'] };
    const { stdout, stderr, exitCode } = await offThread<Required<Filtered>>(owner, {
      program: 'jq',
      source: RUN_JQ,
      input: job,
    });
    // The library trims what jq printed.
    const newline = flags.some((flag) => /^(-\w*j\w*|--join-output)$/.test(flag)) ? '' : '\n';
    return {
      stdout: stdout && stdout + newline,
      stderr: stderr && `${stderr.replaceAll('/dev/stdin', '<stdin>')}\n`,
      exitCode,
    };
  };
};
