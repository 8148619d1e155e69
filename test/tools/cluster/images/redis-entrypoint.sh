#!/bin/sh
# Like the public image's entry point: flags or a .conf file mean redis-server, which never runs as root.
set -e
case $1 in
-* | *.conf) set -- redis-server "$@" ;;
esac
if [ "$1" = redis-server ] && [ "$(id -u)" = 0 ]; then
  find . ! -user redis -exec chown redis {} +
  exec su -p -s /bin/sh redis -- -c 'exec "$0" "$@"' "$0" "$@"
fi
[ "$(umask)" != 0022 ] || umask 0077
exec "$@"
