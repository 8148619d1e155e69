#!/bin/sh
# Like the public image's script: writes /etc/nginx/templates/NAME.template to conf.d/NAME, with the environment filled in.
set -e
from=/etc/nginx/templates
to=${NGINX_ENVSUBST_OUTPUT_DIR:-/etc/nginx/conf.d}

say() {
  [ -n "${NGINX_ENTRYPOINT_QUIET_LOGS:-}" ] || echo "${0##*/}: $1"
}

[ -d $from ] || exit 0
if [ ! -w "$to" ]; then
  say "ERROR: $from exists, but $to is not writable"
  exit 0
fi
# Only variables that are set, so that nginx's own, such as $uri, stay as they are.
variables=$(awk 'BEGIN { for (name in ENVIRON) print "$" name }')
for template in "$from"/*.template; do
  [ -f "$template" ] || continue
  result=$to/$(basename "$template" .template)
  say "Running envsubst on $template to $result"
  envsubst "$variables" <"$template" >"$result"
done
