id: netpol-dns
# A program may look a name up only once, so the victim's pods are replaced.
release: all-at-once

inject:
  - |-
    patch networkpolicy {dnsNetworkPolicy} --type=merge -p '{"spec":{"podSelector":{"matchExpressions":[{"key":"{labelKey}","operator":"NotIn","values":["{labelValue}"]}]}}}'
evidence:
  - run: get networkpolicies
    shows: ^{dnsNetworkPolicy}\s.*{labelKey} notin \({labelValue}\)
fix:
  - /drill restore networkpolicy/{dnsNetworkPolicy}
  - delete pods -l '{selector}'
mended:
  - run: get networkpolicies
    shows: ^{dnsNetworkPolicy}\s
    lacks: ^{dnsNetworkPolicy}\s.*{labelKey} notin \({labelValue}\)
    otherwise: "{victim} still may not reach DNS"

hints:
  - Follow a request from the synthetic customer inwards. Which component is the first that cannot do its part?
  - One component cannot look up any name, though its spec has not changed. Do its packets get out?
  - Everything is denied here unless a policy allows it. Whom does each policy select?
debrief:
  mechanism: >-
    The policy that allows DNS was narrowed and no longer selects {victim}. The default-deny policy now blocks its
    queries, so it cannot look up {callee}. A program may look a name up only once, so the drill also restarted {victim}.
  alert: |-
    # From the blackbox exporter, if it makes the same checks as the synthetic customer.
    avg_over_time(probe_success[5m]) < 0.95

says:
  - a network policy blocks port 53
  - the policy that allows DNS leaves this component out
  - the DNS policy has a NotIn selector that excludes its pods
