import { isDeepStrictEqual } from 'node:util';
import type { App } from '../../app/app.ts';
import { parseQuantity } from '../../kubectl/quantity.ts';
import { DRILL_TAINT } from '../nodes.ts';
import { type ImageMap, replaceImage, shortName, splitImage } from '../platform/images.ts';
import { isAllowedSetting } from './app-settings.ts';

interface FieldChange {
  /** The new value. Undefined means that the field is removed. */
  value: unknown;
  previous: unknown;
  /** The path's first capture, such as a variable's name. */
  key: string;
  namespace: string;
  app: App;
  images: ImageMap;
}

interface Allowance {
  kinds: string[];
  path: RegExp;
  accepts(change: FieldChange): boolean;
  /** Said when a value is refused. */
  limit?: string | ((app: App) => string);
}

const WORKLOADS = ['Deployment', 'StatefulSet', 'CronJob'];
const TEMPLATE = String.raw`spec\.(?:jobTemplate\.spec\.)?template`;
const CONTAINER = String.raw`${TEMPLATE}\.spec\.(?:containers|initContainers)\[[^\]]+\]`;
const PROBE = String.raw`${CONTAINER}\.(?:readiness|liveness|startup)Probe`;
const LABELLED = [...WORKLOADS, 'Pod', 'Service', 'ConfigMap', 'Job', 'PodDisruptionBudget'];
/** Prefixed keys are how other controllers are given orders, and `app` is what the network policies trust. */
const HARMLESS_KEY =
  /^(?!app$)[\w.-]+$|^(kubernetes\.io\/change-cause|kubectl\.kubernetes\.io\/restartedAt|deployment\.kubernetes\.io\/[\w-]+)$/;
/** A key that no program takes for code: a plain word, or a data file. */
const DATA_KEY = /^[a-z][\w-]*(\.(ya?ml|txt|conf|ini|csv|properties))?$/;
const NODE_LIMIT = 'a fix may uncordon a node or remove a taint, not cordon or taint one';

const anything = (): boolean => true;
const removal = ({ value }: FieldChange): boolean => value === undefined;
const matching =
  (pattern: RegExp) =>
  (change: FieldChange): boolean =>
    removal(change) || pattern.test(String(change.value));
const atMost =
  (limit: string) =>
  (change: FieldChange): boolean =>
    removal(change) || parseQuantity(String(change.value)) <= parseQuantity(limit);

function allow(kinds: string[], path: string, accepts: Allowance['accepts'], limit?: Allowance['limit']): Allowance {
  return { kinds, path: new RegExp(`^${path}$`), accepts, limit };
}

function toleratesOnlyTheDrill({ value }: FieldChange): boolean {
  return ((value ?? []) as { key?: string }[]).every(({ key }) => key === DRILL_TAINT);
}

function isSetting({ app, key, value, namespace }: FieldChange): boolean {
  return isAllowedSetting(app, key, value, namespace);
}

function isData(change: FieldChange): boolean {
  return DATA_KEY.test(change.key) || isSetting(change);
}

/** The database's start script puts its password into SQL, so a quote in one would be code. */
function isPlainSecret({ key, value = '' }: FieldChange): boolean {
  return DATA_KEY.test(key) && /^[\w.-]*$/.test(Buffer.from(String(value), 'base64').toString());
}

/** From Docker Hub, or from the repository that stands in for it here. */
function isOfficialImage({ value, app, images }: FieldChange): boolean {
  const image = String(value);
  const { version } = splitImage(image);
  const isRelease = /^:(\d+(\.\d+){0,2}|lts)(-alpine|-slim)?$/.test(version);
  return (
    value === undefined ||
    (isRelease && shortName(image) === shortName(replaceImage(app.fixes.image + version, images)))
  );
}

function isShortSleep({ value }: FieldChange): boolean {
  return value === undefined || /^\["(\/bin\/)?sleep","[12]?\d"\]$/.test(JSON.stringify(value));
}

function onlyRemovesItems({ value, previous }: FieldChange): boolean {
  return ((value ?? []) as unknown[]).every((item) =>
    ((previous ?? []) as unknown[]).some((old) => isDeepStrictEqual(old, item)),
  );
}

