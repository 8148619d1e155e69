#!/bin/bash
# build-image.sh SOURCE: builds the Dockerfile in that folder into the test cluster's registry, as kubedrill:latest.
# The base is a stand-in for node:26-slim: the cluster's own stand-in for node, with this machine's Node and npm.
source "$(dirname "$0")/../../tools/cluster/settings.sh"
source "$SCRIPTS/libraries.sh"

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# A mount namespace for each call, so that no mount of buildah's outlives it.
buildah() {
  unshare --mount buildah --root "$work/storage" --runroot "$work/run" "$@"
}

make_base() {
  local root=$work/base container node
  mkdir -p "$root"/{usr/bin,usr/local/lib/node_modules}
  tar -C "$root" -xf "$STATE/images/library/node/22-alpine.tar"
  node=$(node -p process.execPath)
  install "$node" "$root/usr/local/bin/"
  add_libraries "$node"
  cp -r "$(dirname "$(realpath "$(command -v npm)")")/.." "$root/usr/local/lib/node_modules/npm"
  ln -s ../lib/node_modules/npm/bin/npm-cli.js "$root/usr/local/bin/npm"
  container=$(buildah from scratch)
  buildah add --quiet "$container" "$root" /
  buildah config --env PATH=/usr/local/bin:/usr/bin:/bin "$container"
  buildah commit --quiet "$container" node-stand-in
}

make_base
# The build borrows this machine's npm cache, registry and certificates. None of them enters the image.
printf '%s\n' "registry=$(npm config get registry)" cafile=/ca.crt prefer-offline=true update-notifier=false \
  >"$work/npmrc"
buildah build --isolation chroot --pull-never --build-arg BASE=localhost/node-stand-in --tag kubedrill \
  --volume "$(npm config get cache):/root/.npm" \
  --volume "$work/npmrc:/root/.npmrc:ro" \
  --volume /etc/ssl/certs/ca-certificates.crt:/ca.crt:ro \
  "$1"

layout=$STATE/built/library/kubedrill
rm -rf "$layout"
mkdir -p "$layout"
buildah push --quiet --disable-compression kubedrill "dir:$layout"
