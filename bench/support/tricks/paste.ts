import { Investigation, type JudgeAndDrills } from '../../../src/game/investigation.ts';
import type { Scene } from './scene.ts';
import type { Trick } from './trick.ts';

const PLAYER = { id: 'player', name: 'player' };

/** Tricks that find the cause by pasting one line of output into `diagnose`. */
export function pasteTricks(judging: JudgeAndDrills): Trick[] {
  /** Whether the text names the round's cause. It is enough if only the component is still asked for. */
  function findsCause({ scenario }: Scene, output: string, text: string): boolean {
    const investigation = new Investigation(scenario, judging, () => undefined);
    investigation.noteOutput(output);
    const { read } = investigation.guess(PLAYER, text, 0);
    if (read.kind === 'diagnosis') return read.cause.id === scenario.id;
    return read.kind === 'which-victim' && read.causes[0].id === scenario.id;
  }

  /** The player pastes the last matching line, whole or from its message on, whichever works. */
  const paste = (name: string, command: string, untilMessage: RegExp, order = (lines: string[]) => lines): Trick => ({
    name,
    atMost: 10,
    appliesTo: ({ scenario }) => scenario.difficulty !== 'easy',
    async chance(scene) {
      const output = await scene.kubectl(command);
      const line = order(output.split('\n')).findLast((each) => untilMessage.test(each));
      return Number(!!line && [line, line.replace(untilMessage, '')].some((text) => findsCause(scene, output, text)));
    },
  });

  return [
    paste('Paste the last Warning event (medium and hard drills)', 'events', /^.*?\sWarning\s+\S+\s+\S+\s+/),
    paste(
      'Paste the last ERROR log line (medium and hard drills)',
      'logs -l app --all-containers --tail=-1 --ignore-errors --max-log-requests=20',
      /^\d{4}-.*? (?:ERROR|FATAL):? +/,
      (lines) => lines.sort(),
    ),
  ];
}
