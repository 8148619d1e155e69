import type { Pod, Service } from '../../cluster/objects.ts';
import { labelMatcher, selectorText } from '../../cluster/selectors.ts';
import { KubedrillError } from '../../common/errors.ts';
import { type Command, command, type Session } from '../command.ts';
import { text, toggle } from '../line/flags.ts';
import { containerNamed, defaultContainer, statusOf } from '../pods.ts';
import { compareText } from '../print/values.ts';
import { listPodsAndServices, planCommand } from './allow-list.ts';
import { isNotRunning, printAnswer, terminalFlags } from './exec.ts';
import { isCustomerPod } from './own-app.ts';
import { refuse } from './plan.ts';

const EXAMPLE =
  'run tmp --rm -it --image=curlimages/curl -- curl http://{example.service}:{example.serverPort}{example.path}';

/** Takes the usual way to get a pod with network tools. It starts no pod, because an image could hold any code. */
export const run = command({
  needs: 'read',
  flags: {
    ...terminalFlags,
    image: text(),
    rm: toggle(),
    restart: text(),
    command: toggle(),
    attach: toggle(),
    'image-pull-policy': text(),
  },
  async run(invocation) {
    const { args, rest, flags, out } = invocation;
    if (args.length > 1 || rest.length === 0)
      throw new KubedrillError('usage', `run takes a name, then "--", then one network program: ${EXAMPLE}`);
    // This image's entry point is curl, so people often give only curl's arguments.
    const isCurlImage = /(^|\/)curl(:|$)/.test(flags.image ?? '') && !flags.command;
    const words = isCurlImage && /^-|:/.test(rest[0] ?? '') ? ['curl', ...rest] : rest;
    await runInSomePod(invocation, words);
    out.note('run starts no pod here, and ignores --image.');
  },
});

/** `curl` or `dig` as a command of its own. Its words are the program's, not kubectl's. */
export function bareProgram(program: string): Command {
  return command({
    needs: 'read',
    flags: {},
    takesRawWords: true,
    run: (invocation) => runInSomePod(invocation, [program, ...invocation.args]),
  });
}

async function runInSomePod(session: Session, words: string[], stopped: string[] = []): Promise<void> {
  const { cluster, out } = session;
  const podsAndServices = await listPodsAndServices(cluster);
  const candidates = podsAndServices.pods.filter(({ metadata }) => !stopped.includes(metadata.name));
  const pod = pickClient(candidates, podsAndServices.services);
  if (!pod) refuse('No pod is running, so there is no place to ask from. Try "get pods".');
  const { name } = defaultContainer(pod);
  const request = planCommand(words, { ...podsAndServices, pod, container: containerNamed(pod, name) });
  // Anything else would describe the pod that the bot picked, and the player did not ask about that one.
  if (!request.isNetworkProgram) refuse(`run takes only a network program here: ${EXAMPLE}. For others, use exec.`);
  if (words.some((word) => /(^|[\s/])(localhost|127\.0\.0\.1)\b/.test(word)))
    refuse('localhost needs a pod: exec POD -- curl localhost:PORT{example.path}');
  try {
    await printAnswer(session, request, (each) => cluster.exec(pod.metadata.name, name, each));
  } catch (error) {
    // A pod's status is some seconds old, so its container may have stopped since.
    if (!isNotRunning(error)) throw error;
    return runInSomePod(session, words, [...stopped, pod.metadata.name]);
  }
  out.note(
    `This ran in ${pod.metadata.name}. Another pod may get another answer. To choose the pod, put "exec POD --" before the program.`,
  );
}

/** A running pod, and if possible one that stays and that no Service leads to. That is closest to a new pod. */
function pickClient(pods: Pod[], services: Service[]): Pod | undefined {
  const selectors = services.flatMap(({ spec }) =>
    spec?.selector ? labelMatcher(selectorText({ matchLabels: spec.selector })) : [],
  );
  const rank = ({ metadata, spec }: Pod): number =>
    (metadata.deletionTimestamp || spec?.restartPolicy !== 'Always' ? 2 : 0) +
    Number(selectors.some((selects) => selects(metadata.labels)));
  // On a team's app, only the synthetic customer is sure to have the network programs.
  const isTeams = (pod: Pod): number => Number(!isCustomerPod(pod) || !!pod.metadata.deletionTimestamp);
  return pods
    .filter((pod) => statusOf(pod, defaultContainer(pod).name)?.state?.running)
    .sort((a, b) => isTeams(a) - isTeams(b) || rank(a) - rank(b) || compareText(a.metadata.name, b.metadata.name))[0];
}
