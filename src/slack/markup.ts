// Slack's markup: entities, links and mentions. The command line imports this file too, so it must not import Bolt.
import type { Group, Mentions, Player } from '../reply/reply.ts';

const ENTITIES: Record<string, string> = { '&amp;': '&', '&lt;': '<', '&gt;': '>' };

/** Slack sends `db.shop.svc` as `<http://db.shop.svc|db.shop.svc>`. */
const LINK = /<((?:https?|mailto|tel):[^<>|\s]*)(?:\|([^<>]*))?>/g;
const PERSON_OR_GROUP = /<(@|!subteam\^)(\w+)(?:\|@?([^<>]*))?>/g;
const BROADCAST = /<!(here|channel|everyone)(?:\|[^<>]*)?>/g;
const CHANNEL = /<#(\w+)(?:\|([^<>]*))?>/g;
const BETWEEN_TWO_MENTIONS = /(?<=>)(?=<[@!])/g;

export function escapeEntities(text: string): string {
  return text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
}

function decodeEntities(text: string): string {
  return text.replace(/&(?:amp|lt|gt);/g, (entity) => ENTITIES[entity] ?? entity);
}

function personOrGroup(mention: Mentions[string]): Player | Group {
  return 'player' in mention ? mention.player : mention.group;
}

/**
 * Turns Slack's text into the line that was typed, and the people and groups that it mentions.
 * Call it only once for a text: a second call would also decode an entity that the person really typed.
 */
export function readMarkup(text: string): { line: string; mentions: Mentions } {
  const mentions: Mentions = {};

  /** A mention becomes `@name`. It becomes `@ID` if the name is missing, is not one word, or is someone else's too. */
  function addMention(_: string, kind: string, id: string, label = ''): string {
    const name = decodeEntities(label) || id;
    const sameName = mentions[`@${name}`];
    const isUsable = /^[\w.-]*\w$/.test(name) && (!sameName || personOrGroup(sameName).id === id);
    const word = `@${isUsable ? name : id}`;
    mentions[word] = kind === '@' ? { player: { id, name } } : { group: { id, handle: name } };
    return word;
  }

  const unwrapped = text
    .replace(BETWEEN_TWO_MENTIONS, ' ')
    .replace(LINK, (_, url, label) => label ?? url)
    .replace(PERSON_OR_GROUP, addMention)
    .replace(BROADCAST, '@$1')
    .replace(CHANNEL, (_, id, name) => `#${name || id}`);
  return { line: decodeEntities(unwrapped), mentions };
}

/** The reverse of `readMarkup`, for a line that Slack will send back, such as the command of a button. */
export function writeMarkup(line: string, mentions: Mentions = {}): string {
  return escapeEntities(line).replace(/@[\w.-]*\w/g, (word) => {
    const mention = mentions[word];
    if (!mention) return word;
    return 'player' in mention
      ? `<@${mention.player.id}|${escapeEntities(mention.player.name)}>`
      : `<!subteam^${mention.group.id}|@${escapeEntities(mention.group.handle)}>`;
  });
}
