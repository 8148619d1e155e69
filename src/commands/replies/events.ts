import { capitalTitle } from '../../app/app.ts';
import { formatDuration, MINUTE } from '../../common/clock.ts';
import type { GameEvent } from '../../game/events.ts';
import { type Choice, heading, joined, list, note, type Reply, reply, text } from '../../reply/reply.ts';
import type { SandboxStatusChange } from '../../sandbox/pool.ts';
import { debriefReply } from './debrief.ts';
import { correct, understood } from './guess.ts';

const STEPS = {
  claiming: 'Step 1 of 3: checking that the sandbox is healthy.',
  injecting: 'Step 2 of 3: breaking something.',
  waiting: 'Step 3 of 3: waiting until the fault is visible.',
  redrawing: 'That fault does not work on this cluster. I am undoing it, and will pick another.',
};

const ACKNOWLEDGE: Choice = { label: 'Acknowledge', command: '/drill ack', primary: true };

function page(event: GameEvent & { kind: 'paged' }): Reply {
  const { round, onCall, app, symptom, pageText, alert, namespace, recorded, isTooDangerous, limitMs } = event;
  const where = recorded ? 'a recording of a real cluster, frozen during the fault' : 'a live sandbox';
  const call = onCall && onCall.length > 0 ? [...joined(onCall), ', you are on call for this game day. '] : [];
  const content = reply(
    heading(`DRILL: ${app.pages[symptom].title}`),
    text(...call, pageText ?? app.pages[symptom].text, ' The clock is running.'),
    alert && text({ strong: `${alert.state}: ` }, alert.says),
    alert && { kind: 'chart', chart: alert.chart },
    text(
      'Investigate with `/drill graph`, `/kget pods`, `/kevents` or any `/kubectl` command. When you know the cause and the component, say so in your own words: `/drill diagnose ...`',
    ),
    isTooDangerous &&
      text('This fault is too dangerous for your cluster, so you get a recording. It counts as practice.'),
    !recorded && text('If customers are hurt, help them first. `rollout undo`, `scale` and the other writes work now.'),
    {
      kind: 'buttons',
      choices: [
        ACKNOWLEDGE,
        { label: 'Graphs', command: '/drill graph' },
        { label: 'Get pods', command: '/kget pods' },
        { label: 'Events', command: '/kevents' },
        { label: 'Hint', command: '/drill hint' },
        { label: 'Diagnose', command: '/drill diagnose' },
      ],
    },
    note(
      `This is a drill, on ${where}, in the namespace \`${namespace}\`. ${capitalTitle(app)}: ${app.overview}. You have ${limitMs / MINUTE} minutes.`,
    ),
  );
  return { ...content, round, urgent: true };
}

function escalation({ round, waitedMs, leftMs }: GameEvent & { kind: 'unanswered' }): Reply {
  const call = ` DRILL: nobody has answered the page for ${waitedMs / MINUTE} minutes. To take it, type \`/drill ack\`. If nobody does, the round ends in ${leftMs / MINUTE} minutes.`;
  return { ...reply(text({ everyone: true }, call), { kind: 'buttons', choices: [ACKNOWLEDGE] }), round };
}

function ending({ round, confirms }: GameEvent & { kind: 'ended' }): Reply {
  const cause = understood(round.lesson.title, round.victim);
  return reply(confirms && correct(cause, (round.diagnosedAt ?? 0) - round.pagedAt), ...debriefReply(round).parts);
}

export function eventReply(event: GameEvent): Reply {
  switch (event.kind) {
    case 'preparing': {
      const content = reply(text({ player: event.startedBy }, ` started a drill. ${STEPS[event.step]}`));
      return { ...content, progress: event.step === 'claiming' ? 'first' : 'later' };
    }
    case 'paged':
      return page(event);
    case 'unanswered':
      return escalation(event);
    case 'served-again':
      return reply(
        text(
          { strong: 'Customers are served again' },
          `, since ${formatDuration(event.afterMs)} after the page. The clock runs until you name the cause with \`/drill diagnose\`.`,
        ),
        note('Events and `rollout history` still show what happened before your change.'),
      );
    case 'still-hurt':
      return reply(text(`Customers are not served well after your last change: ${event.problem}.`));
    case 'still-broken':
      return reply(
        text(event.isMitigated ? 'Customers are served, so this is mitigated. Not fixed yet:' : 'Not fixed yet:'),
        list(event.problems.map((problem) => [problem])),
      );
    case 'ended':
      return ending(event);
    case 'voided':
      return reply(
        text(`The round that was being prepared is void. ${event.reason} Start another with \`/drill start\`.`),
      );
  }
}

export function sandboxStatusReply({ namespace, reason }: SandboxStatusChange): Reply {
  if (reason === undefined) return reply(text(`The sandbox ${namespace} is reset, and back in use.`));
  const next = 'I retry the reset every minute. `/drill doctor` may show more details.';
  return reply(text(`The sandbox ${namespace} is out of use, and may still have a fault. ${reason} ${next}`));
}
