id: wrong-hostname
release: all-at-once
involves: callees

inject:
  - set env {workload} -c {container} {addressVariable}={wrongAddress}
evidence:
  - run: describe {workload}
    shows: '{addressVariable}:\s+\S*{wrongHost}'
  - run: get services
    shows: ^{addressHost}\s
    lacks: ^{wrongHost}\s
fix:
  - rollout undo {workload}
mended:
  - run: get {workload} -o jsonpath='{..env[?(@.name=="{addressVariable}")].value}'
    shows: (^|[/ ]){addressHost}([.:/ ]|$)
    otherwise: "{addressVariable} of {victim} still does not name the right Service"

hints:
  - Follow a request from the synthetic customer inwards. Which component is the first that cannot do its part?
  - Something was released. What changed between the last two revisions?
  - Compare the hosts in the variables of {victim} with `get services`.
debrief:
  mechanism: >-
    `{addressVariable}` of {victim} was changed to `{wrongAddress}`, and no Service has that name. So {victim} cannot
    find {addressHost}. {rolloutIfRunning}
  trap: It gets blamed on DNS. Look up a name that you know is right. If that works, the resolver is fine.
  alert: |-
    # From the blackbox exporter, if it makes the same checks as the synthetic customer.
    avg_over_time(probe_success[5m]) < 0.95

says:
  - wrong hostname
  - a variable names a Service that does not exist
  - the address of the upstream has a suffix that the Service does not have
