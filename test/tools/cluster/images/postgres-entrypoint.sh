#!/bin/bash
# Like the public image's entry point: leaves root, makes a database on the first start, and runs the command.
# It knows POSTGRES_PASSWORD, POSTGRES_USER and POSTGRES_DB, and runs no scripts from /docker-entrypoint-initdb.d.
set -e
[[ $1 != -* ]] || set -- postgres "$@"
[[ $1 == postgres && ! " $* " =~ \ (--help|--version|-V)\  ]] || exec "$@"

mkdir -p "$PGDATA"
if ((UID == 0)); then
  chown -R postgres "$PGDATA"
  exec su -p postgres -- -c 'exec "$0" "$@"' "$0" "$@"
fi
chmod 700 "$PGDATA" || true
[ ! -s "$PGDATA/PG_VERSION" ] || exec "$@"

if [ -z "${POSTGRES_PASSWORD:-}" ]; then
  echo 'Error: Database is uninitialized and superuser password is not specified.' >&2
  exit 1
fi
owner=${POSTGRES_USER:-postgres}
database=${POSTGRES_DB:-$owner}
# initdb and single-user mode refuse a user id that has no name, so nss_wrapper lends it one.
named=()
if ! getent passwd "$UID" >/dev/null; then
  echo "postgres:x:$UID:$(id -g)::$PGDATA:/bin/false" >/tmp/passwd
  named=(LD_PRELOAD=/usr/lib/libnss_wrapper.so NSS_WRAPPER_PASSWD=/tmp/passwd NSS_WRAPPER_GROUP=/etc/group)
fi
env "${named[@]}" initdb --username "$owner" --pwfile <(echo "$POSTGRES_PASSWORD")
echo 'host all all all scram-sha-256' >>"$PGDATA/pg_hba.conf"
[ "$database" = postgres ] || env "${named[@]}" postgres --single postgres <<<"CREATE DATABASE \"$database\"" >/dev/null
exec "$@"
