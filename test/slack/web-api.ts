// The Web API methods that the stand-in knows: each with the scope it takes, and what it does to the workspace.
import { refusalOfMessage, refusalOfModal, refusalOfView, wordsIn } from './block-rules.ts';

function refusalOfChannel({ strangers, archived, unseen, restricted }, channel) {
  if (!/^[CGU]/.test(channel ?? '') || unseen.has(channel)) return 'channel_not_found';
  if (restricted.has(channel)) return 'restricted_action';
  if (archived.has(channel)) return 'is_archived';
  return strangers.has(channel) ? 'not_in_channel' : undefined;
}

const messageIn = (form) => ({ ...form, blocks: JSON.parse(form.blocks ?? '[]') });

function post(slack, form) {
  const message = messageIn(form);
  const error = refusalOfChannel(slack, form.channel) ?? refusalOfMessage(message);
  return error ? { error } : { ts: slack.show(form.channel, message, form.user) };
}

function update(slack, form) {
  const old = slack.messages.find(({ channel, ts }) => channel === form.channel && ts === form.ts);
  const message = messageIn(form);
  const error = old ? refusalOfMessage(message) : 'message_not_found';
  if (!error)
    Object.assign(old, message, { words: wordsIn(message.blocks), earlier: [...(old.earlier ?? []), old.words] });
  return { error };
}

function beginUpload(slack, { length, filename }) {
  if (!(Number(length) > 0)) return { error: 'invalid_arguments' };
  const file_id = `F${slack.uploads.size}`;
  slack.uploads.set(`/upload/${file_id}`, { filename });
  return { file_id, upload_url: `${slack.urlOf('files')}/upload/${file_id}` };
}

function completeUpload(slack, { files, channel_id: channel, thread_ts }) {
  const error = refusalOfChannel(slack, channel);
  if (!error)
    slack.files.push(
      ...JSON.parse(files).map(({ id }) => ({ channel, thread_ts, ...slack.uploads.get(`/upload/${id}`) })),
    );
  return { error, files: JSON.parse(files) };
}

function publish(slack, form) {
  const view = JSON.parse(form.view);
  const error = refusalOfView(view);
  if (!error) slack.homes.set(form.user_id, { ...view, words: wordsIn(view.blocks) });
  return { error };
}

function openForm(slack, form) {
  const [view, user] = [JSON.parse(form.view), slack.triggers.get(form.trigger_id)];
  const error = slack.triggers.delete(form.trigger_id) ? refusalOfModal(view) : 'expired_trigger_id';
  if (!error) slack.forms.set(user, view);
  return { error };
}

function describeUser(slack, { user: id }) {
  const team_id = slack.teams.get(id) ?? 'T1';
  const enterprise_id = slack.enterpriseOf(team_id);
  const user = { id, team_id, name: id.slice(1).toLowerCase(), deleted: slack.deactivated.has(id), tz: 'Asia/Kolkata' };
  return { user: { ...user, enterprise_user: enterprise_id && { id, enterprise_id, teams: [team_id] } } };
}

function describeChannel(slack, { channel: id }) {
  if (slack.unseen.has(id)) return { error: 'channel_not_found' };
  const channel = {
    name: id.toLowerCase(),
    is_member: !slack.strangers.has(id),
    is_archived: slack.archived.has(id),
    is_private: slack.privateChannels.has(id),
    is_ext_shared: slack.connected.has(id),
  };
  return { channel };
}

export const METHODS = {
  'auth.test': [
    undefined,
    (slack) => ({ user_id: 'UBOT', bot_id: 'B1', team_id: 'T1', team: 'Shop', enterprise_id: slack.enterprise }),
  ],
  'chat.postMessage': ['chat:write', post],
  'chat.postEphemeral': ['chat:write', post],
  'chat.update': ['chat:write', update],
  'files.getUploadURLExternal': ['files:write', beginUpload],
  'files.completeUploadExternal': ['files:write', completeUpload],
  'views.open': [undefined, openForm],
  'views.publish': [undefined, publish],
  'users.info': ['users:read', describeUser],
  'users.lookupByEmail': [
    'users:read.email',
    (_, { email }) =>
      email === 'dana@shop.example' ? { user: { id: 'UDANA', name: 'dana' } } : { error: 'users_not_found' },
  ],
  'usergroups.list': ['usergroups:read', () => ({ usergroups: [{ id: 'S1', handle: 'oncall' }] })],
  'conversations.info': ['channels:read', describeChannel],
  'conversations.members': [
    'groups:read',
    ({ privateChannels }, { channel, cursor }) => {
      // A page may be short at any point.
      const [members, from] = [privateChannels.get(channel), Number(cursor ?? 0)];
      const next_cursor = from + 1 < members.length ? String(from + 1) : '';
      return { members: members.slice(from, from + 1), response_metadata: { next_cursor } };
    },
  ],
};
