# ConfigMaps, and the other objects that belong to no single workload.
apiVersion: v1
kind: ConfigMap
metadata:
  name: backend-settings
data:
  PAGE_SIZE: "20"
  NOTIFY_URL: https://hooks.chat.example/guestbook
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: backend-code
data:
  answer.sh: |
    # Answers one HTTP request, from standard input to standard output.
    answer() {
      printf 'HTTP/1.0 %s\r\nContent-Type: text/plain; charset=utf-8\r\n\r\n%s\n' "$1" "$2"
      echo "$(date -u +%FT%TZ) $method $path ${1%% *}" >&2
      exit
    }

    # Keeps Redis's reply in $reply, or answers with an error.
    redis() {
      reply=$(timeout 2 redis-cli -e -h "$REDIS_HOST" "$@" 2>&1) && return
      echo "$(date -u +%FT%TZ) ERROR redis at $REDIS_HOST:" ${reply:-timed out} >&2
      answer '503 Service Unavailable' 'The guestbook is not available.'
    }

    read -r method path _ || exit
    length=0
    while IFS=$': \r' read -r header value _ && [ -n "$header" ]; do
      case $header in [Cc]ontent-[Ll]ength) length=$value ;; esac
    done

    case "$method $path" in
    'GET /api/entries')
      redis LRANGE entries 0 $((PAGE_SIZE - 1))
      answer '200 OK' "${reply:-Nobody has signed yet.}"
      ;;
    'POST /api/entries')
      entry=$(head -c "$length" | tr -d '\r\n')
      redis LPUSH entries "${entry#message=}"
      wget -q -T 5 -O /dev/null --post-data 'The guestbook has a new entry.' "$NOTIFY_URL" >/dev/null &
      answer '201 Created' 'Thank you.'
      ;;
    *) answer '404 Not Found' 'There is no such page.' ;;
    esac
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: nginx-templates
data:
  default.conf.template: |
    server {
      listen 80;
      root /usr/share/nginx/html;
      resolver ${NGINX_LOCAL_RESOLVERS} valid=2s ipv6=off;
      resolver_timeout 1s;

      location = /healthz {
        access_log off;
        return 200 "ok\n";
      }

      location /api/ {
        # With a variable, nginx looks the name up as it runs, and not only as it starts.
        set $api ${API_URL};
        proxy_pass $api;
        proxy_connect_timeout 1s;
        proxy_read_timeout 5s;
      }
    }
---
apiVersion: v1
kind: ConfigMap
metadata:
  name: site
data:
  index.html: |
    <!doctype html>
    <title>Guestbook</title>
    <h1>Guestbook</h1>
    <form method="post" action="/api/entries" enctype="text/plain">
      <input name="message" required> <button>Sign</button>
    </form>
    <iframe src="/api/entries" title="Entries"></iframe>
