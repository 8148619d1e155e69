import type { KubeObject } from '../cluster/objects.ts';
import { type App, type AppDescription, capitalTitle, type HarmlessChange, type Noise } from './app.ts';
import { CUSTOMER } from './reserved.ts';
import { containersOf, podTemplateOf, servicesOf, workloadOf } from './workloads.ts';

// What a team's app.yaml may leave out.

type Parts = Pick<App, 'name' | 'title' | 'components' | 'checks' | 'objects'>;

const LONGEST_OVERVIEW = 300;
const SHORT_KINDS: Record<string, string> = { Deployment: 'deploy', StatefulSet: 'sts', CronJob: 'cronjob' };

/** Access logs in the common format, as nginx, Apache and Envoy write them. The kubelet's probes are no requests. */
export const ACCESS_LOG_FIGURES: App['logFigures'] = {
  request: String.raw`^(?!.*kube-probe).*"[A-Z]+ \S+ HTTP/[\d.]+" \d{3}\b`,
  failure: String.raw`HTTP/[\d.]+" 5\d\d\b`,
};

export function defaultOverview({ components }: Parts): string {
  const own = Object.entries(components).filter(([name]) => name !== CUSTOMER);
  const callers = Object.entries(components).filter(([, { calls }]) => calls.length > 0);
  const linked = callers.flatMap(([name, { calls }]) => [name, ...calls]);
  const alone = own.map(([name]) => name).filter((name) => !linked.includes(name));
  const links = callers.map(([name, { calls }]) => `${name} → ${calls.join(', ')}`);
  const whole = [...links, ...(alone.length > 0 ? [`also ${alone.join(', ')}`] : [])].join('; ');
  return whole.length <= LONGEST_OVERVIEW ? whole : `${links[0]}, and ${own.length} workloads in all`;
}

export function defaultPages(app: Parts): App['pages'] {
  const title = capitalTitle(app);
  return {
    errors: { title: `${title} is failing`, text: 'Customers get errors or no answer.' },
    slow: { title: `${title} is slow`, text: 'Requests succeed, but customers wait far longer than usual.' },
    backlog: { title: `${title} is falling behind`, text: 'Requests succeed, but the work behind them is not done.' },
    blip: {
      title: `${title} failed for a moment`,
      text: 'Some customers got errors just now. It is working again; find out what happened.',
    },
    unconfirmed: {
      title: `Unconfirmed report about ${app.title}`,
      text: 'Someone thinks that something is off, though customers are served. Find the fault, or declare a false alarm.',
    },
  };
}

export function customerOf(slowMs: number): App['customer'] {
  const problems = {
    errors: 'customers get errors',
    slow: 'customers wait too long',
    backlog: 'work is piling up',
    unknown: 'customers are not served steadily',
  };
  return { component: CUSTOMER, request: 'visit', slowMs, problems };
}

/** The variables that hold the address of one of the app's Services. A fix may point them at any Service of the sandbox. */
export function addressSettings({ objects }: Parts): Record<string, string> {
  const services = objects.filter(({ kind }) => kind === 'Service').map(({ metadata }) => metadata.name);
  const variables = objects.flatMap(containersOf).flatMap(({ env = [] }) => env);
  return Object.fromEntries(
    variables.flatMap(({ name, value }) => {
      const [, scheme = '', host = '', port = ''] =
        /^([a-z]+:\/\/)?([a-z][a-z0-9-]*)(?:\.[^:/]+)?(:\d+)?\/?$/.exec(value ?? '') ?? [];
      const isAddress = services.includes(host) && (scheme || port || /HOST|ADDR|SERVER|URL/i.test(name));
      return isAddress && /^\w+$/.test(name) ? [[name, String.raw`${scheme}{service}(:\d{1,5})?/?`]] : [];
    }),
  );
}

/** Changes that no program notices, so that they are harmless whatever the app is. */
export function defaultNoise({ name, objects }: Parts): Noise {
  const variables = objects.flatMap(containersOf).flatMap(({ env = [] }) => env.map((variable) => variable.name));
  const change = (cause: string, parts: Partial<HarmlessChange>): HarmlessChange => ({
    ...{ cause, env: {}, annotations: {}, container: {}, pod: {} },
    ...parts,
  });
  const changes = [
    change('Link the runbook', { annotations: { runbook: `https://wiki.example/${name}/runbook` } }),
    change('Add the cost centre', { annotations: { 'cost-centre': name } }),
    change('Record the security review', { annotations: { 'security-review': 'passed' } }),
    change('Name the on-call rotation', { annotations: { 'on-call': `${name}-primary` } }),
    change('Tag telemetry with the region', { env: { TELEMETRY_REGION_TAG: 'eu-1' } }),
    change('Prepare the new layout flag', { env: { FEATURE_NEXT_LAYOUT: 'off' } }),
    change('Prepare a gradual rollout', { env: { NEXT_RELEASE_PERCENT: '0' } }),
  ];
  return {
    authors: [`team-${name}`, 'team-platform', 'release-bot'],
    changes: changes.filter(({ env }) => !Object.keys(env).some((key) => variables.includes(key))),
    edits: objects
      .filter(({ kind }) => kind === 'Service')
      .slice(0, 3)
      .map(({ metadata }) => ({
        cause: `the Service ${metadata.name} has a new annotation`,
        run: `annotate service ${metadata.name} reviewed-by=team-${name} --overwrite`,
      })),
  };
}

export function defaultExamples(app: Parts): AppDescription['examples'] {
  const own = Object.keys(app.components).filter((name) => name !== CUSTOMER);
  const named = (kind: string): KubeObject | undefined => app.objects.find((object) => object.kind === kind);
  const [server = own[0] ?? ''] = app.components[CUSTOMER]?.calls ?? [];
  const workload = workloadOf(app, server);
  const check = new URL(app.checks[0]?.url ?? '');
  const serverPort = check.port || (check.protocol === 'https:' ? '443' : '80');
  const stateful = named('StatefulSet')?.metadata.name;
  const [database] = servicesOf(app, stateful ?? own.findLast((name) => servicesOf(app, name).length > 0) ?? server);
  return {
    // Only the customer's image is sure to have the programs that the examples run.
    client: CUSTOMER,
    clientWorkload: `deploy/${CUSTOMER}`,
    server,
    workload: `${SHORT_KINDS[workload?.kind ?? '']}/${server}`,
    container: containersOf(workload)[0]?.name ?? server,
    selector: app.components[server]?.selector ?? '',
    service: check.hostname,
    serverPort,
    path: check.pathname || '/',
    database: database?.metadata.name ?? check.hostname,
    databasePort: String(database?.spec?.ports?.[0]?.port ?? serverPort),
    databasePod: stateful ? `${stateful}-0` : 'POD',
    cronJob: named('CronJob')?.metadata.name ?? 'NAME',
    account: podTemplateOf(workload)?.spec?.serviceAccountName ?? 'default',
  };
}
