# yaml-language-server: $schema=drill.schema.json
id: false-alarm
title: Nothing is wrong
topic: lifecycle
difficulty: medium
victims: []
page: unconfirmed
noise: true

inject:
  - exec deploy/traffic -- sleep 1
evidence:
  - run: get pods
    shows: 1/1\s+Running
    lacks: Error|Pending|BackOff|Terminating
  - run: events --types=Warning
    # On a busy cluster, a harmless release can need a second try at a mount or at its endpoints.
    lacks: Warning\s+(Failed(?!Mount.*failed to sync \w+ cache|ToUpdateEndpoint)|BackOff|Evicted)
  - run: logs -l app=traffic
    shows: checkout completed
    lacks: checkout failed

hints:
  - Begin with the customer. What does the log of `traffic` show?
  - Go through the pods, their ages, the endpoints, the jobs and the events. What have you ruled out?
  - Not every report is right. You may say so.
debrief:
  mechanism: >-
    Nothing was wrong. There had been releases, as on any day, but every pod was ready and orders were being placed
    and shipped.
  fix: None. Say what you checked, and stand down.
  trap: >-
    A page makes everything look suspect, and restarting things just in case can cause the outage that was not there.
  prevention: Page on what customers experience, and review each alert that needed no action.
  alert: |-
    sum by (namespace, job) (rate(shop_http_requests_total{code=~"5.."}[5m]))
      / sum by (namespace, job) (rate(shop_http_requests_total[5m])) > 0.05

says:
  - false alarm
  - everything is healthy
  - all components are healthy
  - there is no incident
  - all checks pass and orders are flowing
  - the shop works as normal
  - no fault found
  - all the pods are fine, with no errors and no restarts
  - no customer impact, nothing to fix
  - the system is fine
  - the cluster is healthy and serving traffic
  - the shop is up and working
  - no restarts, no errors, and the endpoints are fine
