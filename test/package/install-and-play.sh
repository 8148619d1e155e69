#!/bin/bash
# Installs the committed kubedrill outside the checkout, from `npm pack` and from a
# git URL, and solves a drill with each. It takes minutes, so it is no part of `npm test`.
set -euo pipefail
checkout=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
export npm_config_prefer_offline=true npm_config_loglevel=error

# SQLite comes with its binaries, so no compiler may be needed.
export CC=false CXX=false

# play PROGRAM
play() {
  local transcript
  transcript=$(printf '%s\n' 'get sts' 'diagnose the database was scaled to zero' leaderboard |
    KUBEDRILL_CONTEXT='' KUBEDRILL_DB=$(mktemp -d -p "$work")/scores.db "$1" play --drill db-down)
  [[ $transcript == *0/0*Correct!*'1 solved'* ]] || {
    echo "$transcript"
    return 1
  }
}

git clone --quiet "$checkout" clone
(cd clone && npm ci --ignore-scripts && npm pack --pack-destination "$work") >/dev/null

npm install --global --prefix "$work/global" "$work"/kubedrill-*.tgz >/dev/null
play global/bin/kubedrill
echo "Node $(node --version), from npm pack: solved a drill"

mkdir project
(cd project && echo '{}' >package.json && npm install "git+file://$checkout" >/dev/null)
play project/node_modules/.bin/kubedrill
echo "Node $(node --version), from a git URL: solved a drill"
