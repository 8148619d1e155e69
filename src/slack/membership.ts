import type { SlackDirectory } from './directory.ts';

/** Where the app is installed. Only Enterprise Grid has an enterprise. */
export interface SlackInstallation {
  team: string | undefined;
  enterprise: string | undefined;
}

/** Who sent a click or an event, as far as its payload says. */
export interface Sender {
  /** Undefined for a workflow. */
  user: string | undefined;
  /** On Enterprise Grid, any one of the sender's workspaces, or the enterprise itself. */
  team: string | undefined;
  channel?: string;
}

export function isInstalledIn(installation: SlackInstallation, ...ids: (string | undefined)[]): boolean {
  return ids.some((id) => !!id && (id === installation.team || id === installation.enterprise));
}

/**
 * Whether the sender belongs to the workspace or to its Enterprise Grid organisation; undefined if Slack does not say.
 * The payload's `team` and `enterprise` are no proof: in a Slack Connect channel they can name the app's side for an
 * outsider, and the other side for a member.
 */
export async function isMember(
  { user, team, channel }: Sender,
  installation: SlackInstallation,
  directory: SlackDirectory,
): Promise<boolean | undefined> {
  if (isInstalledIn(installation, team)) return true;
  if (team && !installation.enterprise) return false;
  const { team_id, enterprise_user, is_stranger } = (user && (await directory.user(user))) || {};
  if (is_stranger) return false;
  if (team_id || enterprise_user) return isInstalledIn(installation, team_id, enterprise_user?.enterprise_id);
  // An outsider can only be in a channel that is shared outside.
  return channel && (await directory.isSharedOutside(channel)) === false ? true : undefined;
}
