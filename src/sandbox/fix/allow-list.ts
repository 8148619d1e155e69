import { isDeepStrictEqual } from 'node:util';
import { type App, WORKLOAD_KINDS } from '../../app/app.ts';
import { containersOf } from '../../app/workloads.ts';
import type { PodSpec, PolicyRule } from '../../cluster/objects.ts';
import { rulesAllow } from '../../cluster/rbac.ts';
import { parseQuantity } from '../../kubectl/quantity.ts';
import { DRILL_TAINT } from '../nodes.ts';
import { replaceImage, shortName, splitImage } from '../platform/images.ts';
import { actionsOf } from '../role.ts';
import {
  isAllowedSetting,
  isAllowedSource,
  isConfigMapData,
  isSecretData,
  isSettingName,
  isSiblingsVariable,
} from './app-settings.ts';
import { type FieldChange, valuesIn } from './field-change.ts';
import { fieldsOf } from './fields.ts';
import { gainsAccessByLabel, opensNothingNew } from './network-access.ts';
import { runsNothingNew } from './same-program.ts';

type Test = (change: FieldChange) => boolean;

export interface Allowance {
  kinds: string[];
  path: RegExp;
  accepts: Test;
  /** Ends a sentence that begins with the field. It is told before the diagnosis too, so it holds no healthy value. */
  limit?: string | undefined;
  /** A command that is accepted, with `{object}`, `{name}`, `{container}` and `{key}` from the refused one. */
  instead?: string | undefined;
}

const WORKLOADS = WORKLOAD_KINDS.map(({ kind }) => kind);
const TEMPLATE = String.raw`spec\.(?:jobTemplate\.spec\.)?template`;
const POD = String.raw`${TEMPLATE}\.spec`;
const CONTAINER = String.raw`${POD}\.(?:containers|initContainers)\[[^\]]+\]`;
const PROBE = String.raw`${CONTAINER}\.(?:readiness|liveness|startup)Probe`;
const HOOK = String.raw`${CONTAINER}\.lifecycle\.(?:postStart|preStop)`;
const SECURITY = String.raw`(?:${POD}|${CONTAINER})\.securityContext`;
const LABELLED = [...WORKLOADS, 'Pod', 'Service', 'ConfigMap', 'Job', 'PodDisruptionBudget'];
/** Keys with a prefix are how other controllers are given orders. */
const HARMLESS_KEY =
  /^[\w.-]+$|^(kubernetes\.io\/change-cause|kubectl\.kubernetes\.io\/restartedAt|deployment\.kubernetes\.io\/[\w-]+)$/;
const NODE_LIMIT = 'may not be set: a fix may uncordon a node or remove a taint, not cordon or taint one';
const SAME_PROGRAM = 'may only run a program that it ran before, or a sleep of at most 30 seconds';

const anything = (): boolean => true;
const removal: Test = ({ value }) => value === undefined;
const matching =
  (pattern: RegExp): Test =>
  (change) =>
    removal(change) || pattern.test(String(change.value));
const atMost =
  (most: string): Test =>
  (change) =>
    removal(change) || parseQuantity(String(change.value)) <= parseQuantity(most);

function allow(kinds: string[], path: string, accepts: Test = anything, limit?: string, instead?: string): Allowance {
  return { kinds, path: new RegExp(`^${path}$`), accepts, limit, instead };
}

/** `command` ends where the value goes. */
function allowUpTo(kinds: string[], path: string, most: string, command?: string): Allowance {
  return allow(kinds, path, atMost(most), `may be at most ${most}`, command && command + most);
}

/** Whether each item of a list was there before, or passes the test. */
function eachItem<T>(isAllowed: (item: T) => boolean = () => false): Test {
  return ({ value = [], known, path }) =>
    (value as T[]).every(
      (item) =>
        isAllowed(item) || valuesIn<T[]>(known, path).some((old) => old.some((each) => isDeepStrictEqual(each, item))),
    );
}

/** The app's own image in another spelling, or a release from Docker Hub or from the repository that stands in for it. */
function isOfficialImage({ value, known, path, baseline: { app, images } }: FieldChange): boolean {
  const image = shortName(String(value));
  const { version } = splitImage(image);
  const isRelease = /^:(\d+(\.\d+){0,2}|lts)(-alpine[\d.]*|(-[a-z]+)?-slim)?$/.test(version);
  return (
    valuesIn<string>(known, path).some((old) => shortName(old) === image) ||
    (isRelease && image === shortName(replaceImage(`${app.fixes.image}${version}`, images)))
  );
}