/** What a fix may set to something other than the app's own value. Nothing here runs code or widens a right. */
const ALLOWANCES: Allowance[] = [
  allow(['Deployment'], String.raw`spec\.replicas`, atMost('4'), 'at most 4 replicas'),
  allow(['StatefulSet'], String.raw`spec\.replicas`, atMost('1'), 'a second database would not share the data'),
  allow(['Deployment'], String.raw`spec\.(?:strategy\..+|paused|minReadySeconds|progressDeadlineSeconds)`, anything),
  allow(['CronJob'], String.raw`spec\.jobTemplate\.spec\.backoffLimit`, atMost('6'), 'at most 6'),
  allow(WORKLOADS, String.raw`${CONTAINER}\.resources\.requests\.cpu`, atMost('500m'), 'at most 500m'),
  allow(WORKLOADS, String.raw`${CONTAINER}\.resources\.limits\.cpu`, atMost('2'), 'at most 2 cores'),
  allow(
    WORKLOADS,
    String.raw`${CONTAINER}\.resources\.\w+\.(?:memory|ephemeral-storage)`,
    atMost('1Gi'),
    'at most 1Gi',
  ),
  allow(
    WORKLOADS,
    String.raw`${PROBE}\.(?:\w+Seconds|\w+Threshold|(?:httpGet|tcpSocket)\.port|httpGet\.scheme)`,
    anything,
  ),
  allow(WORKLOADS, String.raw`${PROBE}\.httpGet\.path`, matching(/^\/[\w/-]*$/), 'a plain path'),
  allow(WORKLOADS, String.raw`${CONTAINER}\.image`, isOfficialImage, ({ fixes }) => `an official ${fixes.image} image`),
  allow(WORKLOADS, String.raw`${CONTAINER}\.imagePullPolicy`, anything),
  allow(
    WORKLOADS,
    String.raw`${CONTAINER}\.env\[(.+)\]\.name`,
    ({ app, key }) => Object.hasOwn(app.fixes.settings, key),
    ({ fixes }) => `only ${Object.keys(fixes.settings).join(', ')}`,
  ),
  allow(
    WORKLOADS,
    String.raw`${CONTAINER}\.env\[(.+)\]\.value`,
    isSetting,
    ({ title }) => `one of ${title}'s settings, with a sensible value`,
  ),
  allow(WORKLOADS, String.raw`${CONTAINER}\.lifecycle\.preStop\.sleep\.seconds`, atMost('30'), 'at most 30'),
  allow(WORKLOADS, String.raw`${CONTAINER}\.lifecycle\.preStop\.exec\.command`, isShortSleep, 'a short sleep'),
  allow(
    WORKLOADS,
    String.raw`${CONTAINER}\.volumeMounts\[(.+)\]\.readOnly`,
    ({ app, key }) => app.fixes.volumeMounts.includes(key),
    'this mount stays as it is',
  ),
  allow(WORKLOADS, String.raw`${TEMPLATE}\.spec\.volumes\[[^\]]+\]\.configMap\.optional`, anything),
  allow(WORKLOADS, String.raw`${TEMPLATE}\.spec\.terminationGracePeriodSeconds`, atMost('120'), 'at most 120'),
  allow(
    WORKLOADS,
    String.raw`${TEMPLATE}\.spec\.tolerations`,
    toleratesOnlyTheDrill,
    `only for the taint ${DRILL_TAINT}`,
  ),
  allow(WORKLOADS, String.raw`${TEMPLATE}\.spec\.dnsPolicy`, matching(/^ClusterFirst/), 'ClusterFirst'),
  allow(
    LABELLED,
    String.raw`(?:${TEMPLATE}\.)?metadata\.(?:labels|annotations)\[(.+)\]`,
    ({ key }) => HARMLESS_KEY.test(key),
    'a key with no prefix, other than "app"',
  ),
  allow(['Pod'], String.raw`metadata\.finalizers`, onlyRemovesItems, 'finalizers may only be removed'),
  allow(['Service'], String.raw`spec\.(?:selector\[.+\]|ports\[[^\]]+\]\.targetPort)`, anything),
  allow(['Secret'], String.raw`data\[(.+)\]`, isPlainSecret, 'a lower-case key, and a value of letters and digits'),
  allow(
    ['ConfigMap'],
    String.raw`data\[(.+)\]`,
    isData,
    ({ title }) => `a data file or one of ${title}'s settings, never code`,
  ),
  allow(['Secret'], 'type', matching(/^Opaque$/), 'Opaque'),
  allow(['ResourceQuota'], String.raw`spec\.hard\[(?:requests\.|limits\.)?cpu\]`, atMost('8'), 'at most 8 cores'),
  allow(
    ['PodDisruptionBudget'],
    String.raw`spec\.(?:minAvailable|maxUnavailable|unhealthyPodEvictionPolicy)`,
    anything,
  ),
  // A node's spec may hold nothing but its cordon and its taints.
  allow(['Node'], 'spec', ({ value }) => JSON.stringify(value) === '{}', NODE_LIMIT),
  allow(['Node'], String.raw`spec\.unschedulable`, removal, 'a fix may uncordon a node, not cordon one'),
  allow(['Node'], String.raw`spec\.taints`, onlyRemovesItems, 'a fix may remove a taint, not add one'),
  allow(['Node'], String.raw`metadata\.annotations\[kubedrill\.io/undo\]`, removal, NODE_LIMIT),
];

/** Why a fix may not make this change, or undefined when it may. */
export function objection(kind: string, path: string, change: Omit<FieldChange, 'key'>): string | undefined {
  const allowance = ALLOWANCES.find((each) => each.kinds.includes(kind) && each.path.test(path));
  if (!allowance) return `${path} may only go back to ${change.app.title}'s own value`;
  const key = allowance.path.exec(path)?.[1] ?? '';
  const limit = typeof allowance.limit === 'function' ? allowance.limit(change.app) : allowance.limit;
  return allowance.accepts({ ...change, key }) ? undefined : `${path} is out of bounds (${limit})`;
}
