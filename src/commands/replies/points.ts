import { formatDuration } from '../../common/clock.ts';
import { EVIDENCE_SHARE, factorsOf, GUESS_FACTOR, LEVELS, type Performance, performanceIn } from '../../game/score.ts';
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

export const GUESS_EXPLANATION = `The team had seen no evidence of the cause, so the answer counts as a guess and earns ${GUESS_FACTOR * 100}% of the points.`;

/** How the team's writes turned out. It tells a mitigation from a fix. */
function recoveryOf({ pagedAt, mitigatedAt, recoveredAt }: RoundRecord): string {
  const after = (at: number): string => `after ${formatDuration(at - pagedAt)}`;
  const mitigation =
    mitigatedAt === null ? '' : ` Time to mitigate: customers were served again ${after(mitigatedAt)}.`;
  if (recoveredAt !== null) return `${mitigation} Everything was healthy again ${after(recoveredAt)}.`;
  return mitigation && `${mitigation} The round ended before a fix was confirmed.`;
}

function formula(performance: Performance, points: number): string {
  const { difficulty, diagnosisMs, hints, wrongGuesses, unrelatedComponents, fixed, restored } = performance;
  const { base, parMs } = LEVELS[difficulty];
  const factors = factorsOf(performance);
  const terms = [
    `${base} (${difficulty})`,
    `${factors.speed.toFixed(2)} (${formatDuration(diagnosisMs)} against a target time of ${formatDuration(parMs)})`,
    hints > 0 && `${factors.hints.toFixed(2)} (${counted(hints, 'hint')})`,
    wrongGuesses > 0 && `${factors.guesses.toFixed(2)} (${counted(wrongGuesses, 'wrong guess', 'wrong guesses')})`,
    performance.isGuess && `${factors.evidence.toFixed(2)} (no evidence seen)`,
    performance.mitigatedFirst && `${factors.mitigation.toFixed(2)} (mitigated first)`,
    unrelatedComponents.length > 0 &&
      `${factors.unrelated.toFixed(2)} (needless changes to ${unrelatedComponents.join(', ')})`,
    fixed && `${factors.fix.toFixed(2)} (${restored ? 'fixed with restore' : 'fixed'})`,
  ];
  return `${terms.filter(Boolean).join(' × ')} = ${points}`;
}

/** The round's result, and how its points were calculated. */
export function resultOf(round: RoundRecord): Part[] {
  const { outcome, remark, solver, points, practice, shares } = round;
  const performance = performanceIn(round);
  if (!performance || !solver || points === null) {
    return [
      text([UNSOLVED[outcome ?? 'void'], remark, 'Nothing was scored.'].filter(Boolean).join(' '), recoveryOf(round)),
    ];
  }
  const worth = { strong: counted(points, practice ? 'practice point' : 'point') };
  const split = shares.flatMap(({ player, points: share }, index) => [index > 0 ? ', ' : '', { player }, ` ${share}`]);
  return [
    text(
      { player: solver },
      ` found it in ${formatDuration(performance.diagnosisMs)}, for `,
      worth,
      `.${recoveryOf(round)}`,
      performance.isGuess ? ` ${GUESS_EXPLANATION}` : '',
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
