/** What people type out of habit, and the command that does the same job here. */
const ADVICE: [programs: string, instead: string][] = [
  ['helm helmfile argocd flux skaffold git', 'To see what was released, use `rollout history {example.workload}`.'],
  ['terraform tofu pulumi ansible', 'To see how something is set up, use `get {example.workload} -o yaml`.'],
  ['ssh mosh bash sh zsh ash', 'There is no shell. Run one program in a pod: `exec {example.workload} -- ps`.'],
  ['stern kail kubetail tail log', 'To read the logs of several pods, use `logs -l {example.selector} --prefix`.'],
  ['journalctl dmesg', 'To see what happened, use `events` or `logs {example.workload}`.'],
  ['sleep', 'To wait for a release, use `rollout status {example.workload}`.'],
  ['watch viddy', 'To follow changes for a few seconds, add -w: `get pods -w`.'],
  ['k9s lens headlamp kubetui tree kgp kga', 'For an overview, use `get all` or `get pods -o wide`.'],
  [
    'docker docker-compose podman nerdctl crictl ctr systemctl',
    'To see the containers, use `get pods`, `describe pod {example.databasePod}` and `logs {example.databasePod}`.',
  ],
  [
    'wget http httpie',
    'Ask from inside a pod: `exec {example.clientWorkload} -- curl -i http://{example.service}:{example.serverPort}{example.path}`.',
  ],
  ['nslookup host', 'Look a name up from inside a pod: `exec {example.clientWorkload} -- nslookup {example.service}`.'],
  [
    'ping nc netcat ncat telnet nmap traceroute mtr tcpdump',
    'Try a port from inside a pod: `exec {example.workload} -- nc -zv {example.database} {example.databasePort}`.',
  ],
  [
    'psql pg_isready mysql redis-cli',
    'To check the database, use `logs {example.databasePod}` or `exec {example.workload} -- nc -zv {example.database} {example.databasePort}`.',
  ],
  ['cat less more scp', 'Read a file in a pod: `exec {example.workload} -- cat /etc/resolv.conf`.'],
  [
    'ls ll cd pwd find',
    'To list objects, use `get all`. To list files in a pod, use `exec {example.workload} -- ls -la /`.',
  ],
  ['env printenv echo', "To see a pod's settings, use `exec {example.workload} -- env`."],
  [
    'ps df du free netstat ss lsof ip ifconfig mount id whoami hostname uname uptime date',
    'Run a program inside a pod, as in `exec {example.workload} -- ps` or `exec {example.workload} -- df -h`.',
  ],
  ['htop btop', 'To see CPU and memory, use `top pods`.'],
  ['grep egrep awk sed jq yq head sort wc', 'Filters go after a command: `get pods | grep {example.server}`.'],
  ['vi vim nano emacs', 'Read an object with `get {example.workload} -o yaml`. Change it with edit, set or patch.'],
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
