import { type App, suspectsIn } from '../../app/app.ts';
import type { Drill } from '../../catalog/drill.ts';
import { formatDuration } from '../../common/clock.ts';
import type { Guess } from '../../game/investigation.ts';
import { FIX_LIMIT_MS, type Solution } from '../../game/round.ts';
import { FIX_FACTOR, RESTORED_FIX_FACTOR, WRONG_GUESS_COST } from '../../game/score.ts';
import type { Remark } from '../../judge/cause.ts';
import { type Choice, note, type Part, type Reply, reply, type Span, text } from '../../reply/reply.ts';
import { counted } from './counted.ts';
import { byTopic } from './help.ts';
import { GUESS_EXPLANATION } from './points.ts';

const ALL_CAUSES: Part = { kind: 'buttons', choices: [{ label: 'All causes', command: '/drill diagnose' }] };

export function percent(factor: number): string {
  return `${Math.round(Math.abs(1 - factor) * 100)}%`;
}

function choice(label: string, ...words: (string | null)[]): Choice {
  return { label, command: ['/drill diagnose', ...words].filter(Boolean).join(' ') };
}

const NONE_OF_THESE = choice('None of these', 'none of these');

/** What comes before a question, and what is said when there is nothing to ask. */
const REMARKS: Record<Remark, string> = {
  pasted: 'That is a line of output. It shows what happened, but a diagnosis says why.',
  unlisted: 'That does not sound like any cause in my list.',
  'not-english': 'I understand English best, so I read only the words that look English.',
};

/** The cause and the component that the bot understood, as the end of a sentence. */
export function understood(title: string, victim: string | null | undefined): Span[] {
  return ['the cause ', { strong: `"${title}"` }, ...(victim ? [', in the component ', { strong: victim }] : [])];
}

function asking(question: Part, choices: Choice[]): Reply {
  return reply(
    question,
    { kind: 'options', choices: [...choices, NONE_OF_THESE] },
    ALL_CAUSES,
    note(
      'This costs nothing. Pick one with `/drill diagnose NUMBER`, or describe the cause in more detail. `/drill diagnose` with no text lists every cause.',
    ),
  );
}

function tryAgain(advice: string): Reply {
  return reply(text(advice), ALL_CAUSES, note('This costs nothing. `/drill diagnose` with no text lists every cause.'));
}

function question(read: (Guess & { verdict: 'unclear' })['read']): Reply {
  switch (read.kind) {
    case 'none-of-these':
      return tryAgain(
        'Then say it in other words, or look further. The cause of this round is somewhere in the list of all causes.',
      );
    case 'no-cause': {
      const reason = read.remark
        ? REMARKS[read.remark]
        : 'I could not find one clear cause in that. A symptom or a list of guesses is not a diagnosis, and I understand English best.';
      return tryAgain(`${reason} Say what is wrong, and in which component.`);
    }
    case 'which-cause':
      return asking(
        text(read.remark ? `${REMARKS[read.remark]} Do you mean one of these?` : 'Which do you mean?'),
        read.causes.map(({ id, title }) => choice(title, id, read.victim)),
      );
    case 'which-victim':
      return asking(
        text('I read your answer as ', ...understood(read.causes[0].title, null), '. In which component?'),
        suspectsIn(read.causes[0].app).map((victim) => choice(victim, read.causes[0].id, victim)),
      );
  }
}

function fixInstructions({ points, isGuess, hasWritten }: Solution, app: App): Part[] {
  return reply(
    text(
      `You get ${counted(points, 'point')}. Now fix ${app.title} within ${FIX_LIMIT_MS / 60_000} minutes to get ${percent(FIX_FACTOR)} more.`,
      hasWritten ? ' If your changes have already fixed it, the round ends by itself in a moment.' : '',
    ),
    isGuess && text(GUESS_EXPLANATION),
    text(
      `Use \`set\`, \`scale\`, \`patch\`, \`delete\`, \`rollout undo\` and similar commands. \`/drill restore KIND/NAME\` is now unlocked too, but a fix with it gets only ${percent(RESTORED_FIX_FACTOR)} more.`,
    ),
    note('`/drill status` says what is still wrong. `/drill giveup` keeps the points and skips to the debrief.'),
  ).parts;
}

export function correct(readAs: Span[], diagnosisMs: number): Part {
  return text(
    { strong: 'Correct!' },
    ' I read your answer as ',
    ...readAs,
    `. The clock stopped at ${formatDuration(diagnosisMs)}.`,
  );
}

export function guessReply(guess: Guess, solution: Solution | undefined, app: App): Reply {
  if (guess.verdict === 'unclear') return question(guess.read);
  const readAs = understood(guess.read.cause.title, guess.read.victim);
  if (!solution) {
    const cost =
      guess.verdict === 'wrong'
        ? `That costs ${percent(1 - WRONG_GUESS_COST)} of the points.`
        : 'The team has tried that already, so it costs no more.';
    const appeal = guess.verdict === 'wrong' ? ', and `/drill dispute` asks an admin' : '';
    return reply(
      text({ strong: 'Wrong.' }, ' I read your answer as ', ...readAs, `. ${cost} The clock is still running.`),
      ALL_CAUSES,
      note(`If that is not what you meant, \`/drill diagnose\` with no text lists every cause${appeal}.`),
    );
  }
  return reply(correct(readAs, solution.diagnosisMs), ...fixInstructions(solution, app));
}

export function causePicker(drills: Drill[]): Reply {
  const groups = byTopic(drills).map(([label, ofTopic]) => ({
    label,
    choices: ofTopic.map(({ id, title }) => choice(title, id)),
  }));
  return reply(text('Pick the cause, or say it in your own words after `/drill diagnose`.'), {
    kind: 'picker',
    groups: [...groups, { label: 'other', choices: [NONE_OF_THESE] }],
  });
}
