#!/bin/bash
# node.sh N: one node, already inside network, mount, uts and cgroup namespaces of its own.
source "$(dirname "$0")/settings.sh"
number=$1
name=node-$number
home=$STATE/$name

join_network() {
  hostname "$name"
  ip link set lo up
  ip link set eth0 up
  ip address add "$LAN.1$number/24" dev eth0
  ip route add default via "$GATEWAY"
  for peer in "${NODES[@]}"; do
    [ "$peer" = "$number" ] || ip route add "10.244.$peer.0/24" via "$LAN.1$peer"
  done
  echo 1 >/proc/sys/net/ipv4/ip_forward
  # A Service with no endpoints refuses by ICMP. Rationed, some of its refusals would look like time-outs.
  echo 0 >/proc/sys/net/ipv4/icmp_ratelimit
  # The policy engine installs this rule itself only on kernels with CONFIG_NFT_QUEUE.
  iptables -t mangle -A POSTROUTING -m conntrack --ctstate NEW -m addrtype ! --src-type LOCAL \
    -j NFQUEUE --queue-num 100 --queue-bypass
  # It would go on trying, and each failure drops the packets in the queue. A table that is owned turns it away first.
  { echo 'add table inet kube-network-policies { flags owner; }' && sleep infinity; } | nft --interactive >/dev/null &
}

# cover FILE TEXT: the node reads and writes a private file in place of the machine's.
cover() {
  [ -e "$1" ] || return 0
  echo "$2" >"$home/covers/${1##*/}"
  mount --bind "$home/covers/${1##*/}" "$1"
}

isolate_files() {
  mkdir -p "$home"/{lib,log,covers,cni}
  mount -t tmpfs tmpfs /run
  mount --bind "$home/lib" /var/lib
  mount --bind "$home/log" /var/log
  mount -t tmpfs tmpfs /sys/fs/cgroup
  for controller in "${CGROUP_CONTROLLERS[@]}"; do
    mount --mkdir -t cgroup -o "$controller" cgroup "/sys/fs/cgroup/${controller#name=}"
  done
  # The kubelet would change these for the whole machine.
  for setting in /proc/sys/{vm/{overcommit_memory,panic_on_oom},kernel/{panic,panic_on_oops,keys/root_max{keys,bytes}}}; do
    cover "$setting" "$(cat "$setting" 2>/dev/null)"
  done
  # The kubelet would publish these, and recordings would keep them.
  cover /etc/machine-id "$(openssl rand -hex 16)"
  cover /proc/sys/kernel/random/boot_id "$(cat /proc/sys/kernel/random/uuid)"
  mount --make-rshared /
}

# Each thread of a daemon would otherwise weigh as much as half of all pods, and one pod's start would slow the rest.
yield_to_pods() {
  mkdir /sys/fs/cgroup/cpu/daemons
  echo 64 >/sys/fs/cgroup/cpu/daemons/cpu.shares
  echo 0 >/sys/fs/cgroup/cpu/daemons/cgroup.procs
}

configure() {
  for registry in docker.io:5000 registry.k8s.io:5000 registry.example:5001; do
    mkdir -p "$home/registries/${registry%:*}"
    echo "server = \"http://$GATEWAY:${registry#*:}\"" >"$home/registries/${registry%:*}/hosts.toml"
  done
  for file in containerd.toml kubelet.yaml cni/pods.conflist; do
    sed "s|@HOME@|$home|; s|@NUMBER@|$number|" "$SCRIPTS/node/${file##*/}" >"$home/$file"
  done
}

# Faults in a node are caused through its kubelet.yaml: a change restarts the kubelet, and with no file none runs.
supervise_kubelet() {
  local config=$home/kubelet.yaml loaded
  while :; do
    until loaded=$(cat "$config" 2>/dev/null); do sleep 1; done
    daemon "$name-kubelet" kubelet --config "$config" --kubeconfig "$STATE/$name.conf" --node-ip "$LAN.1$number"
    while [ "$(cat "$config" 2>/dev/null)" = "$loaded" ]; do sleep 1; done
    kill $! || true
    wait $! || true
  done
}

join_network
isolate_files
yield_to_pods
configure
daemon "$name-containerd" containerd --config "$home/containerd.toml"
daemon "$name-proxy" kube-proxy --kubeconfig "$STATE/system.conf" --cluster-cidr 10.244.0.0/16 \
  --oom-score-adj 0 --conntrack-max-per-core 0
eventually test -S /run/containerd/containerd.sock
supervise_kubelet
