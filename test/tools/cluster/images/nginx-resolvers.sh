# Like the public image's script: when asked, it gives templates the pod's name servers, for nginx's `resolver`.
if [ -n "${NGINX_ENTRYPOINT_LOCAL_RESOLVERS:-}" ]; then
  export NGINX_LOCAL_RESOLVERS="$(sed -n 's/^nameserver //p' /etc/resolv.conf | xargs)"
fi
