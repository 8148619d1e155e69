#!/bin/bash
# Compiles BusyBox against musl, with the settings in images/busybox.txt, once for each state of these two files.
# Debian's own build has other programs and flags than Alpine's, and looks names up with glibc.
source "$(dirname "$0")/settings.sh"

key=$(cd "$SCRIPTS" && cat busybox.sh images/busybox.txt | sha256sum | cut -c1-16)
output=$CACHE/busybox-$key

# Debian 13 has BusyBox 1.37, as Alpine does. The machine's own apt sources are left as they are.
download() {
  local apt=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=/dev/null
    -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD" -o Dir::State::status=/dev/null
    -o APT::Sandbox::User=root -o Acquire::Retries=3)
  mkdir lists
  echo 'deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] http://deb.debian.org/debian trixie main' \
    >sources.list
  "${apt[@]}" update
  "${apt[@]}" source --download-only busybox
  tar -xf busybox_*.orig.tar.bz2 --strip-components 1
}

configure() {
  make defconfig >/dev/null
  local word
  for word in $(sed 's/#.*//' "$SCRIPTS/images/busybox.txt"); do
    grep -Eq "^(# )?CONFIG_${word:1}[= ]" .config || fail "BusyBox has no setting ${word:1}."
    case $word in
    +*) sed -i "s/^# CONFIG_${word:1} is not set/CONFIG_${word:1}=y/" .config ;;
    -*) sed -i "s/^CONFIG_${word:1}=y/# CONFIG_${word:1} is not set/" .config ;;
    esac
  done
  sed -i 's|^CONFIG_UNAME_OSNAME=.*|CONFIG_UNAME_OSNAME="Linux"|' .config
  make oldconfig >/dev/null < <(yes '')
}

compile() {
  # musl-gcc sees none of the machine's headers, and BusyBox needs the kernel's.
  mkdir kernel-headers
  ln -s /usr/include/{linux,asm-generic,mtd,"$(gcc -print-multiarch)"/asm} kernel-headers/
  make -s -j "$(nproc)" CC="musl-gcc -isystem $PWD/kernel-headers" EXTRAVERSION= KCONFIG_NOTIMESTAMP=1 busybox
}

if [ ! -e "$output" ]; then
  echo "Compiling BusyBox..." >&2
  mkdir -p "$CACHE"
  work=$(mktemp -d "$output.XXXX")
  cd "$work"
  # The log is printed only when a step fails.
  exec 3>&2
  trap '[ -e "$output" ] || tail -n 30 "$work/log" >&3; rm -rf "$work"' EXIT
  { download; configure; compile; } &>log
  mv busybox "$output"
fi
echo "$output"
