// The series that Prometheus would hold if a recording's state lasted. Names and labels follow the source of
// kube-state-metrics, cAdvisor, the kubelet and the API server. The shop's come from the shop's own code.
import { LookupMetrics, RequestMetrics } from '../../src/shop/lib/metrics.ts';

/** In seconds. The recording is at time 0. */
export const HISTORY = 1200;
export const FUTURE = 1200;
export const STEP = 30;
const RECENT = 4;

/** `at` gives the value at a time, or undefined while the series does not exist. */
const series = (name, labels, at) => ({ name, labels, at });
const gauge = (name, labels, value) => series(name, labels, (time) => (time >= 0 ? Number(value) : undefined));
const counter = (name, labels, perSecond, once = 0) =>
  series(name, labels, (time) => perSecond * (time + HISTORY) + (time >= 0 ? once : 0));

function view(recording) {
  const all = (kind) => recording.tables[kind].value.rows.map(({ object }) => object);
  const secondsOf = (timestamp) => (Date.parse(timestamp) - Date.parse(recording.recordedAt)) / 1000;
  const containerOf = ({ metadata }) => recording.containers[`${metadata.name}/${metadata.labels.app}`];
  const logOf = (pod) =>
    (containerOf(pod)?.log.value ?? '').split('\n').map((text) => ({ text, time: secondsOf(text.split(' ')[0]) }));
  const podsOf = (app) => all('pods').filter(({ metadata }) => metadata.labels.app === app);
  // promtool's clock begins at zero.
  const epochOf = (timestamp) => HISTORY + secondsOf(timestamp);
  return { all, containerOf, logOf, podsOf, epochOf, faultAt: secondsOf(recording.faultMark) };
}

/** A container that has restarted goes on doing so, after the kubelet's back-off and half a minute of life. */
function restartsAt(time, recorded) {
  if (time < 0 || recorded === 0) return 0;
  let count = recorded;
  for (let next = 0; ; count += 1) {
    next += 30 + Math.min(300, 10 * 2 ** (count - 1));
    if (next > time) return count;
  }
}

function containerSeries(prefix, pod, { name, state, lastState, restartCount }) {
  const labels = { pod, container: name };
  const reason = (metric, part) => part && gauge(`${prefix}_${metric}_reason`, { ...labels, reason: part.reason }, 1);
  return [
    series(`${prefix}_restarts_total`, labels, (time) => restartsAt(time, restartCount)),
    gauge(`${prefix}_running`, labels, !!state.running),
    reason('waiting', state.waiting),
    reason('terminated', state.terminated),
    reason('last_terminated', lastState.terminated),
    lastState.terminated && gauge(`${prefix}_last_terminated_exitcode`, labels, lastState.terminated.exitCode),
  ];
}

function podSeries({ all, epochOf }) {
  return all('pods').flatMap(({ metadata: { name: pod, ...metadata }, status }) => {
    const [{ kind, name }] = metadata.ownerReferences;
    const isUnschedulable = status.conditions?.some((each) => each.type === 'PodScheduled' && each.status === 'False');
    return [
      gauge('kube_pod_owner', { pod, owner_kind: kind, owner_name: name }, 1),
      gauge('kube_pod_created', { pod }, epochOf(metadata.creationTimestamp)),
      gauge('kube_pod_status_phase', { pod, phase: status.phase }, 1),
      status.reason && gauge('kube_pod_status_reason', { pod, reason: status.reason }, 1),
      isUnschedulable && gauge('kube_pod_status_unschedulable', { pod }, 1),
      metadata.deletionTimestamp && gauge('kube_pod_deletion_timestamp', { pod }, epochOf(metadata.deletionTimestamp)),
      ...(status.containerStatuses ?? []).flatMap((each) => containerSeries('kube_pod_container_status', pod, each)),
      ...(status.initContainerStatuses ?? []).flatMap((each) =>
        containerSeries('kube_pod_init_container_status', pod, each),
      ),
    ];
  });
}

/** Pods that are gone are known by their events. */
function deletedPodSeries({ all }) {
  const killed = all('events').flatMap(({ reason, involvedObject }) =>
    reason === 'Killing' ? involvedObject.name : [],
  );
  return [...new Set(killed)].flatMap((pod) => {
    const owner = all('replicasets.apps').find(({ metadata }) => pod.startsWith(`${metadata.name}-`));
    if (!owner || all('pods').some(({ metadata }) => metadata.name === pod)) return [];
    const labels = { pod, owner_kind: 'ReplicaSet', owner_name: owner.metadata.name };
    return series('kube_pod_owner', labels, (time) => (time < 0 ? 1 : undefined));
  });
}

