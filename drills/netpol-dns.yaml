# yaml-language-server: $schema=drill.schema.json
id: netpol-dns
title: NetworkPolicy blocks DNS
topic: traffic
difficulty: hard
needs: [netpol]
victims: [api]
page: errors

inject:
  - |-
    patch networkpolicy allow-dns --type=merge -p '{"spec":{"podSelector":{"matchExpressions":[{"key":"app","operator":"In","values":["web","worker","report","traffic","db"]}]}}}'
evidence:
  - run: logs -l app={victim}
    shows: EAI_AGAIN db
  - run: get networkpolicies
    shows: allow-dns\s+app in
fix:
  - /drill restore networkpolicy/allow-dns

hints:
  - >-
    The pods look healthy, so follow a request: traffic, web, api, db. Whose log shows the first failure?
  - Lookups from one component get no answer, though its `resolv.conf` is like the others'. Do its packets get out?
  - Everything is denied here unless a policy allows it. Whom does each policy select?
debrief:
  mechanism: >-
    The policy that allows DNS was narrowed and no longer selects {victim}. The default-deny policy now blocks its
    queries, so lookups get no answer and fail with `EAI_AGAIN`.
  fix: Let the DNS policy select every pod again.
  trap: A blocked packet leaves no event. Open connections keep working, so the failure can come long after the change.
  prevention: Ship a DNS allowance for all pods, over UDP and TCP, with every default-deny policy.
  alert: |-
    sum by (namespace, job) (rate(shop_http_requests_total{code=~"5.."}[5m]))
      / sum by (namespace, job) (rate(shop_http_requests_total[5m])) > 0.05

says:
  - a network policy blocks port 53
  - egress to DNS is denied
  - the allow-dns policy was deleted
  - allow-dns no longer selects the api
  - DNS lookups time out because a NetworkPolicy drops them
  - the egress policy has no rule for UDP 53
  - the pods cannot reach CoreDNS because of a netpol
  - default deny with no exception for DNS
  - DNS traffic is blocked
  - the policy does not allow egress to kube-dns, so the api cannot resolve db
  - outbound UDP to the resolver is filtered
  - the NetworkPolicy for DNS is wrong
  - a network policy blocks access to CoreDNS
  - CoreDNS is fine, but a network policy keeps us from reaching it
