import type { Difficulty } from '../catalog/drill.ts';
import { MINUTE } from '../common/clock.ts';
import type { Player } from '../reply/reply.ts';
import type { PlayerAction, RoundRecord, Share } from '../store/round-record.ts';
import type { RoundStore } from '../store/rounds.ts';

export const LEVELS: Record<Difficulty, { base: number; parMs: number }> = {
  easy: { base: 100, parMs: 3 * MINUTE },
  medium: { base: 200, parMs: 5 * MINUTE },
  hard: { base: 300, parMs: 8 * MINUTE },
};

export const HINT_FACTOR = 0.8;
/** Subtracted for each wrong guess, not multiplied, so that guessing every cause in turn scores zero. */
export const WRONG_GUESS_COST = 0.25;
export const FIX_FACTOR = 1.25;
/** In place of `FIX_FACTOR`. `restore` does the work of finding the right value. */
export const RESTORED_FIX_FACTOR = 1.1;
export const MITIGATION_FACTOR = 1.2;
/** For each component that the team changed although it had no part in the fault. */
export const UNRELATED_CHANGE_FACTOR = 0.9;
/** For a diagnosis with no evidence seen. It is low enough that no guess at the page beats a look at the target time. */
export const GUESS_FACTOR = 0.4;
/** The part of the points that goes to those who found the evidence. */
export const EVIDENCE_SHARE = 0.4;

export interface Performance {
  difficulty: Difficulty;
  diagnosisMs: number;
  hints: number;
  wrongGuesses: number;
  isGuess: boolean;
  /** A write from before the diagnosis had customers served again. */
  mitigatedFirst: boolean;
  unrelatedComponents: string[];
  fixed: boolean;
  restored: boolean;
}

/** The actions before the first right guess. An accepted dispute can make an earlier guess the right one. */
export function beforeDiagnosis({ actions }: RoundRecord): PlayerAction[] {
  const right = actions.findIndex(({ verdict }) => verdict === 'right');
  return right < 0 ? actions : actions.slice(0, right);
}

/**
 * Whether the team diagnosed with no evidence seen. Evidence is stored only until the guess that was judged right in
 * play, so an accepted dispute never adds this cost. The first scoring rules did not have it.
 */
export function isUnsupported(round: RoundRecord | undefined): boolean {
  return !!round && round.scoring > 1 && !round.actions.some(({ evidence, inspected }) => evidence || inspected);
}

/** The facts that the score depends on. Undefined unless the round was solved. */
export function performanceIn(round: RoundRecord): Performance | undefined {
  if (round.diagnosedAt === null) return undefined;
  const actions = beforeDiagnosis(round);
  return {
    difficulty: round.difficulty as Difficulty,
    diagnosisMs: Math.max(0, round.diagnosedAt - round.pagedAt),
    hints: actions.filter(({ kind }) => kind === 'hint').length,
    wrongGuesses: actions.filter(({ verdict }) => verdict === 'wrong').length,
    isGuess: isUnsupported(round),
    mitigatedFirst: round.mitigatedFirst === 1,
    unrelatedComponents: [...new Set(round.actions.flatMap(({ unrelated }) => unrelated?.split(' ') ?? []))],
    fixed: round.recoveredAt !== null,
    restored: round.actions.some(({ write }) => write === 'restore'),
  };
}

type Factor = 'speed' | 'hints' | 'guesses' | 'evidence' | 'mitigation' | 'unrelated' | 'fix';

/** The points are the base times each of these. Speed is 1 at the page, a half at par, a third at twice par. */
export function factorsOf(performance: Performance): Record<Factor, number> {
  const { parMs } = LEVELS[performance.difficulty];
  const fixBonus = performance.restored ? RESTORED_FIX_FACTOR : FIX_FACTOR;
  return {
    speed: parMs / (parMs + performance.diagnosisMs),
    hints: HINT_FACTOR ** performance.hints,
    guesses: Math.max(0, 1 - WRONG_GUESS_COST * performance.wrongGuesses),
    evidence: performance.isGuess ? GUESS_FACTOR : 1,
    mitigation: performance.mitigatedFirst ? MITIGATION_FACTOR : 1,
    unrelated: UNRELATED_CHANGE_FACTOR ** performance.unrelatedComponents.length,
    fix: performance.fixed ? fixBonus : 1,
  };
}

function pointsFor(performance: Performance): number {
  const factors = Object.values(factorsOf(performance));
  return Math.round(factors.reduce((points, factor) => points * factor, LEVELS[performance.difficulty].base));
}

/** Splits the points: players who found evidence get their share, and the solver gets the rest. */
function sharesOf(points: number, solver: Player, round: RoundRecord): Share[] {
  const finders = new Map<string, Share>();
  for (const { player, evidence = 0 } of beforeDiagnosis(round)) {
    if (evidence === 0 || player.id === solver.id) continue;
    const earned = Math.round((points * EVIDENCE_SHARE * evidence) / round.lesson.clues);
    finders.set(player.id, { player, points: earned + (finders.get(player.id)?.points ?? 0) });
  }
  const rest = [...finders.values()].reduce((left, share) => left - share.points, points);
  return [{ player: solver, points: rest }, ...finders.values()].filter(({ player }) => player.id !== '');
}

/** Scores a solved round from its record, in place of any earlier score. Returns its points. */
export function scoreRound(store: RoundStore, id: number): number {
  const round = store.load(id);
  const performance = round && performanceIn(round);
  if (!round?.solver || !performance) throw new Error(`Round ${id} is not solved.`);
  const points = pointsFor(performance);
  store.score(id, points, sharesOf(points, round.solver, round));
  return points;
}
