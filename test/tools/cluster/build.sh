#!/bin/bash
# Compiles the cluster's programs from the Go modules in programs/, once for each state of those files.
source "$(dirname "$0")/settings.sh"

key=$(cd "$SCRIPTS" && cat build.sh programs/*/* | sha256sum | cut -c1-16)
output=$CACHE/programs-$key

# compile MODULE FILE PACKAGE [GO FLAGS...]; an empty FILE keeps the packages' own names.
compile() {
  echo "Compiling $1..." >&2
  CGO_ENABLED=0 go build -C "$SCRIPTS/programs/$1" -trimpath -buildvcs=false -gcflags=all=-dwarf=false \
    -ldflags '-s -w' -o "$output.partial/$2" "${@:4}" "$3"
}

if [ ! -d "$output" ]; then
  command -v go >/dev/null || fail "Building the test cluster needs Go 1.27 or newer on the PATH."
  echo "Building Kubernetes from source. With no Go cache, this takes about 20 minutes on two cores." >&2
  mkdir -p "$output.partial"
  version=$(go list -C "$SCRIPTS/programs/kubernetes" -m -f '{{.Version}}' k8s.io/kubernetes)
  stamp='-X k8s.io/component-base/version'
  compile kubernetes '' tool \
    -ldflags "-s -w $stamp.gitVersion=$version $stamp.gitMajor=1 $stamp.gitMinor=$(cut -d. -f2 <<<"$version")"
  compile etcd etcd go.etcd.io/etcd/server/v3
  compile containerd '' tool -tags no_btrfs,no_devmapper,no_zfs,no_aufs
  compile coredns coredns .
  compile network-policies kube-network-policies sigs.k8s.io/kube-network-policies/cmd
  compile metrics-server '' tool
  mv "$output.partial" "$output"
fi
ln -sfn "$output" "$CACHE/bin"
