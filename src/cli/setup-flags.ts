import type { App } from '../app/app.ts';
import { KubedrillError } from '../common/errors.ts';
import { componentsNeedingRoot } from '../sandbox/own-app/guards.ts';
import { parseDestination } from '../sandbox/own-app/listed-egress.ts';
import type { OwnAppSetup } from '../sandbox/setup.ts';

export interface SetupFlags {
  context?: string;
  sandboxes?: number;
  nodeDrills?: boolean;
  app?: string;
  allowRoot?: boolean;
  allowEgress?: string[];
  allowUnenforcedNetworkPolicy?: boolean;
}

function refuse(message: string): never {
  throw new KubedrillError('usage', message);
}

/** What the admin allows a team's app. Undefined for the built-in app. Root needs the team's word and the admin's. */
export function ownAppSetup(app: App, flags: SetupFlags): OwnAppSetup | undefined {
  const { allowRoot, allowEgress = [], allowUnenforcedNetworkPolicy: allowsUnenforcedPolicies = false } = flags;
  if (app.isBuiltIn) {
    if (allowRoot || allowEgress.length > 0 || allowsUnenforcedPolicies)
      refuse("The flags that begin with --allow are for a team's own app. Name it with --app.");
    return undefined;
  }
  const needRoot = componentsNeedingRoot(app);
  if (needRoot.length > 0 && !allowRoot)
    refuse(
      `app.yaml says that root is needed by ${needRoot.join(', ')}. To allow that, add --allow-root. ` +
        'The sandbox then has the Pod Security level baseline, not restricted. Nothing was changed.',
    );
  if (needRoot.length === 0 && allowRoot)
    refuse('No component needs root. In app.yaml, set `needsRoot: true` for each one that does. Nothing was changed.');
  return { app, egress: allowEgress.map(parseDestination), allowsUnenforcedPolicies };
}

/** What an admin should know of the sandbox that they made. */
export function describeSetup({ app, egress, allowsUnenforcedPolicies }: OwnAppSetup): string[] {
  const needRoot = componentsNeedingRoot(app);
  const listed = egress.map(({ cidr, port }) => `, ${cidr}${port ? ` on port ${port}` : ''}`).join('');
  return [
    needRoot.length > 0
      ? `Pod Security is baseline, so that root is allowed for ${needRoot.join(', ')}.`
      : 'Pod Security is restricted.',
    allowsUnenforcedPolicies
      ? `Warning: NetworkPolicy is not tested. If it is not enforced, ${app.title} can reach all that this cluster can.`
      : `Its pods may reach only each other and DNS${listed}. That is tested before they start.`,
  ];
}
