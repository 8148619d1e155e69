import { KubedrillError } from '../../common/errors.ts';
import type { Invocation } from '../command.ts';
import { text, toggle } from '../line/flags.ts';
import { type Printer, printerFor } from './formats.ts';

/** The flags of every command that can print objects. */
export const outputFlags = {
  output: text('o'),
  template: text(),
  'allow-missing-template-keys': toggle(),
  'show-managed-fields': toggle(),
};

/** The whole argument of `-o`. `--template` belongs to it, and means a Go template when it stands alone. */
export function outputFormat({ flags, out }: Invocation<typeof outputFlags>): string {
  const { output = '', template } = flags;
  if (flags['show-managed-fields']) out.note('managedFields is never shown: it would point straight at the fault.');
  const format = template === undefined ? output : `${output || 'go-template'}=${template}`;
  if (template !== undefined && !/^(|(go-)?template|jsonpath(-as-json)?)$/.test(output)) {
    throw new KubedrillError('usage', '--template goes with -o go-template or -o jsonpath.');
  }
  if (flags['allow-missing-template-keys'] === false && /^((go-)?template|jsonpath)/.test(format)) {
    throw new KubedrillError('usage', 'A template always allows missing keys here. Leave that flag out.');
  }
  return format;
}

/** Undefined where the command's own output is wanted. */
export function chosenPrinter(invocation: Invocation<typeof outputFlags>): Printer | undefined {
  const format = outputFormat(invocation);
  return format ? printerFor(format) : undefined;
}

/** Prints each object as a document of its own. */
export function printEach(printer: Printer, objects: Parameters<Printer>[0], output: string | undefined): string {
  return objects.map((object) => printer([object], object)).join(output === 'yaml' ? '---\n' : '');
}