function conditionSeries(name, labels, conditions = []) {
  return conditions.flatMap(({ type, status }) =>
    ['true', 'false', 'unknown'].map((each) =>
      gauge(name, { ...labels, condition: type, status: each }, status.toLowerCase() === each),
    ),
  );
}

/** Quotas are compared only as ratios, so the binary units may stay as they are written. */
const quantity = (text) => Number.parseFloat(text) * ({ m: 0.001, Mi: 1, Gi: 1024 }[text.replace(/[\d.]/g, '')] ?? 1);

const BY_KIND = {
  'deployments.apps': (deployment, { spec, status }) => [
    gauge('kube_deployment_spec_replicas', { deployment }, spec.replicas),
    gauge('kube_deployment_status_replicas_available', { deployment }, status.availableReplicas ?? 0),
    // A reset installs the shop anew, at generation 1.
    series('kube_deployment_status_observed_generation', { deployment }, (t) =>
      t < 0 ? 1 : status.observedGeneration,
    ),
    ...conditionSeries('kube_deployment_status_condition', { deployment }, status.conditions),
  ],
  'statefulsets.apps': (statefulset, { status }) => [
    gauge('kube_statefulset_status_replicas_ready', { statefulset }, status.readyReplicas ?? 0),
  ],
  'jobs.batch': (name, { status }) =>
    (status.conditions ?? [])
      .filter(({ type }) => type === 'Failed')
      .map((failed) => gauge('kube_job_failed', { job_name: name, condition: failed.status.toLowerCase() }, 1)),
  'cronjobs.batch': (cronjob, { metadata, status }, { epochOf }) => [
    gauge('kube_cronjob_created', { cronjob }, epochOf(metadata.creationTimestamp)),
    status.lastSuccessfulTime &&
      gauge('kube_cronjob_status_last_successful_time', { cronjob }, epochOf(status.lastSuccessfulTime)),
  ],
  'endpointslices.discovery.k8s.io': (endpointslice, { endpoints }) => [
    gauge('kube_endpointslice_info', { endpointslice }, 1),
    ...(endpoints ?? []).map(({ addresses: [address], conditions: { ready } }) =>
      gauge('kube_endpointslice_endpoints', { endpointslice, address, ready }, 1),
    ),
  ],
  'poddisruptionbudgets.policy': (poddisruptionbudget, { status }) => [
    gauge(
      'kube_poddisruptionbudget_status_pod_disruptions_allowed',
      { poddisruptionbudget },
      status.disruptionsAllowed,
    ),
    gauge('kube_poddisruptionbudget_status_expected_pods', { poddisruptionbudget }, status.expectedPods),
  ],
  persistentvolumeclaims: (persistentvolumeclaim, { status: { phase } }) => [
    gauge('kube_persistentvolumeclaim_status_phase', { persistentvolumeclaim, phase }, 1),
  ],
  resourcequotas: (resourcequota, { status }) =>
    ['hard', 'used'].flatMap((type) =>
      Object.entries(status[type]).map(([resource, amount]) =>
        gauge('kube_resourcequota', { resourcequota, resource, type }, quantity(amount)),
      ),
    ),
  nodes: (node, { spec, status }) => [
    gauge('kube_node_spec_unschedulable', { node }, !!spec.unschedulable),
    ...conditionSeries('kube_node_status_condition', { node }, status.conditions),
  ],
};

function objectSeries(cluster) {
  return Object.entries(BY_KIND).flatMap(([kind, seriesOf]) =>
    cluster.all(kind).flatMap((object) => seriesOf(object.metadata.name, object, cluster)),
  );
}

