import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { App } from '@slack/bolt';
import type { Commands } from '../commands/commands.ts';
import type { Draft } from '../reply/edit.ts';
import { type Player, plainText, type Reply, reply, text } from '../reply/reply.ts';
import { Conversation, type Destination } from './conversation.ts';
import { boxesFor, boxId, EDIT_FORM, editView, textOf } from './edit-form.ts';
import type { SlackServices } from './services.ts';
import { reasonOf } from './slack-errors.ts';
import { truncate } from './truncate.ts';

/** Slack waits three seconds for the answer to a form. */
const ANSWER_WITHIN_MS = 2000;
const MAX_FORMS = 200;
const MAX_ERROR = 1000;
/** What the button that opens a form stands for. No command begins like this. */
const OPEN = 'form:';
const TOO_BIG =
  'That object is too big for a form in Slack. Change it with `patch` or `set`, or use `edit` in `kubedrill play`.';
const FORGOTTEN = 'This form is too old to save. Run `edit` again.';

interface Form {
  draft: Draft;
  /** As the player last left them. */
  boxes: string[];
  player: Player;
  destination: Destination;
  round: number | undefined;
}

/** Why a save failed, or undefined if it did not. */
function problemIn({ edit, failure, parts }: Reply): string | undefined {
  if (!edit && !failure) return undefined;
  if (edit?.step === 'not-saved' && edit.reasons.length > 0) return edit.reasons.join(' ');
  return parts
    .map((part) => ('spans' in part ? part.spans.map(plainText).join('') : 'text' in part ? part.text : ''))
    .join(' ');
}

/** `edit` as a form. Forms are kept in memory, since a round does not outlive the process either. */
export class EditForms {
  readonly #forms = new Map<string, Form>();
  readonly #commands: Commands;
  readonly #services: SlackServices;

  constructor(commands: Commands, services: SlackServices) {
    this.#commands = commands;
    this.#services = services;
  }

  /** Opens a form if the reply holds a draft, and returns what is left to say. A mention has no trigger. */
  async show(content: Reply, player: Player, destination: Destination, trigger?: string): Promise<Reply> {
    if (content.edit?.step !== 'opened') return content;
    const { draft } = content.edit;
    const boxes = boxesFor(draft.text);
    if (!boxes) return reply(text(TOO_BIG));
    const id = randomUUID();
    this.#forms.set(id, { draft, boxes, player, destination, round: content.round });
    for (const old of [...this.#forms.keys()].slice(0, -MAX_FORMS)) this.#forms.delete(old);
    return this.#open(id, trigger);
  }

  /** Answers a click on the button that opens a form. Undefined for any other button. */
  async clicked(line: string, trigger: string): Promise<Reply | undefined> {
    return line.startsWith(OPEN) ? this.#open(line.slice(OPEN.length), trigger) : undefined;
  }

  /** `refusalFor` says why a user may not run a command now. */
  listen(app: App, refusalFor: (user: string) => string | undefined): void {
    app.view(EDIT_FORM, async ({ view, body, ack }) => {
      // The form then stays open, with all that was typed.
      const refuse = (problem: string): Promise<void> =>
        ack({ response_action: 'errors', errors: { [boxId(0)]: truncate(problem, MAX_ERROR) } });
      const form = this.#forms.get(view.private_metadata);
      if (form?.player.id !== body.user.id) return refuse(FORGOTTEN);
      const refusal = refusalFor(body.user.id);
      if (refusal) return refuse(refusal);
      form.boxes = form.boxes.map((_, index) => view.state.values[boxId(index)]?.text?.value ?? '');
      const { draft, player, destination, round } = form;
      const saved = { original: draft.text, text: textOf(form.boxes) };
      const saving = this.#commands({ channel: destination.channel, player, line: draft.line, round, saved });
      const inTime = await Promise.race([saving, sleep(ANSWER_WITHIN_MS, undefined, { ref: false })]);
      const problem = inTime && problemIn(inTime);
      if (problem) return refuse(problem);
      await ack();
      await new Conversation(destination, this.#services).say(this.#outcome(view.private_metadata, form, await saving));
    });
  }

  #outcome(id: string, { player, draft }: Form, answer: Reply): Reply {
    const problem = problemIn(answer);
    if (problem) return this.#button(id, `${problem} The form still has your changes.`);
    this.#forms.delete(id);
    return reply(text({ player }, ' saved ', { code: draft.line }), ...answer.parts);
  }

  /** A trigger lasts three seconds. A click on the button brings a new one. */
  async #open(id: string, trigger_id: string | undefined): Promise<Reply> {
    const form = this.#forms.get(id);
    if (!form) return { ...reply(text(FORGOTTEN)), private: true };
    const view = editView(id, form.draft.line, form.boxes);
    try {
      if (trigger_id)
        return await this.#services.outbox
          .send('form', ({ views }) => views.open({ trigger_id, view }), 0)
          .then(() => reply());
    } catch (error) {
      this.#services.log.warn('a form did not open', { channel: form.destination.channel, cause: reasonOf(error) });
    }
    return this.#button(id, 'Slack needs a click to open the form.');
  }

  #button(id: string, words: string): Reply {
    const choices = [{ label: 'Open the form', command: OPEN + id, primary: true }];
    return { ...reply(text(words), { kind: 'buttons', choices }), private: true };
  }
}
