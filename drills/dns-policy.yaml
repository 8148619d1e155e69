# yaml-language-server: $schema=drill.schema.json
id: dns-policy
title: dnsPolicy bypasses cluster DNS
topic: traffic
difficulty: hard
victims: [api]
page: errors

inject:
  - patch deploy/{victim} -p '{"spec":{"template":{"spec":{"dnsPolicy":"Default"}}}}'
evidence:
  - run: logs -l app={victim}
    shows: getaddrinfo \w+ db
  - run: exec deploy/{victim} -- cat /etc/resolv.conf
    shows: nameserver
    lacks: '{namespace}\.svc\.'
  - run: get deploy/{victim} -o jsonpath='{.spec.template.spec.dnsPolicy}'
    shows: Default
fix:
  - patch deploy/{victim} -p '{"spec":{"template":{"spec":{"dnsPolicy":"ClusterFirst"}}}}'

hints:
  - >-
    The pods look healthy, so follow a request: traffic, web, api, db. Whose log shows the first failure?
  - The name is right, and the worker resolves it. What is different about this pod?
  - Compare `/etc/resolv.conf` in the failing pod with that of another.
debrief:
  mechanism: >-
    {victim} has `dnsPolicy: Default`, which gives it the node's resolver in place of cluster DNS. That resolver has
    never heard of any Service, so `db` does not resolve.
  fix: 'Set `dnsPolicy: ClusterFirst`.'
  trap: >-
    `Default` is not the default. Outside names still resolve, and a pod with `hostNetwork` falls into the same hole
    unless it asks for `ClusterFirstWithHostNet`.
  prevention: Leave `dnsPolicy` unset, and tune resolvers with `dnsConfig`.
  alert: |-
    sum by (namespace, job) (rate(shop_http_requests_total{code=~"5.."}[5m]))
      / sum by (namespace, job) (rate(shop_http_requests_total[5m])) > 0.05

says:
  - wrong dnsPolicy
  - dnsPolicy is Default instead of ClusterFirst
  - the pod uses the node's resolver, so service names do not resolve
  - resolv.conf points at the wrong nameserver
  - the pod does not use cluster DNS
  - the dnsPolicy should be ClusterFirst
  - lookups go to an external DNS server instead of CoreDNS
  - resolv.conf lacks the cluster search domains
  - it cannot resolve db because the pod skips CoreDNS
  - the pod inherits its DNS from the host
  - the pod asks the wrong DNS server
  - with hostNetwork, the pod cannot resolve service names
  - it resolves through the node rather than through CoreDNS
  - a custom nameserver overrides the cluster resolver
