import { formatDuration } from '../../common/clock.ts';
import { EVIDENCE_SHARE, factorsOf, LEVELS, type Performance, performanceIn } from '../../game/score.ts';
import { note, type Part, text } from '../../reply/reply.ts';
import type { Outcome, Practice, RoundRecord } from '../../store/round-record.ts';
import { counted } from './counted.ts';

const UNSOLVED: Record<Outcome, string> = {
  solved: '',
  'gave-up': 'The team gave up.',
  'timed-out': 'Time ran out.',
  unanswered: 'Nobody answered the page.',
  aborted: 'The round was aborted.',
  void: 'This round is void.',
};

const PRACTICE: Record<Practice, string> = {
  recording: 'it was played on a recording',
  named: 'the drill was picked by name',
  repeat: 'the drill was played in the last four weeks',
  redraw: 'the ranked round before it was abandoned',
};

function formula(performance: Performance, points: number): string {
  const { difficulty, diagnosisMs, hints, wrongGuesses, fixed } = performance;
  const { base, parMs } = LEVELS[difficulty];
  const factors = factorsOf(performance);
  const terms = [
    `${base} (${difficulty})`,
    `${factors.speed.toFixed(2)} (${formatDuration(diagnosisMs)} against a target time of ${formatDuration(parMs)})`,
    hints > 0 && `${factors.hints.toFixed(2)} (${counted(hints, 'hint')})`,
    wrongGuesses > 0 && `${factors.guesses.toFixed(2)} (${counted(wrongGuesses, 'wrong guess', 'wrong guesses')})`,
    fixed && `${factors.fix.toFixed(2)} (fixed)`,
  ];
  return `${terms.filter(Boolean).join(' × ')} = ${points}`;
}

/** The round's result, and how its points were calculated. */
export function resultOf(round: RoundRecord): Part[] {
  const { outcome, remark, solver, points, practice, shares, pagedAt, recoveredAt } = round;
  const performance = performanceIn(round);
  if (!performance || !solver || points === null) {
    return [text([UNSOLVED[outcome ?? 'void'], remark, 'Nothing was scored.'].filter(Boolean).join(' '))];
  }
  const recovery =
    recoveredAt === null ? '' : ` Everything was healthy again after ${formatDuration(recoveredAt - pagedAt)}.`;
  const worth = { strong: counted(points, practice ? 'practice point' : 'point') };
  const split = shares.flatMap(({ player, points: share }, index) => [index > 0 ? ', ' : '', { player }, ` ${share}`]);
  return [
    text(
      { player: solver },
      ` found it in ${formatDuration(performance.diagnosisMs)}, for `,
      worth,
      `.${recovery}`,
      remark ? ` ${remark}` : '',
    ),
    ...(shares.length > 1
      ? [
          text(
            `${EVIDENCE_SHARE * 100}% of the points go to those who found the evidence. Points for each player: `,
            ...split,
            '.',
          ),
        ]
      : []),
    note(formula(performance, points), practice ? `. It counts as practice, because ${PRACTICE[practice]}.` : ''),
  ];
}
