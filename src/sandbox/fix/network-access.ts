import { isDeepStrictEqual } from 'node:util';
import { kinds } from '../../cluster/kinds.ts';
import type { LabelSelector, NetworkPolicy } from '../../cluster/objects.ts';
import { labelMatcher, selectorText } from '../../cluster/selectors.ts';
import { versionsOfKind } from './baseline.ts';
import { type FieldChange, valuesIn } from './field-change.ts';
import type { Fields } from './fields.ts';

type Spec = NonNullable<NetworkPolicy['spec']>;
type Rule = NonNullable<Spec['egress']>[number];
type Peer = NonNullable<Rule['to']>[number];
type Port = NonNullable<Rule['ports']>[number];
type Requirement = NonNullable<LabelSelector['matchExpressions']>[number];

/** One kind of connection that a policy allows. No peer means any address, and no port means any port. */
interface Opening {
  direction: 'Ingress' | 'Egress';
  pods: LabelSelector | undefined;
  peer: Peer | undefined;
  port: Port | undefined;
}

/** A selector with more combinations of values than this is compared as a whole, to bound the work. */
const MOST_COMBINATIONS = 32;

function requirementsOf({ matchLabels = {}, matchExpressions = [] }: LabelSelector = {}): Requirement[] {
  const equalities = Object.entries(matchLabels).map(([key, value]) => ({ key, operator: 'In', values: [value] }));
  return [...equalities, ...matchExpressions];
}

function implies(have: Requirement, want: Requirement): boolean {
  if (have.key !== want.key) return false;
  const [had, wanted] = [have.values ?? [], want.values ?? []];
  switch (`${have.operator} ${want.operator}`) {
    case 'In In':
      return had.every((value) => wanted.includes(value));
    case 'In NotIn':
      return !had.some((value) => wanted.includes(value));
    case 'NotIn NotIn':
      return wanted.every((value) => had.includes(value));
    case 'In Exists':
    case 'DoesNotExist NotIn':
      return true;
    default:
      return have.operator === want.operator;
  }
}

/** Whether `wide` selects all that `narrow` does, whatever labels there are. */
function selectsAllOf(wide: LabelSelector | undefined, narrow: LabelSelector | undefined): boolean {
  return requirementsOf(wide).every((want) => requirementsOf(narrow).some((have) => implies(have, want)));
}

/** Splits `app in (a, b)` into `app=a` and `app=b`, since a different rule may cover each. */
function alternativesOf(selector: LabelSelector | undefined): LabelSelector[] {
  let alternatives: Requirement[][] = [[]];
  for (const each of requirementsOf(selector)) {
    const choices =
      each.operator === 'In' ? (each.values ?? []).map((value) => ({ ...each, values: [value] })) : [each];
    alternatives = alternatives.flatMap((others) => choices.map((choice) => [...others, choice]));
    if (alternatives.length > MOST_COMBINATIONS) return [selector ?? {}];
  }
  return alternatives.map((matchExpressions) => ({ matchExpressions }));
}

function* openingsOf({ podSelector, ingress = [], egress = [] }: Spec): Generator<Opening> {
  const rules = [
    ...ingress.map(({ from, ports }) => ({ direction: 'Ingress' as const, peers: from, ports })),
    ...egress.map(({ to, ports }) => ({ direction: 'Egress' as const, peers: to, ports })),
  ];
  for (const { direction, peers, ports } of rules)
    for (const peer of peers?.length ? peers : [undefined])
      for (const port of ports?.length ? ports : [undefined]) yield { direction, pods: podSelector, peer, port };
}

function coversPort(wide: Port | undefined, narrow: Port | undefined): boolean {
  if (!wide || !narrow) return !wide;
  if ((wide.protocol ?? 'TCP') !== (narrow.protocol ?? 'TCP')) return false;
  if (typeof wide.port !== 'number' || typeof narrow.port !== 'number')
    return [undefined, narrow.port].includes(wide.port);
  return wide.port <= narrow.port && (narrow.endPort ?? narrow.port) <= (wide.endPort ?? wide.port);
}

function coversPeer(wide: Peer | undefined, narrow: Peer | undefined, namespace: string): boolean {
  if (!wide || !narrow) return !wide;
  if (wide.ipBlock || narrow.ipBlock) return isDeepStrictEqual(wide.ipBlock, narrow.ipBlock);
  const sandbox = { matchLabels: { 'kubernetes.io/metadata.name': namespace } };
  return (
    selectsAllOf(wide.namespaceSelector ?? sandbox, narrow.namespaceSelector ?? sandbox) &&
    selectsAllOf(wide.podSelector, narrow.podSelector)
  );
}

function appPolicies({ baseline }: FieldChange): Spec[] {
  return versionsOfKind<NetworkPolicy>(baseline, kinds.networkPolicies).flatMap(({ spec }) => spec ?? []);
}

/**
 * Whether a policy allows only connections that the app's own policies did, or that it allows already.
 * The sandbox denies everything else, so a policy that selects fewer pods never opens anything.
 */
export function opensNothingNew(change: FieldChange): boolean {
  const open = [...appPolicies(change), ...valuesIn<Spec>(change.known, 'spec')].flatMap((spec) =>
    [...openingsOf(spec)].filter(({ direction }) => spec.policyTypes?.includes(direction)),
  );
  for (const { direction, pods, peer, port } of openingsOf(change.value as Spec)) {
    const candidates = open.filter((each) => each.direction === direction && coversPort(each.port, port));
    const peers = alternativesOf(peer?.podSelector).map((podSelector) => peer && { ...peer, podSelector });
    const isOpen = alternativesOf(pods).every((selected) =>
      peers.every((other) =>
        candidates.some((each) => selectsAllOf(each.pods, selected) && coversPeer(each.peer, other, change.namespace)),
      ),
    );
    if (!isOpen) return false;
  }
  return true;
}

/** Whether a pod's new labels make a NetworkPolicy select it that did not before. */
export function gainsAccessByLabel(change: FieldChange, after: Fields): boolean {
  const prefix = change.path.slice(0, change.path.indexOf('[') + 1);
  const labelsIn = (fields: Fields): Record<string, string> =>
    Object.fromEntries(
      [...fields].flatMap(([path, value]) =>
        path.startsWith(prefix) ? [[path.slice(prefix.length, -1), String(value)]] : [],
      ),
    );
  return [...appPolicies(change), ...change.policies.flatMap(({ spec }) => spec ?? [])]
    .flatMap((spec) => [...openingsOf(spec)].flatMap(({ pods, peer }) => [pods, peer?.podSelector]))
    .map((selector) => labelMatcher(selectorText(selector)))
    .some((selects) => selects(labelsIn(after)) && !change.known.some((fields) => selects(labelsIn(fields))));
}
