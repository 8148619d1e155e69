# Shared by the scripts in this folder. A second cluster needs only another KUBEDRILL_CLUSTER_PORT.
set -euo pipefail

SCRIPTS=$(dirname "$(realpath "${BASH_SOURCE[0]}")")
CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/kubedrill
API_PORT=${KUBEDRILL_CLUSTER_PORT:-16443}
STATE=/tmp/kubedrill-cluster-$API_PORT
NODES=(1 2)
LAN=10.77.0
GATEWAY=$LAN.1
# With any of these missing, a kill by the kernel is not reported as OOMKilled.
CGROUP_CONTROLLERS=(cpu cpuacct cpuset memory devices freezer blkio pids name=systemd)
export PATH=$CACHE/bin:$PATH:/usr/sbin

fail() {
  echo "$*" >&2
  exit 1
}

# Repeats a command until it succeeds, for at most two minutes.
eventually() {
  local deadline=$((SECONDS + 120))
  until "$@" &>/dev/null; do
    ((SECONDS < deadline)) || fail "Gave up waiting for: $*. The logs are in $STATE/log."
    sleep 0.3
  done
}

# daemon LOG COMMAND...
daemon() {
  "${@:2}" >>"$STATE/log/$1.log" 2>&1 &
}
