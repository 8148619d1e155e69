id: false-alarm
page: unconfirmed

inject:
  - sleep 1
evidence:
  - run: get pods
    shows: \s(\d+)/\1\s+Running
    lacks: Error|Pending|BackOff|Terminating
  - run: events --types=Warning
    # On a busy cluster, a harmless release can need a second try at a mount or at its endpoints.
    lacks: Warning\s+(Failed(?!Mount.*failed to sync \w+ cache|ToUpdateEndpoint)|BackOff|Evicted)
  - run: logs -l app=synthetic-customer
    shows: visit completed
    lacks: visit failed

hints:
  - Begin with the customer. What does the log of `synthetic-customer` show?
  - Go through the pods, their ages, the endpoints and the events. What have you ruled out?
  - Not every report is right. You may say so.
debrief:
  mechanism: Nothing was wrong. Every pod was ready, and every check of the synthetic customer passed.
  alert: |-
    # From the blackbox exporter, if it makes the same checks as the synthetic customer.
    avg_over_time(probe_success[5m]) < 0.95

says:
  - false alarm
  - all checks pass and customers are served
  - the app works as normal
