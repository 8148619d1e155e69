// Does the Prometheus Operator's part: turns the monitors in the cluster into scrape jobs, with the labels that it
// would give. The targets are fixed, since Debian builds Prometheus without Kubernetes discovery.
import { list } from '../deploy/kubectl.ts';

const ACCOUNT = '/var/run/secrets/kubernetes.io/serviceaccount';

function selected(kind, namespace, { matchLabels = {}, matchExpressions = [] }) {
  const terms = [
    ...Object.entries(matchLabels).map((pair) => pair.join('=')),
    ...matchExpressions.map(({ key, operator, values }) => `${key} ${operator.toLowerCase()}(${values})`),
  ];
  return list(`${kind} -n ${namespace} -l`, terms.join());
}

function podTarget({ metadata, spec, status }, portName, labels) {
  const { containerPort } = spec.containers.flatMap(({ ports = [] }) => ports).find(({ name }) => name === portName);
  return {
    targets: [`${status.podIP}:${containerPort}`],
    labels: { namespace: metadata.namespace, pod: metadata.name, ...labels },
  };
}

async function serviceTargets({ metadata: { namespace }, spec }) {
  const [service] = await selected('services', namespace, spec.selector);
  const { targetPort } = service.spec.ports.find(({ name }) => name === spec.endpoints[0].port);
  const pods = await selected('pods', namespace, { matchLabels: service.spec.selector });
  return pods.map((pod) => podTarget(pod, targetPort, { job: service.metadata.name }));
}

async function podTargets({ metadata: { namespace, name }, spec }) {
  return (await selected('pods', namespace, spec.selector)).map((pod) => {
    const copied = Object.fromEntries(spec.podTargetLabels.map((label) => [label, pod.metadata.labels[label]]));
    return podTarget(pod, spec.podMetricsEndpoints[0].port, { job: `${namespace}/${name}`, ...copied });
  });
}

function cadvisorJob(nodes) {
  return {
    job_name: 'cadvisor',
    scrape_interval: '15s',
    scheme: 'https',
    tls_config: { ca_file: `${ACCOUNT}/ca.crt` },
    authorization: { credentials_file: `${ACCOUNT}/token` },
    static_configs: nodes.map(({ metadata: { name } }) => ({
      targets: ['kubernetes.default.svc'],
      labels: { node: name, __metrics_path__: `/api/v1/nodes/${name}/proxy/metrics/cadvisor` },
    })),
  };
}

export async function scrapeJobs() {
  const monitors = await list('servicemonitors,podmonitors -A');
  const targets = monitors.map((monitor) => (monitor.kind === 'PodMonitor' ? podTargets : serviceTargets)(monitor));
  return [
    { job_name: 'monitors', scrape_interval: '3s', static_configs: (await Promise.all(targets)).flat() },
    cadvisorJob(await list('nodes')),
  ];
}
