# add_libraries PROGRAM...: copies the shared libraries that they need into $root.
# An image has no ld.so.cache, so one from outside the system's folders goes where the loader looks first.
add_libraries() {
  local library system
  system=$(dirname "$(ldd /bin/sh | awk '$1 ~ /^libc\./ { print $3 }')")
  ldd "$@" | awk '/^\t/ { for (i = 1; i <= NF; i++) if ($i ~ /^\//) print $i }' | sort -u | while read -r library; do
    case $library in
    /lib* | /usr/lib*) install -D "$library" "$root$library" ;;
    *) install -D -t "$root$system" "$library" ;;
    esac
  done
}
