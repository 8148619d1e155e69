import { checkName } from '../../cluster/api-path.ts';
import { ApiError } from '../../cluster/cluster.ts';
import { apiVersionOf, type Kind, kinds } from '../../cluster/kinds.ts';
import type { CronJob } from '../../cluster/objects.ts';
import { KubedrillError } from '../../common/errors.ts';
import { command, type Invocation } from '../command.ts';
import { repeated, splitOnce, text } from '../line/flags.ts';
import { KubectlError } from '../output.ts';
import { referenceTo } from '../resource-names.ts';
import { getNamed, parseTargets } from '../targets.ts';
import { dryRunFlag, isDryRun, report } from './change.ts';

async function create(
  invocation: Invocation<typeof dryRunFlag>,
  kind: Kind,
  { metadata, ...content }: { metadata?: object; [field: string]: unknown },
): Promise<void> {
  const { args, cluster } = invocation;
  if (args.length !== 1) throw new KubectlError(`exactly one NAME is required, got ${args.length}`);
  const name = checkName(args[0] ?? '');
  const object = { apiVersion: apiVersionOf(kind), kind: kind.kind, metadata: { ...metadata, name }, ...content };
  await cluster.create(kind, object, { dryRun: isDryRun(invocation) }).catch((error: unknown) => {
    if (!(error instanceof ApiError)) throw error;
    const colon = kind === kinds.secrets ? '' : ':';
    throw new KubectlError(`failed to create ${kind.kind.toLowerCase()}${colon} ${error.message}`);
  });
  report(invocation, referenceTo(object), 'created');
}

function literals(sources: string[] = [], encoding: BufferEncoding = 'utf8'): Record<string, string> {
  return Object.fromEntries(
    sources.map((source) => {
      const [key, value] = splitOnce(source, '=');
      if (!key || value === undefined) throw new KubectlError('invalid literal source, expected key=value');
      return [key, Buffer.from(value).toString(encoding)];
    }),
  );
}

export const createConfigMap = command({
  needs: 'fix',
  flags: { ...dryRunFlag, 'from-literal': repeated() },
  run: (invocation) => create(invocation, kinds.configMaps, { data: literals(invocation.flags['from-literal']) }),
});

export const createSecret = command({
  needs: 'fix',
  flags: { ...dryRunFlag, 'from-literal': repeated(), type: text() },
  async run(invocation) {
    const { type, 'from-literal': sources } = invocation.flags;
    await create(invocation, kinds.secrets, { type, data: literals(sources, 'base64') });
  },
});

const DOCKER_HUB = 'https://index.docker.io/v1/';

export const createRegistrySecret = command({
  needs: 'fix',
  flags: {
    ...dryRunFlag,
    'docker-server': text(),
    'docker-username': text(),
    'docker-password': text(),
    'docker-email': text(),
  },
  async run(invocation) {
    const { flags } = invocation;
    const { 'docker-server': server = DOCKER_HUB, 'docker-username': username, 'docker-password': password } = flags;
    if (!username || !password) {
      throw new KubedrillError('usage', 'Give --docker-username and --docker-password. Use made-up values.');
    }
    const auth = Buffer.from(`${username}:${password}`).toString('base64');
    const config = JSON.stringify({ auths: { [server]: { username, password, email: flags['docker-email'], auth } } });
    const data = literals([`.dockerconfigjson=${config}`], 'base64');
    await create(invocation, kinds.secrets, { type: 'kubernetes.io/dockerconfigjson', data });
  },
});

export const createJob = command({
  needs: 'fix',
  flags: { ...dryRunFlag, from: text() },
  async run(invocation) {
    const [source] = invocation.flags.from ? parseTargets([invocation.flags.from]) : [];
    if (source?.kind !== kinds.cronJobs || !source.name) {
      throw new KubedrillError(
        'usage',
        'A Job can only be made from a CronJob: create job NAME --from=cronjob/{example.cronJob}',
      );
    }
    const { apiVersion, kind, metadata, spec } = await getNamed<CronJob>(invocation, source.kind, source.name);
    const template = spec?.jobTemplate;
    await create(invocation, kinds.jobs, {
      metadata: {
        labels: template?.metadata?.labels,
        annotations: { 'cronjob.kubernetes.io/instantiate': 'manual', ...template?.metadata?.annotations },
        ownerReferences: [{ apiVersion, kind, name: metadata.name, uid: metadata.uid, controller: true }],
      },
      spec: template?.spec,
    });
  },
});
