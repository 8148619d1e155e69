#!/bin/sh
# Like the public image's entry point: runs a program, and hands anything else (a flag, a script, a typo) to node.
case ${1:-} in
-*) exec node "$@" ;;
esac
if command -v "${1:-}" >/dev/null && { [ -x "$1" ] || [ ! -f "$1" ]; }; then exec "$@"; fi
exec node "$@"
