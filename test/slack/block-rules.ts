// What Slack is documented, or reliably reported, to refuse in a message. Each rule returns Slack's error name.

const within = (text, most) => typeof text === 'string' && text.length >= 1 && text.length <= most;
const plain = (object, most) => object?.type === 'plain_text' && within(object.text, most);
const textObject = (object) => ['plain_text', 'mrkdwn'].includes(object?.type) && within(object.text, 3000);
const sized = (items, most) => Array.isArray(items) && items.length >= 1 && items.length <= most;
const unique = (values) => new Set(values).size === values.length;
const option = ({ text, value }) => plain(text, 75) && within(value, 75);

const inlines = {
  text: ({ text }) => within(text, Infinity),
  user: ({ user_id }) => /^[UW]\w+$/.test(user_id),
  usergroup: ({ usergroup_id }) => /^S\w+$/.test(usergroup_id),
  channel: ({ channel_id }) => /^[CG]\w+$/.test(channel_id),
  broadcast: ({ range }) => ['here', 'channel', 'everyone'].includes(range),
};
const inline = (element) => inlines[element.type]?.(element);

function richPart({ type, elements, style }) {
  if (!sized(elements, Infinity)) return false;
  if (type === 'rich_text_list') return ['bullet', 'ordered'].includes(style) && elements.every(richPart);
  return ['rich_text_section', 'rich_text_preformatted'].includes(type) && elements.every(inline);
}

const controls = {
  button: ({ text, value }) => plain(text, 75) && within(value, 2000),
  static_select: ({ placeholder, option_groups: groups }) =>
    plain(placeholder, 150) &&
    sized(groups, 100) &&
    groups.every(({ label, options }) => plain(label, 75) && sized(options, 100) && options.every(option)),
};

const blockTypes = {
  header: ({ text }) => plain(text, 150),
  section: ({ text }) => textObject(text),
  context: ({ elements }) => sized(elements, 10) && elements.every(textObject),
  rich_text: ({ elements }) => sized(elements, Infinity) && elements.every(richPart),
  actions: ({ elements }) =>
    sized(elements, 25) &&
    unique(elements.map(({ action_id }) => action_id)) &&
    elements.every((element) => within(element.action_id, 255) && controls[element.type]?.(element)),
};

/** Every string that a reader would see in the blocks, with mentions as `@ID`. */
export function wordsIn(node) {
  if (Array.isArray(node)) return node.map(wordsIn).join('\n');
  if (['user', 'usergroup', 'broadcast'].includes(node.type))
    return `@${node.user_id ?? node.usergroup_id ?? node.range}`;
  if (node.type === 'channel') return `#${node.channel_id}`;
  if (typeof node.text === 'string') return node.text;
  if (node.type === 'rich_text_section') return node.elements.map(wordsIn).join('');
  return wordsIn([node.text, node.elements].flat().filter(Boolean));
}

export function refusalOfMessage({ text, blocks = [] }) {
  if (!text && blocks.length === 0) return 'no_text';
  if (text?.length > 4000) return 'msg_too_long';
  if (blocks.length > 50 || !blocks.every((block) => blockTypes[block.type]?.(block))) return 'invalid_blocks';
  return wordsIn(blocks).length > 11_000 ? 'msg_blocks_too_long' : undefined;
}

export function refusalOfView({ type, blocks }) {
  if (type !== 'home' || !sized(blocks, 100) || !blocks.every((block) => blockTypes[block.type]?.(block)))
    return 'invalid_arguments';
  return JSON.stringify(blocks).length > 250_000 ? 'view_too_large' : undefined;
}

const textInput = ({ type, label, block_id, element }) =>
  type === 'input' &&
  plain(label, 2000) &&
  within(block_id, 255) &&
  element.type === 'plain_text_input' &&
  (element.initial_value === undefined || within(element.initial_value, 3000));

export function refusalOfModal({ type, title, submit, close, private_metadata = '', blocks }) {
  const isValid =
    type === 'modal' &&
    [title, submit, close].every((label) => plain(label, 24)) &&
    private_metadata.length <= 3000 &&
    sized(blocks, 100) &&
    unique(blocks.map(({ block_id }) => block_id)) &&
    blocks.every(textInput);
  return isValid ? undefined : 'invalid_arguments';
}
