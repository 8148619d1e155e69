#!/bin/sh
# Like the public image's entry point: before nginx, and before no other command, it runs the scripts in /docker-entrypoint.d.
set -e
[ "$1" = nginx ] || exec "$@"

say() {
  [ -n "${NGINX_ENTRYPOINT_QUIET_LOGS:-}" ] || echo "$0: $1"
}

for script in /docker-entrypoint.d/*; do
  [ -x "$script" ] || continue
  case $script in
  *.envsh)
    say "Sourcing $script"
    . "$script"
    ;;
  *.sh)
    say "Launching $script"
    "$script"
    ;;
  esac
done
say 'Configuration complete; ready for start up'
exec "$@"
