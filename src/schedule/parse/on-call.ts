import type { Directory } from '../../reply/chat.ts';
import type { Group, Mentions, Player } from '../../reply/reply.ts';
import type { OnCall } from '../../store/schedules.ts';
import { type ScheduleText, usageError } from './schedule-text.ts';

export interface People {
  directory: Directory;
  /** Someone who has played, by user name. */
  known(name: string): Player | undefined;
  mentions: Mentions;
  asker: Player;
}

const PAGERDUTY =
  /(?:(?:pagerduty|pd)[:= ] ?)?https:\/\/\S+\.pagerduty\.com\/schedules\S*?[/#](P[A-Z\d]{5,})\S*|(?:pagerduty|pd)[:= ] ?(\w+)/;
const MENTION = /@([\w.-]+)|me/;

async function resolve(
  match: RegExpMatchArray,
  { directory, known, mentions, asker }: People,
): Promise<Player | Group> {
  const [text, word] = match;
  const mention = mentions[text];
  if (mention) return 'player' in mention ? mention.player : mention.group;
  if (!word || word === 'me') return asker;
  if (/^(here|channel|everyone)$/.test(word))
    usageError('Name who is on call. If they do not answer, I notify the whole channel.');
  return (
    (await directory.group(word)) ??
    known(word) ??
    usageError(`I cannot find the person or user group ${text}. Pick them from Slack's suggestions as you type.`)
  );
}

export async function takeOnCall(input: ScheduleText, people: People): Promise<OnCall | undefined> {
  const schedules = input.take(PAGERDUTY).map(([, inLink, id]) => ({ pagerDuty: (inLink ?? id ?? '').toUpperCase() }));
  const named = await Promise.all(input.take(MENTION).map((match) => resolve(match, people)));
  const rotation = named.filter((each) => 'name' in each).map(({ id, name }) => ({ id, name }));
  const groups = named.filter((each) => 'handle' in each).map((group) => ({ group }));
  const [only, another] = [...schedules, ...groups, ...(rotation.length > 0 ? [{ rotation }] : [])];
  if (another)
    usageError('For who is on call, name people to rotate, one user group, or one PagerDuty schedule, but not a mix.');
  return only;
}
