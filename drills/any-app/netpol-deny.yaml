id: netpol-deny
# A policy leaves open connections alone, so the victim's pods are replaced.
release: all-at-once
involves: callers

inject:
  - |-
    patch networkpolicy {policy} --type=merge -p '{"spec":{"ingress":[{"from":[{"podSelector":{"matchLabels":{"access":"trusted-client"}}}]}]}}'
evidence:
  - run: get endpoints {service}
    shows: :\d+
  - run: describe networkpolicy {policy}
    shows: access=trusted-client
fix:
  - /drill restore networkpolicy/{policy}
mended:
  - run: get networkpolicy {policy} -o jsonpath='{.spec.ingress}'
    shows: ^\[\{
    lacks: ^\[\{"from":\[\{"podSelector":\{"matchLabels":\{"access":"trusted-client"\}\}\}\]\}\]$
    otherwise: no client may connect to {victim} yet

hints:
  - Follow a request from the synthetic customer inwards. Which connection is the first that fails?
  - The name resolves and the endpoints are there, yet no client can connect.
  - Everything is denied here unless a policy allows it. Who may reach {victim}?
debrief:
  mechanism: >-
    The policy {policy} now admits only pods labelled `access=trusted-client`, and no pod has that label. So nothing can
    connect to {victim}. Most network plugins drop the packets, and the connection times out. Some reject them. A policy
    may leave open connections alone, so the drill also restarted {victim}.
  fix: Admit the real clients again.
  trap: Probes come from the node and still pass. A time-out suggests a firewall, but a refusal does not rule one out.
  alert: |-
    # From the blackbox exporter, if it makes the same checks as the synthetic customer.
    avg_over_time(probe_success[5m]) < 0.95

says:
  - a NetworkPolicy blocks ingress
  - the policy admits only `access=trusted-client`, and no client has that label
  - the ingress rule of the netpol has the wrong pod selector