/** A rule about nodes could make an autoscaler buy a special one, and one about other namespaces could hold up their pods. */
function onlySpreadsPods({ value = {} }: FieldChange): boolean {
  const { podAntiAffinity = {}, ...others } = value as NonNullable<PodSpec['affinity']>;
  const required = podAntiAffinity.requiredDuringSchedulingIgnoredDuringExecution ?? [];
  const preferred = podAntiAffinity.preferredDuringSchedulingIgnoredDuringExecution ?? [];
  return (
    Object.keys(others).length === 0 &&
    required.every(({ topologyKey }) => topologyKey === 'kubernetes.io/hostname') &&
    [...required, ...preferred.map(({ podAffinityTerm }) => podAffinityTerm)].every(
      ({ namespaces, namespaceSelector }) => !namespaces && !namespaceSelector,
    )
  );
}

/** Whether the volume is an emptyDir in each of these versions that has it. */
function isScratchIn(versions: FieldChange['known'], { path, key }: FieldChange): boolean {
  const volume = `${new RegExp(`^${POD}`).exec(path)?.[0]}.volumes[${key}].`;
  return versions.every((fields) =>
    [...fields.keys()].every(
      (each) => !each.startsWith(volume) || /^(name|emptyDir)\b/.test(each.slice(volume.length)),
    ),
  );
}

/** A new emptyDir may go under /tmp, or where another volume was. Anywhere else it could hide the image's files. */
function isScratchMount(change: FieldChange): boolean {
  const { after, known, path, value, key, baseline } = change;
  const fields = fieldsOf(after);
  const isDeclared = [...fields.keys()].some((each) => each.endsWith(`.volumes[${key}].name`));
  if (value === undefined) return baseline.app.fixes.volumeMounts.includes(key);
  if (!isDeclared || !isScratchIn([...known, fields], change)) return false;
  const writable = baseline.app.fixes.volumeMounts.flatMap((name) =>
    valuesIn<string>(known, path.replace(/\[[^\]]+\]\.\w+$/, `[${name}].mountPath`)),
  );
  return path.endsWith('.name') || /^\/tmp(\/[\w-]+)*$/.test(String(value)) || writable.includes(String(value));
}

/** A volume that the healthy app lacks may show another of the sandbox's own ConfigMaps. */
function isOtherConfigMap({ harmless, path, previous, value, baseline }: FieldChange): boolean {
  return previous !== undefined && valuesIn(harmless, path).length === 0 && !baseline.others.has(`ConfigMap/${value}`);
}

/** The bot finds a component's pods by its selector. Taking a pod out of its Service, by another value or none, is fine. */
function isHarmlessLabel(change: FieldChange): boolean {
  const { after, key, value, baseline } = change;
  const terms = Object.values(baseline.app.components).flatMap(({ selector }) => selector.split(','));
  const isInSelector = terms.some((term) => term.replace(/^!|=.*/g, '') === key);
  if (isInSelector && (after.kind !== 'Pod' || terms.includes(`${key}=${value}`))) return false;
  const isOnPods = after.kind === 'Pod' || change.path.startsWith('spec.');
  return HARMLESS_KEY.test(key) && !(isOnPods && gainsAccessByLabel(change, fieldsOf(after)));
}

/** The kubelet requests it, and so may players. On a team's app, any other page could change data or show a Secret. */
function isProbePath(change: FieldChange): boolean {
  const { app } = change.baseline;
  const probes = app.objects
    .flatMap(containersOf)
    .flatMap((each) => [each.readinessProbe, each.livenessProbe, each.startupProbe]);
  const isKnown = probes.some((probe) => probe?.httpGet?.path === change.value);
  return matching(app.isBuiltIn || isKnown ? /^\/[\w/-]*$/ : /^\/((health|ready|live)z?)?$/)(change);
}

function grantsNothingNew({ value = [], known, path }: FieldChange): boolean {
  const granted = valuesIn<PolicyRule[]>(known, path).flat();
  return (value as PolicyRule[]).flatMap(actionsOf).every((action) => rulesAllow(granted, action));
}

const RESOURCES = 'set resources {object} -c {container}';
const SETTING = "may only be one of the app's settings";

