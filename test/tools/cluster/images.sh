#!/bin/bash
# Packs this machine's own programs into one-layer stand-ins for the public images: STATE/images/REPOSITORY/TAG.tar,
# with the image's configuration in TAG.json. The library/ images follow their public Dockerfiles.
source "$(dirname "$0")/settings.sh"
source "$SCRIPTS/libraries.sh"
umask 022
busybox=$(bash "$SCRIPTS/busybox.sh")
PARTS=$SCRIPTS/images

# add_user NAME ID HOME SHELL [DESCRIPTION]: a user, and a group with the same name and id.
add_user() {
  echo "$1:x:$2:$2:${5:-}:$3:$4" >>"$root/etc/passwd"
  echo "$1:x:$2:" >>"$root/etc/group"
}

add_alpine() {
  mkdir -p "$root"/{,usr/,usr/local/}bin "$root"/{,usr/}{sbin,lib} "$root"/{etc,home,media,mnt,opt,run,srv,var/{lib,log}}
  install -d -m 700 "$root/root"
  install -d -m 1777 "$root"/{,var/}tmp
  ln -s ../run "$root/var/run"
  ln -s ../proc/mounts "$root/etc/mtab"
  add_user root 0 /root /bin/sh root
  add_user bin 1 /bin /sbin/nologin bin
  add_user daemon 2 /sbin /sbin/nologin daemon
  add_user nobody 65534 / /sbin/nologin nobody
  printf '%s\n' 'NAME="Alpine Linux"' ID=alpine VERSION_ID=3.23.0 'PRETTY_NAME="Alpine Linux v3.23"' >"$root/etc/os-release"
  echo 3.23.0 >"$root/etc/alpine-release"
  # nc and netstat name ports from this file.
  printf '%s\n' 'domain 53/tcp' 'domain 53/udp' 'http 80/tcp' 'https 443/tcp' 'postgresql 5432/tcp' 'http-alt 8080/tcp' \
    >"$root/etc/services"
  install "$busybox" "$root/bin/busybox"
  "$root/bin/busybox" --list-full | grep -vx bin/busybox | xargs -I{} ln -s /bin/busybox "$root/{}"
  musl-gcc -D_GNU_SOURCE -static -Os -o "$root/usr/bin/getent" "$PARTS/getent.c"
}

add_program() {
  install "$CACHE/bin/$1" "$root/usr/local/bin/"
}

add_node() {
  # The tag's own Node, which is older than the one that the bot needs.
  local node=$CACHE/node-22/bin/node
  # Its OpenSSL looks for settings under the prefix, which in the image must be a path that any user may try.
  [ -x "$node" ] || micromamba create --yes --quiet --channel conda-forge nodejs=22 \
    --prefix "$CACHE/node-22" --relocate-prefix /usr/local >&2
  install "$node" "$root/usr/local/bin/node"
  add_libraries "$node"
  ln -s /usr/local/bin/node "$root/usr/local/bin/nodejs"
  add_user node 1000 /home/node /bin/sh
  install -d -o 1000 -g 1000 -m 2755 "$root/home/node"
  install "$PARTS/node-entrypoint.sh" "$root/usr/local/bin/docker-entrypoint.sh"
}

add_prometheus() {
  install /usr/bin/prometheus "$root/usr/local/bin/"
  add_libraries /usr/bin/prometheus
}

add_postgres() {
  local home
  home=$(printf '%s\n' /usr/lib/postgresql/* | sort -V | tail -1)
  cp -r --parents "$home" /usr/share/postgresql /usr/share/zoneinfo "$root"
  install /bin/bash "$root/bin/"
  install /usr/lib/*/libnss_wrapper.so "$root/usr/lib/"
  add_libraries "$home"/bin/* "$home/lib/dict_snowball.so" /bin/bash "$root/usr/lib/libnss_wrapper.so"
  ln -s "$home"/bin/* "$root/usr/local/bin/"
  sed -i "s/^#listen_addresses = 'localhost'/listen_addresses = '*'/" "$root"/usr/share/postgresql/*/postgresql.conf.sample
  # musl takes any locale's name to mean C.UTF-8. glibc needs the files.
  mkdir "$root/usr/lib/locale"
  cp -r /usr/lib/locale/C.utf8 "$root/usr/lib/locale/en_US.utf8"
  add_user postgres 70 /var/lib/postgresql /bin/sh
  install -d -o 70 -g 70 -m 1777 "$root"/var/lib/postgresql{,/data}
  install -d -o 70 -g 70 -m 3777 "$root/run/postgresql"
  mkdir "$root/docker-entrypoint-initdb.d"
  install "$PARTS/postgres-entrypoint.sh" "$root/usr/local/bin/docker-entrypoint.sh"
}

add_nginx() {
  local programs=(/usr/sbin/nginx /usr/bin/{curl,envsubst})
  cp --parents "${programs[@]}" /etc/nginx/mime.types /usr/share/nginx/html/index.html "$root"
  add_libraries "${programs[@]}"
  add_user nginx 101 /var/cache/nginx /sbin/nologin nginx
  mkdir -p "$root"/{etc/nginx/conf.d,var/{cache,log}/nginx,docker-entrypoint.d}
  # Debian's nginx keeps its temporary files here, unless its configuration says otherwise.
  ln -s ../cache/nginx "$root/var/lib/nginx"
  ln -s /dev/stdout "$root/var/log/nginx/access.log"
  ln -s /dev/stderr "$root/var/log/nginx/error.log"
  install -m 644 "$PARTS/nginx.conf" "$root/etc/nginx/"
  install -m 644 "$PARTS/nginx-default.conf" "$root/etc/nginx/conf.d/default.conf"
  install "$PARTS/nginx-resolvers.sh" "$root/docker-entrypoint.d/15-local-resolvers.envsh"
  install "$PARTS/nginx-templates.sh" "$root/docker-entrypoint.d/20-envsubst-on-templates.sh"
  install "$PARTS/nginx-entrypoint.sh" "$root/docker-entrypoint.sh"
}

add_redis() {
  # Debian's redis-server is a link to redis-check-rdb. Its package is left out, because it holds only that and a service.
  install /usr/bin/redis-check-rdb "$root/usr/lib/redis-server"
  install "$PARTS/redis-server.sh" "$root/usr/local/bin/redis-server"
  install /usr/bin/redis-cli "$root/usr/local/bin/"
  add_libraries /usr/bin/redis-{check-rdb,cli}
  echo 'redis:x:999:1000::/home/redis:/sbin/nologin' >>"$root/etc/passwd"
  echo 'redis:x:1000:' >>"$root/etc/group"
  install -d -o 999 -g 1000 "$root/data"
  install "$PARTS/redis-entrypoint.sh" "$root/usr/local/bin/docker-entrypoint.sh"
}

# image REPOSITORY TAG CONFIGURATION COMMAND...: Alpine's base, and whatever the command adds to $root.
image() {
  local root=$STATE/image-root
  mkdir -p "$root" "$STATE/images/$1"
  add_alpine
  "${@:4}"
  tar -C "$root" --numeric-owner -cf "$STATE/images/$1/$2.tar" .
  cp "$PARTS/$3.json" "$STATE/images/$1/$2.json"
  rm -r "$root"
}

image pause 3.10 idle true
image library/node 22-alpine node add_node
image library/postgres 17-alpine postgres add_postgres
image library/nginx 1.28-alpine nginx add_nginx
image library/redis 7-alpine redis add_redis
image prom/prometheus v2.42.0 idle add_prometheus
for program in coredns metrics-server kube-network-policies; do image "$program" local idle add_program "$program"; done
