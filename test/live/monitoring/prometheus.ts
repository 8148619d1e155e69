import { once } from 'node:events';
import { expect, onTestFinished } from 'vitest';
import { kubectl, kubectlProcess } from '../deploy/kubectl.ts';
import { scrapeJobs } from './scrape-jobs.ts';

const MANIFEST = 'test/live/monitoring/prometheus.yaml';

/** Starts a Prometheus in the cluster, with the targets that the monitors select now. */
export async function startPrometheus() {
  const config = JSON.stringify({ scrape_configs: await scrapeJobs() });
  const stop = () => kubectl(`delete --ignore-not-found -f ${MANIFEST}`);
  onTestFinished(stop);
  await kubectl(`apply -f ${MANIFEST}`);
  await kubectl('-n monitoring create configmap prometheus', `--from-literal=prometheus.json=${config}`);
  await expect.poll(() => kubectl('-n monitoring get pod prometheus')).toContain('1/1');
  const [greeting] = await once(kubectlProcess('-n monitoring port-forward pod/prometheus :9090').stdout, 'data');
  const [address] = /127\.0\.0\.1:\d+/.exec(greeting);

  async function query(expression) {
    const response = await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query: expression })}`);
    const { error, data } = await response.json();
    if (error) throw new Error(`${expression}: ${error}`);
    return data.result.map(({ metric, value }) => ({ ...metric, value: Number(value[1]) }));
  }

  return { query, stop };
}