/** What a fix may set to a value that the field never had. Nothing here runs new code or widens a right. */
const ALLOWANCES: Allowance[] = [
  allowUpTo(['Deployment'], String.raw`spec\.replicas`, '4', 'scale {object} --replicas='),
  // A second database would not share the data.
  allowUpTo(['StatefulSet'], String.raw`spec\.replicas`, '1', 'scale {object} --replicas='),
  allow(
    WORKLOADS,
    String.raw`spec\.(?:(?:strategy|updateStrategy)\..+|paused|suspend|(?:minReady|progressDeadline)Seconds)`,
  ),
  allowUpTo(['CronJob'], String.raw`spec\.jobTemplate\.spec\.backoffLimit`, '6'),
  allowUpTo(
    WORKLOADS,
    String.raw`${CONTAINER}\.resources\.requests\.cpu`,
    '500m',
    `${RESOURCES} --limits=cpu=2 --requests=cpu=`,
  ),
  allowUpTo(
    WORKLOADS,
    String.raw`${CONTAINER}\.resources\.limits\.cpu`,
    '2',
    `${RESOURCES} --requests=cpu=500m --limits=cpu=`,
  ),
  allowUpTo(
    WORKLOADS,
    String.raw`${CONTAINER}\.resources\.\w+\.(memory|ephemeral-storage)`,
    '1Gi',
    `${RESOURCES} --limits={key}=`,
  ),
  allow(WORKLOADS, String.raw`${CONTAINER}\.resources\..+`, removal, 'may only be removed'),
  allow(WORKLOADS, String.raw`${PROBE}\.(?:\w+Seconds|\w+Threshold|(?:httpGet|tcpSocket)\.port|httpGet\.scheme)`),
  allow(WORKLOADS, String.raw`${PROBE}\.httpGet\.path`, isProbePath, 'may only be a plain path that checks health'),
  allow(
    WORKLOADS,
    String.raw`${PROBE}\..+`,
    removal,
    'may not be set: a probe may ask its own pod, by httpGet or tcpSocket',
  ),
  allow(
    WORKLOADS,
    String.raw`${CONTAINER}\.image`,
    isOfficialImage,
    'may only be the official image, with a version number as its tag',
  ),
  allow(WORKLOADS, String.raw`${CONTAINER}\.(?:imagePullPolicy|ports\[[^\]]+\]\.(?:name|containerPort|protocol))`),
  allow(WORKLOADS, String.raw`(?:${CONTAINER}|${HOOK}\.exec)\.command`, runsNothingNew, SAME_PROGRAM),
  allowUpTo(WORKLOADS, String.raw`${HOOK}\.sleep\.seconds`, '30'),
  allow(
    WORKLOADS,
    String.raw`${CONTAINER}\.env\[(.+)\]\.name`,
    (change) => isSettingName(change.baseline.app, change.key) || isSiblingsVariable(change),
    SETTING,
  ),
  allow(
    WORKLOADS,
    String.raw`${CONTAINER}\.env\[(.+)\]\.value`,
    (change) => isAllowedSetting(change, change.key, change.value) || isSiblingsVariable(change),
    `${SETTING}, with a plain value that names nothing outside the sandbox`,
  ),
  allow(
    WORKLOADS,
    String.raw`${CONTAINER}\.env\[(.+)\]\.valueFrom`,
    isAllowedSource,
    'may only name a ConfigMap key of the same name. A variable that had a Secret may also name a copy of it, or a Secret that you made',
  ),
  allow(WORKLOADS, String.raw`${CONTAINER}\.volumeMounts\[(.+)\]\.readOnly`, ({ baseline, key }) =>
    baseline.app.fixes.volumeMounts.includes(key),
  ),
  allow(
    WORKLOADS,
    String.raw`${CONTAINER}\.volumeMounts\[(.+)\]\.(?:name|mountPath)`,
    isScratchMount,
    'may only mount an emptyDir, under /tmp or where the app writes',
  ),
  allow(WORKLOADS, String.raw`${POD}\.volumes\[(.+)\]\.(?:name|emptyDir(?:\.sizeLimit|\.medium)?)`, (change) =>
    isScratchIn(change.harmless, change),
  ),
  allow(WORKLOADS, String.raw`${POD}\.volumes\[[^\]]+\]\.configMap\.optional`),
  allow(WORKLOADS, String.raw`${POD}\.volumes\[[^\]]+\]\.configMap\.name`, isOtherConfigMap),
  allow(
    WORKLOADS,
    String.raw`${POD}\.imagePullSecrets\[(.+)\]\.name`,
    ({ playersSecrets, key }) => playersSecrets.has(key),
    'may only name a Secret that you made',
  ),
  // Not in a StatefulSet, where another user could not read the data.
  allow(['Deployment', 'CronJob'], String.raw`${SECURITY}\.runAs(?:User|Group)`, matching(/^[1-9]/), 'may not be root'),
  allow(WORKLOADS, String.raw`${SECURITY}\.runAsNonRoot`, ({ value }) => value === true, 'may only be true'),
  allowUpTo(WORKLOADS, String.raw`${POD}\.terminationGracePeriodSeconds`, '120'),
  allow(
    WORKLOADS,
    String.raw`${POD}\.tolerations`,
    eachItem<{ key?: string }>(({ key }) => key === DRILL_TAINT),
    'may only tolerate a taint of kubedrill.io, by its key',
  ),
  allow(
    WORKLOADS,
    String.raw`${POD}\.affinity`,
    onlySpreadsPods,
    "may only keep the sandbox's pods apart: as a preference, or by hostname",
  ),
  allow(WORKLOADS, String.raw`${POD}\.nodeSelector\[kubernetes\.io/os\]`, matching(/^linux$/), 'may only be linux'),
  allow(WORKLOADS, String.raw`${POD}\.nodeSelector\[.+\]`, removal, 'may only be removed'),
  allow(WORKLOADS, String.raw`${POD}\.dnsPolicy`, matching(/^ClusterFirst/)),
  allow(
    LABELLED,
    String.raw`(?:${TEMPLATE}\.)?metadata\.labels\[(.+)\]`,
    isHarmlessLabel,
    'may not have a prefix, name a component, or make a NetworkPolicy select more pods',
    'label {object} note=TEXT',
  ),
  allow(
    LABELLED,
    String.raw`(?:${TEMPLATE}\.)?metadata\.annotations\[(.+)\]`,
    ({ key }) => HARMLESS_KEY.test(key),
    'may not have a prefix',
    'annotate {object} note=TEXT',
  ),
  allow(
    ['Pod'],
    String.raw`metadata\.finalizers`,
    eachItem(),
    'may only be removed',
    `patch {object} -p '{"metadata":{"finalizers":null}}'`,
  ),
  allow(
    ['Service'],
    String.raw`spec\.(?:selector\[.+\]|publishNotReadyAddresses|ports(?:\[[^\]]+\]\.(?!nodePort)\w+)?)`,
  ),
  allow(
    ['Service'],
    String.raw`spec\..+`,
    () => false,
    'may not be changed: a fix may change the selector and the ports',
    'set selector {object} KEY=VALUE',
  ),
  allow(
    ['Secret'],
    String.raw`data\[(.+)\]`,
    isSecretData,
    'must have a lower-case key, and a value of letters and digits',
    `patch {object} -p '{"stringData":{"password":"NEWVALUE"}}'`,
  ),
  allow(
    ['Secret'],
    'type',
    matching(/^(Opaque|kubernetes\.io\/dockerconfigjson)$/),
    "may only be Opaque, or a registry's login",
  ),
  allow(
    ['ConfigMap'],
    String.raw`data\[(.+)\]`,
    isConfigMapData,
    "may be a data file or one of the app's settings, never code",
  ),
  allow(
    ['ResourceQuota'],
    String.raw`spec\.hard\[((?:requests\.|limits\.)?cpu)\]`,
    atMost('8'),
    'may be at most 8',
    `patch {object} -p '{"spec":{"hard":{"{key}":"8"}}}'`,
  ),
  allowUpTo(['ResourceQuota'], String.raw`spec\.hard\[pods\]`, '250'),
  allow(['PodDisruptionBudget'], String.raw`spec\.(?:minAvailable|maxUnavailable|unhealthyPodEvictionPolicy)`),
  allow(['NetworkPolicy'], 'spec', opensNothingNew, "may only allow connections that the app's own policies allowed"),
  allow(['Role'], 'rules', grantsNothingNew, 'may only grant what this Role granted before'),
  allow(['Node'], String.raw`spec\.taints`, eachItem(), NODE_LIMIT, 'uncordon {name}'),
  allow(
    ['Node'],
    String.raw`(?:spec\.unschedulable|metadata\.annotations\[kubedrill\.io/undo\])`,
    removal,
    NODE_LIMIT,
    'uncordon {name}',
  ),
];

/** The first rule that is about this field, if there is one. */
export function allowanceFor(kind: string, path: string, { fixes }: App): Allowance | undefined {
  // A team's app has no official image. Another tag could be any code.
  if (!fixes.image && path.endsWith('].image')) return undefined;
  return ALLOWANCES.find((each) => each.kinds.includes(kind) && each.path.test(path));
}