function kubeletSeries({ all, containerOf }) {
  const failedHooks = all('events').filter(({ reason }) => /^Failed\w+Hook$/.test(reason)).length;
  const perPod = all('pods').flatMap((pod) => {
    const labels = { pod: pod.metadata.name, container: pod.metadata.labels.app };
    const failsLiveness = all('events').some(
      ({ involvedObject, message }) =>
        involvedObject.name === labels.pod && message.startsWith('Liveness probe failed'),
    );
    const cpu = Object.entries(containerOf(pod)?.execs.value ?? {})
      .flatMap(([command, answer]) => (command.endsWith('/cpu.stat') && answer.value?.stdout) || [])
      .join('');
    // Only the ratio of the two is real.
    const periods = (name, field) =>
      counter(name, labels, Number(new RegExp(`^${field} (\\d+)`, 'm').exec(cpu)?.[1] ?? 0));
    return [
      failsLiveness &&
        series(
          'prober_probe_total',
          { ...labels, probe_type: 'Liveness', result: 'failed' },
          (time) =>
            pod.spec.containers[0].livenessProbe.failureThreshold *
            restartsAt(time, pod.status.containerStatuses[0].restartCount),
        ),
      periods('container_cpu_cfs_periods_total', 'nr_periods'),
      periods('container_cpu_cfs_throttled_periods_total', 'nr_throttled'),
    ];
  });
  const hooks = gauge('kubelet_runtime_operations_errors_total', { operation_type: 'exec_sync' }, failedHooks);
  return [...perPod, failedHooks > 0 && hooks];
}

/** A recording holds nothing of kube-system or the API server, so these follow from what the shop's logs say of them. */
function controlPlaneSeries({ podsOf, logOf }) {
  const recent = (app, text) =>
    podsOf(app)
      .flatMap(logOf)
      .filter((line) => line.time > -RECENT && line.text.includes(text)).length;
  return [
    series('up', { job: 'kube-dns' }, (time) => (time >= 0 && recent('traffic', 'EAI_AGAIN') ? undefined : 1)),
    counter('authorization_attempts_total', { result: 'no-opinion' }, recent('worker', 'HTTP 403') / RECENT),
  ];
}

/** Replays log lines through the shop's metrics. Those since `from` go on at their rate, and earlier ones count once. */
function replay(Metrics, observe, lines, from, labels) {
  const samplesOf = (chosen) => {
    const metrics = new Metrics();
    for (const { text } of chosen) observe(metrics, text);
    return new Map([...String(metrics).matchAll(/^(\w+_total\{.*\}) (\d+)$/gm)].map(([, key, count]) => [key, +count]));
  };
  const lasting = samplesOf(lines.filter(({ time }) => time > from));
  return [...samplesOf(lines)].map(([key, total]) => {
    const [, name, label, value] = /^(\w+)\{(\w+)="(.*)"\}$/.exec(key);
    const count = lasting.get(key) ?? 0;
    return counter(name, { ...labels, [label]: value }, count / RECENT, total - count);
  });
}

function shopSeries({ podsOf, logOf, faultAt }) {
  const sinceFault = (pod, pattern) => logOf(pod).filter(({ time, text }) => time > faultAt && pattern.test(text));
  const [traffic] = podsOf('traffic');
  const checkouts = logOf(traffic).filter(({ text }) => / checkout /.test(text));
  const failed = ({ text }) => text.includes('checkout failed');
  // The present state began when checkouts last turned from working to failing, or back.
  const turned = checkouts.findLast((each) => failed(each) !== failed(checkouts.at(-1)));
  const from = Math.max(-RECENT, (turned?.time ?? -RECENT) + 0.5);
  const onRequest = (metrics, text) => metrics.observe(Number(/ status=(\d+)/.exec(text)[1]), 0);
  const onLookup = (metrics, text) => metrics.observe(text.includes('confirmed'));
  return [
    ...['web', 'api'].flatMap((job) =>
      podsOf(job).flatMap((pod) =>
        replay(RequestMetrics, onRequest, sinceFault(pod, / (GET|POST) \//), from, { job, pod: pod.metadata.name }),
      ),
    ),
    ...replay(LookupMetrics, onLookup, sinceFault(traffic, / delivery /), -RECENT, { job: 'api' }),
  ];
}

/** As `input_series` for `promtool test rules`. */
export function seriesOf(recording) {
  const cluster = view(recording);
  const times = Array.from({ length: (HISTORY + FUTURE) / STEP + 1 }, (_, step) => step * STEP - HISTORY);
  return [podSeries, deletedPodSeries, objectSeries, kubeletSeries, controlPlaneSeries, shopSeries]
    .flatMap((source) => source(cluster))
    .filter(Boolean)
    .map(({ name, labels, at }) => {
      const scope = /^(kube_node|kubelet|authorization|up)/.test(name) ? {} : { namespace: recording.namespace };
      const pairs = Object.entries({ ...scope, ...labels }).map(([key, value]) => `${key}="${value}"`);
      const values = times.map((time) => at(time) ?? (at(time - STEP) === undefined ? '_' : 'stale'));
      return { series: `${name}{${pairs.join()}}`, values: values.join(' ') };
    });
}
