/** What people type out of habit, and the command that does the same job here. */
const ADVICE: [programs: string, instead: string][] = [
  [
    'helm helmfile argocd flux skaffold git',
    'To see what was released, use `rollout history deploy/{example.server}`.',
  ],
  ['terraform tofu pulumi ansible', 'To see how something is set up, use `get deploy {example.server} -o yaml`.'],
  ['ssh mosh bash sh zsh ash', 'There is no shell. Run one program in a pod: `exec deploy/{example.server} -- ps`.'],
  ['stern kail kubetail tail log', 'To read the logs of several pods, use `logs -l app={example.server} --prefix`.'],
  ['journalctl dmesg', 'To see what happened, use `events` or `logs deploy/{example.server}`.'],
  ['sleep', 'To wait for a release, use `rollout status deploy/{example.server}`.'],
  ['watch viddy', 'To follow changes for a few seconds, add -w: `get pods -w`.'],
  ['k9s lens headlamp kubetui tree kgp kga', 'For an overview, use `get all` or `get pods -o wide`.'],
  [
    'docker docker-compose podman nerdctl crictl ctr systemctl',
    'To see the containers, use `get pods`, `describe pod {example.databasePod}` and `logs {example.databasePod}`.',
  ],
  [
    'wget http httpie',
    'Ask from inside a pod: `exec deploy/{example.client} -- curl -i http://{example.server}:{example.serverPort}/health`.',
  ],
  ['nslookup host', 'Look a name up from inside a pod: `exec deploy/{example.client} -- nslookup {example.server}`.'],
  [
    'ping nc netcat ncat telnet nmap traceroute mtr tcpdump',
    'Try a port from inside a pod: `exec deploy/{example.server} -- nc -zv {example.database} {example.databasePort}`.',
  ],
  [
    'psql pg_isready mysql redis-cli',
    'To check the database, use `logs {example.databasePod}` or `exec deploy/{example.server} -- nc -zv {example.database} {example.databasePort}`.',
  ],
  ['cat less more scp', 'Read a file in a pod: `exec deploy/{example.server} -- cat /etc/resolv.conf`.'],
  [
    'ls ll cd pwd find',
    'To list objects, use `get all`. To list files in a pod, use `exec deploy/{example.server} -- ls -la /app`.',
  ],
  ['env printenv echo', "To see a pod's settings, use `exec deploy/{example.server} -- env`."],
  [
    'ps df du free netstat ss lsof ip ifconfig mount id whoami hostname uname uptime date',
    'Run a program inside a pod, as in `exec deploy/{example.server} -- ps` or `exec deploy/{example.server} -- df -h`.',
  ],
  ['htop btop', 'To see CPU and memory, use `top pods`.'],
  ['grep egrep awk sed jq yq head sort wc', 'Filters go after a command: `get pods | grep {example.server}`.'],
  [
    'vi vim nano emacs',
    'Read an object with `get deploy {example.server} -o yaml`. Change it with edit, set or patch.',
  ],
  [
    'kubectx kubens ctx kubie aws gcloud az eksctl kind minikube k3d kubeadm',
    'The bot is always in the sandbox, so there is no cluster or namespace to choose. Start with `get pods`.',
  ],
  ['oc kubecolor kc microk8s k3s sudo time', 'Leave that word out, as in `get pods`.'],
  ['man', 'To see the flags of a command, add --help. `/drill help` lists the commands.'],
];

const adviceByProgram = new Map(
  ADVICE.flatMap(([programs, instead]) => programs.split(' ').map((program) => [program, instead] as const)),
);

export const otherPrograms: readonly string[] = [...adviceByProgram.keys()];

/** What to type instead of a program that is well known, but that chat does not have. */
export function adviceForProgram(program: string): string | undefined {
  const instead = adviceByProgram.get(program);
  return instead && `"${program}" is not available in chat. ${instead}`;
}
