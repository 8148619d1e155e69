#!/bin/bash
# cluster.sh up | down: upstream Kubernetes with two nodes, inside private network, pid and mount namespaces.
# It has no route out, and its only door is the API server on loopback. Its credentials are for tests only.
source "$(dirname "$0")/settings.sh"
export KUBECONFIG=$STATE/kubeconfig

check_machine() {
  local elsewhere='On other machines, test on kind: see docs/testing.md.'
  [ "$(id -u)" = 0 ] || fail "The test cluster needs root. $elsewhere"
  [ -d /sys/fs/cgroup/memory ] || fail "The test cluster needs cgroup v1. $elsewhere"
  local packages
  mapfile -t packages <"$SCRIPTS/debian-packages.txt"
  dpkg -s "${packages[@]}" &>/dev/null || fail "Install the system packages first: bash $SCRIPTS/install-packages.sh"
}

# certificate NAME [OPENSSL FLAGS...]
certificate() {
  openssl req -x509 -days 30 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 \
    -subj "/CN=$1" -keyout "$1.key" -out "$1.crt" "${@:2}"
}

# credentials FILE USER GROUP SERVER
credentials() {
  local token config=(kubectl --kubeconfig "$1" config)
  token=$(openssl rand -hex 16)
  echo "$token,$2,$2,$3" >>tokens.csv
  "${config[@]}" set-cluster test --server "https://$4" --certificate-authority ca.crt --embed-certs
  "${config[@]}" set-credentials test --token "$token"
  "${config[@]}" set-context test --cluster test --user test
  "${config[@]}" use-context test
}

issue_credentials() {
  local leaf=(-CA ca.crt -CAkey ca.key -addext basicConstraints=CA:FALSE)
  certificate ca
  certificate front-proxy "${leaf[@]}"
  certificate apiserver "${leaf[@]}" \
    -addext "subjectAltName=IP:127.0.0.1,IP:$GATEWAY,IP:10.96.0.1,DNS:kubernetes.default.svc"
  openssl genrsa -out service-accounts.key 2048
  credentials kubeconfig admin system:masters "127.0.0.1:$API_PORT"
  credentials system.conf system system:masters "$GATEWAY:6443"
  for n in "${NODES[@]}"; do credentials "node-$n.conf" "system:node:node-$n" system:nodes "$GATEWAY:6443"; done
}

# The nodes' cgroups sit below the caller's, whose limits therefore hold for the whole cluster.
create_cgroups() {
  local controller parent group
  for controller in "${CGROUP_CONTROLLERS[@]}"; do
    parent=/sys/fs/cgroup/${controller#name=}$(grep ":$controller:" /proc/self/cgroup | cut -d: -f3)
    group=${parent%/}/$(basename "$STATE")
    mkdir -p "$group"
    echo "$group" >>cgroups
    if [ "$controller" = cpuset ]; then
      cp "$parent"/cpuset.{cpus,mems} "$group"
      echo 1 >"$group/cgroup.clone_children"
    fi
    for n in "${NODES[@]}"; do mkdir -p "$group/node-$n"; done
    # A shop that is short of CPU has faults of its own, so the cluster goes ahead of the tests that watch it.
    if [ "$controller" = cpu ]; then tee "$group"/{.,node-*}/cpu.shares <<<4096 >/dev/null; fi
  done
}

detach() {
  setsid "$@" </dev/null >>log/cluster.log 2>&1 &
  echo "$! $(start_time $!)" >>processes
}

# Tells a process of ours from a later one that was given the same id.
start_time() {
  cut -d' ' -f22 "/proc/$1/stat" 2>/dev/null || true
}

start() {
  mkdir -p "$STATE/log"
  cd "$STATE"
  bash "$SCRIPTS/images.sh"
  issue_credentials &>log/credentials.log
  create_cgroups
  detach unshare --net --pid --mount --uts --ipc --fork --mount-proc --kill-child bash "$SCRIPTS/control-plane.sh"
  detach socat "TCP-LISTEN:$API_PORT,bind=127.0.0.1,fork,reuseaddr,nodelay,backlog=256" UNIX:api.sock
  eventually kubectl get --raw /readyz
  kubectl apply -f "$SCRIPTS/addons.yaml" >/dev/null
  for n in "${NODES[@]}"; do eventually kubectl wait --for=condition=Ready "node/node-$n" --timeout=0; done
  kubectl label node node-2 kubedrill.io/drillable=true >/dev/null
  kubectl -n kube-system rollout status deploy/coredns --timeout=120s >/dev/null
  kubectl -n kube-system rollout status daemonset/network-policies --timeout=120s >/dev/null
  eventually kubectl top nodes
}

up() {
  check_machine
  bash "$SCRIPTS/build.sh"
  if ! { [ -e "$KUBECONFIG" ] && kubectl get --raw /readyz --request-timeout=5s &>/dev/null; }; then
    down
    start
  fi
  echo "The cluster is up, with the context \"test\". To use it:" >&2
  echo "export KUBECONFIG=$KUBECONFIG PATH=$CACHE/bin:\$PATH"
}

# The end of a pid namespace's first process ends all the others, and their mounts go with them.
down() {
  [ -d "$STATE" ] || return 0
  touch "$STATE"/{processes,cgroups}
  while read -r pid started; do
    [ "$(start_time "$pid")" != "$started" ] || kill -KILL -- "-$pid"
  done <"$STATE/processes"
  while read -r group; do
    [ ! -d "$group" ] || eventually find "$group" -depth -type d -delete
  done <"$STATE/cgroups"
  rm -rf --one-file-system "$STATE"
}

case ${1:-} in
up | down) "$1" ;;
*) fail "Usage: cluster.sh up | down" ;;
esac
