import { suspectsIn } from '../app/app.ts';
import type { Drill, Scenario } from '../catalog/drill.ts';
import type { Remark } from '../judge/cause.ts';
import type { Reading } from '../judge/judge.ts';

/** If a player answers the bot's question within this time, the guess is timed from their first message. */
const CONFIRMATION_MS = 30_000;

const NONE_OF_THESE = /^none(?: of (?:these|those|them|the above))?[.!]?$/i;

/** A cause, and the component that it is blamed on. `victim` is null for a cause that is in no component. */
export interface Diagnosis {
  kind: 'diagnosis';
  cause: Drill;
  victim: string | null;
  at: number;
}

export type Question =
  | { kind: 'which-cause'; causes: Drill[]; victim: string | null; at: number; remark?: Remark | undefined }
  | { kind: 'which-victim'; causes: [Drill]; victim: null; at: number };

export type Interpretation =
  Diagnosis | Question | { kind: 'no-cause'; remark?: Remark | undefined } | { kind: 'none-of-these' };

/** The option with the typed number. "None of these" comes last in every question. */
function chosenOption(text: string, open: Question): Reading | 'none' | undefined {
  const number = /^#?(\d{1,2})\.?$/.exec(text.trim())?.[1];
  const options: Reading[] =
    open.kind === 'which-cause'
      ? open.causes.map(({ id }) => ({ causes: [id], victim: null }))
      : suspectsIn(open.causes[0].app).map((victim) => ({ causes: [], victim }));
  return [...options, 'none' as const][Number(number) - 1];
}

/** Reads a guess, which may answer the last question that the player was asked. It never sees the running drill. */
export function interpret(
  text: string,
  {
    judge,
    drills,
    open,
    now,
  }: { judge: (text: string) => Reading; drills: Drill[]; open: Question | undefined; now: number },
): Interpretation {
  const chosen = open && chosenOption(text, open);
  if (chosen === 'none' || NONE_OF_THESE.test(text.trim())) return { kind: 'none-of-these' };
  const reading = chosen ?? judge(text);
  const { remark } = reading;
  const named = reading.causes.flatMap((id) => drills.filter((drill) => drill.id === id));
  const causes = named.length === 0 && reading.victim && open ? open.causes : named;
  const [cause] = causes;
  if (!cause) return { kind: 'no-cause', remark };

  const answers = open && causes.every((each) => open.causes.includes(each)) ? open : undefined;
  const at = answers && now - answers.at <= CONFIRMATION_MS ? answers.at : now;
  const victim = reading.victim ?? answers?.victim ?? null;
  if (causes.length > 1) return { kind: 'which-cause', causes, victim, at, remark };
  if (cause.victims.length === 0) return { kind: 'diagnosis', cause, victim: null, at };
  return victim
    ? { kind: 'diagnosis', cause, victim, at }
    : { kind: 'which-victim', causes: [cause], victim: null, at };
}

export function isRight({ cause, victim }: Diagnosis, scenario: Scenario): boolean {
  const acceptedVictims: (string | null)[] = [scenario.victim ?? null, ...scenario.involves];
  return cause.id === scenario.id && acceptedVictims.includes(victim);
}
