id: dns-policy
release: all-at-once

inject:
  - patch {workload} -p '{"spec":{"template":{"spec":{"dnsPolicy":"Default"}}}}'
evidence:
  - run: get {workload} -o jsonpath='{.spec.template.spec.dnsPolicy}'
    shows: ^Default
fix:
  - rollout undo {workload}
mended:
  - run: get {workload} -o jsonpath='{.spec.template.spec.dnsPolicy}'
    shows: ^ClusterFirst
    otherwise: "{victim} still does not use cluster DNS"

hints:
  - Follow a request from the synthetic customer inwards. Which component is the first that cannot do its part?
  - One component cannot look up a name that is right. What is different about its pods?
  - Read the YAML of {victim}. Which resolver does it ask for?
debrief:
  mechanism: >-
    {victim} has `dnsPolicy: Default`, which gives it the node's resolver in place of cluster DNS. That resolver knows
    no Service, so {victim} cannot look up {callee}. {rolloutIfRunning}
  alert: |-
    # From the blackbox exporter, if it makes the same checks as the synthetic customer.
    avg_over_time(probe_success[5m]) < 0.95

says:
  - wrong dnsPolicy
  - it cannot resolve Services because the pod skips CoreDNS
  - the dnsPolicy was changed to Default
