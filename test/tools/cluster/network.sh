#!/bin/bash
# Makes the running test cluster's network behave as other clusters' do. Each setting holds for the whole cluster.
#   network.sh outside-dns NXDOMAIN | SERVFAIL    What a pod is told about a name outside cluster.local.
#   network.sh denied drop | reject               What a NetworkPolicy does to a TCP connection that it denies.
#   network.sh policies on | off                  Whether NetworkPolicies have any effect.
source "$(dirname "$0")/settings.sh"
export KUBECONFIG=$STATE/kubeconfig

in_coredns() {
  kubectl -n kube-system exec deploy/coredns -- sh -c "$1"
}

answer_outside_names() {
  in_coredns "sed -i 's/rcode .*/rcode $1/' /tmp/Corefile && kill -USR1 1"
  eventually in_coredns "nslookup -type=a outside.invalid 127.0.0.1 | grep $1"
}

# on_nodes RULES: gives nft the rules in each node's network namespace.
on_nodes() {
  local pid
  read -r pid _ <"$STATE/processes"
  for n in "${NODES[@]}"; do nsenter --target "$pid" --mount nsenter "--net=/run/netns/node-$n" nft -f - <<<"$1"; done
}

# The policy engine can only drop. A connection's first packet is noted before the engine and forgotten after it, so one
# that is still noted when TCP sends it again, a second later, was dropped. It gets kube-router's answer: port unreachable.
CONNECTION='ip saddr . tcp sport . ip daddr . tcp dport'
DROP='table ip reject-denied; delete table ip reject-denied'
REJECT="$DROP
table ip reject-denied {
  set waiting { typeof $CONNECTION; flags dynamic, timeout; timeout 10s; }
  chain before-engine {
    type filter hook forward priority filter + 10;
    tcp flags syn / syn,ack $CONNECTION @waiting reject
    tcp flags syn / syn,ack add @waiting { $CONNECTION }
  }
  chain after-engine {
    type filter hook postrouting priority mangle + 10;
    tcp flags syn / syn,ack delete @waiting { $CONNECTION }
  }
}"

# run_engine_on SELECTOR: where the policy engine does not run, its queue lets every packet pass.
run_engine_on() {
  kubectl -n kube-system patch daemonset/network-policies -p "{\"spec\":{\"template\":{\"spec\":{\"nodeSelector\":$1}}}}"
  kubectl -n kube-system rollout status daemonset/network-policies --timeout=120s
}

case "${1:-} ${2:-}" in
'outside-dns NXDOMAIN' | 'outside-dns SERVFAIL') answer_outside_names "$2" ;;
'denied drop') on_nodes "$DROP" ;;
'denied reject') on_nodes "$REJECT" ;;
'policies on') run_engine_on null ;;
'policies off')
  run_engine_on '{"no-such-label":"true"}'
  kubectl -n kube-system wait pods -l k8s-app=network-policies --for=delete --timeout=120s
  ;;
*) fail "Usage: network.sh outside-dns NXDOMAIN | SERVFAIL, denied drop | reject, or policies on | off" ;;
esac
