import { type Concept, type ConceptKind, isSuspect, type Sense } from './dictionary.ts';

interface ClaimsAndDenials {
  claimed: Concept[];
  ruledOut: Concept[];
}

const missing: Concept = { name: 'missing', kind: 'state' };
const failing: Concept = { name: 'failing', kind: 'symptom' };
const healthy: Concept = { name: 'healthy', kind: 'symptom' };
/** How many words a negation carries over: "not a memory limit issue". */
const reach = 3;

/**
 * Sorts one clause into what it claims and what it sets aside. A negation does one or the other, by what it is
 * attached to: "the tag does not exist" and "no probe" claim that something is missing; "not memory" and "no taint"
 * rule something out.
 */
export function resolveNegation(senses: readonly Sense[]): ClaimsAndDenials {
  const stance: ClaimsAndDenials = { claimed: [], ruledOut: [] };
  const rest = [...senses];
  for (let sense = rest.shift(); sense; sense = rest.shift()) {
    if (sense.grammar === 'not' || sense.grammar === 'cannot') readNot(sense.grammar, rest, stance);
    else if (sense.grammar === 'no') readNo(rest, stance);
    else if (sense.grammar === 'ratherThan') {
      stance.claimed.push(...sense.concepts);
      ruleOutNext(rest, stance);
    } else if (sense.grammar === 'fine') readFine(rest, stance);
    else if (sense.grammar === 'dismissed') stance.ruledOut.push(...stance.claimed.splice(0));
    else stance.claimed.push(...sense.concepts);
  }
  return stance;
}

function readNot(negation: 'not' | 'cannot', rest: Sense[], stance: ClaimsAndDenials): void {
  const near = rest.slice(0, reach);
  // "Does not have enough" denies the "enough", not the having.
  const object =
    near.find(({ denial }) => denial?.name === 'tooLow') ??
    near.find(({ concepts, denial }) => denial || concepts.length > 0);
  if (!object || (!object.denial && is(object, 'word'))) return;
  // "It cannot be drained" is trouble, but a bare "not drained" only sets the drain aside.
  const isBare = negation === 'not' && stance.claimed.length === 0 && is(object, 'fault');
  if (object.denial && !isBare) {
    rest.splice(0, rest.indexOf(object) + 1);
    stance.claimed.push(object.denial, ...object.concepts.filter(({ kind }) => kind === 'thing' || kind === 'symptom'));
  } else if (negation === 'cannot' && is(object, 'thing') && !is(object, 'fault')) {
    stance.claimed.push(failing);
  } else if (is(object, 'state')) {
    ruleOutThrough(object, rest, stance);
    // "Not a bad tag" sets the tag aside too.
    if (rest[0]?.concepts.some(isSuspect)) ruleOutNext(rest, stance);
  } else {
    ruleOutNext(rest, stance);
  }
}

function readNo(rest: Sense[], stance: ClaimsAndDenials): void {
  const object = rest.find(({ concepts }) => concepts.length > 0);
  // "No DNS errors" clears DNS, where "no DNS" would blame it.
  const trouble = rest.slice(0, 2).some((sense) => sense.concepts[0]?.name === 'failing');
  if (object && (trouble || is(object, 'fault') || (is(object, 'symptom') && !is(object, 'thing')))) {
    ruleOutThrough(object, rest, stance);
    return;
  }
  stance.claimed.push(missing);
  // "No node has enough CPU" denies "enough", some words on.
  const denied = rest.slice(0, reach).find(({ denial, concepts }) => denial?.kind === 'state' && concepts.length === 0);
  if (denied?.denial) rest[rest.indexOf(denied)] = { concepts: [denied.denial] };
}

/** "The probe is fine" clears the probe; "the probe kills a healthy pod" does not. */
function readFine(rest: readonly Sense[], stance: ClaimsAndDenials): void {
  const isVerdict =
    rest.every(({ concepts }) => concepts.length === 0) &&
    !stance.claimed.some(({ name, kind }) => kind === 'state' && name !== 'all');
  if (!isVerdict) return;
  stance.ruledOut.push(...stance.claimed.splice(0));
  stance.claimed.push(healthy);
}

function ruleOutNext(rest: Sense[], stance: ClaimsAndDenials): void {
  stance.ruledOut.push(...rest.splice(0, reach).flatMap(({ concepts }) => concepts));
}

function ruleOutThrough(last: Sense, rest: Sense[], stance: ClaimsAndDenials): void {
  stance.ruledOut.push(...rest.splice(0, rest.indexOf(last) + 1).flatMap(({ concepts }) => concepts));
}

function is(sense: Sense, kind: ConceptKind): boolean {
  return sense.concepts.some((concept) => concept.kind === kind);
}
