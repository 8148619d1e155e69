import type { AccessRequest, Cluster } from '../../cluster/cluster.ts';
import type { PolicyRule } from '../../cluster/objects.ts';
import { grantedRules } from '../../cluster/rbac.ts';
import { allInOrder } from '../../common/all-in-order.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command } from '../command.ts';
import { allNamespacesFlag } from '../global-flags.ts';
import { splitOnce, text, toggle } from '../line/flags.ts';
import { formatTable } from '../print/align.ts';
import { RULE_HEADER, ruleRows } from '../print/rules.ts';
import { findKind } from '../resource-names.ts';

export const canI = command({
  needs: 'read',
  flags: {
    ...allNamespacesFlag,
    as: text(),
    list: toggle(),
    subresource: text(),
    quiet: toggle('q'),
    'no-headers': toggle(),
  },
  async run({ flags, args, cluster, out }) {
    const [verb, subject] = args;
    if (flags.list ? args.length > 0 : args.length !== 2 || subject?.startsWith('/')) {
      const example = `auth can-i get configmaps --as system:serviceaccount:${cluster.namespace}:{example.account}`;
      throw new KubedrillError('usage', `Give a verb and a resource, or --list: ${example}`);
    }
    if (flags.as === undefined) {
      out.note(
        `These are the bot's own rights. For a pod's, add --as system:serviceaccount:${cluster.namespace}:NAME.`,
      );
    } else if (!flags.as.startsWith(`system:serviceaccount:${cluster.namespace}:`)) {
      throw new KubedrillError(
        'refused',
        `--as takes an account of the sandbox: system:serviceaccount:${cluster.namespace}:NAME`,
      );
    }
    if (!verb || !subject) {
      const rules = await (flags.as ? rulesOfAccount(cluster, flags.as) : cluster.ownRules());
      return out.write(formatTable([...(flags['no-headers'] ? [] : [RULE_HEADER]), ...ruleRows(rules)]));
    }
    const [type, name] = splitOnce(subject, '/');
    const kind = findKind(type);
    if (!kind && type !== '*') out.warn(`Warning: the server doesn't have a resource type '${type}'\n`);
    const action: AccessRequest = {
      verb,
      group: kind?.group ?? '',
      resource: kind?.plural ?? type,
      name,
      subresource: flags.subresource,
    };
    const isAllowed = await cluster.allows(action, flags.as);
    if (!flags.quiet) out.print(isAllowed ? 'yes' : 'no');
    out.exitCode = isAllowed ? 0 : 1;
  },
});

/** What the sandbox's Roles grant, and what every account has, which is the harmless part of the bot's own rules. */
async function rulesOfAccount(cluster: Cluster, user: string): Promise<PolicyRule[]> {
  const [granted, own] = await allInOrder([grantedRules(cluster, user), cluster.ownRules()]);
  const isUniversal = ({ nonResourceURLs, resources = [] }: PolicyRule): boolean =>
    nonResourceURLs
      ? !nonResourceURLs.includes('*')
      : resources.every((name) => /^(selfsubject|clustertrustbundles)/.test(name));
  return [...granted, ...own.filter(isUniversal)];
}
