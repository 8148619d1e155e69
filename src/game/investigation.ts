import type { Drill, Scenario } from '../catalog/drill.ts';
import type { Judge, Reading } from '../judge/judge.ts';
import { PrintedOutput } from '../judge/printed-output.ts';
import type { Player } from '../reply/reply.ts';
import type { PlayerAction, Verdict } from '../store/round-record.ts';
import { type Diagnosis, type Interpretation, interpret, isRight, type Question } from './diagnosis.ts';

export type Guess =
  | { verdict: Exclude<Verdict, 'unclear'>; read: Diagnosis }
  | { verdict: 'unclear'; read: Exclude<Interpretation, Diagnosis> };

export interface JudgeAndDrills {
  /** What can be played on the app. */
  drills: Drill[];
  /** What a diagnosis can name, if that is more than the drills. */
  causes?: Drill[];
  judge: Judge;
}

function describe(read: Interpretation): string {
  if (read.kind === 'no-cause') return 'no cause';
  if (read.kind === 'none-of-these') return 'none of these';
  const causes = read.kind === 'diagnosis' ? [read.cause] : read.causes;
  return [causes.map(({ id }) => id).join(' or '), read.victim].filter(Boolean).join(' in ');
}

/** The team's hints and guesses in one round. */
export class Investigation {
  readonly #scenario: Scenario;
  readonly #judging: JudgeAndDrills;
  readonly #record: (action: PlayerAction) => void;
  readonly #openQuestions = new Map<string, Question>();
  readonly #wrongReadings = new Set<string>();
  readonly #printed = new PrintedOutput();
  #hints = 0;

  constructor(scenario: Scenario, judging: JudgeAndDrills, record: (action: PlayerAction) => void) {
    this.#scenario = scenario;
    this.#judging = judging;
    this.#record = record;
  }

  get hintsTaken(): string[] {
    return this.#scenario.hints.slice(0, this.#hints);
  }

  get wrongGuesses(): number {
    return this.#wrongReadings.size;
  }

  /** Records and returns the next hint. Undefined when there are none left. */
  takeHint(player: Player, at: number): string | undefined {
    const hint = this.#scenario.hints[this.#hints];
    if (hint === undefined) return undefined;
    this.#record({ player, at, kind: 'hint', text: hint });
    this.#hints += 1;
    return hint;
  }

  /** Remembers a command's output, so that a line of it is not taken for a player's own words. */
  noteOutput(output: string): void {
    this.#printed.add(output);
  }

  guess(player: Player, text: string, now: number): Guess {
    const judge = (typed: string): Reading => this.#judging.judge(typed, this.#printed);
    const read = interpret(text, {
      drills: this.#judging.causes ?? this.#judging.drills,
      judge,
      open: this.#openQuestions.get(player.id),
      now,
    });
    const reading = describe(read);
    const guess: Guess =
      read.kind === 'diagnosis' ? { verdict: this.#verdict(read, reading), read } : { verdict: 'unclear', read };
    this.#record({ player, at: now, kind: 'guess', text, reading, verdict: guess.verdict });

    if (guess.verdict === 'wrong') this.#wrongReadings.add(reading);
    if (read.kind === 'diagnosis' || read.kind === 'none-of-these') this.#openQuestions.delete(player.id);
    else if (read.kind !== 'no-cause') this.#openQuestions.set(player.id, read);
    return guess;
  }

  /** Judges a diagnosis. The same wrong one costs the team points only once, whoever repeats it. */
  #verdict(diagnosis: Diagnosis, reading: string): Exclude<Verdict, 'unclear'> {
    if (isRight(diagnosis, this.#scenario)) return 'right';
    return this.#wrongReadings.has(reading) ? 'repeated' : 'wrong';
  }
}
