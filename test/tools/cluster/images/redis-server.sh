#!/bin/sh
# The public image's Redis is compiled with protected mode off. Debian's has it on.
exec -a redis-server /usr/lib/redis-server "$@" --protected-mode no
