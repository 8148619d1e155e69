# yaml-language-server: $schema=drill.schema.json
id: db-stale-pool
title: No reconnect after a database restart
topic: data
difficulty: hard
victims: [api]
involves: [db]
page: errors

inject:
  - set env deploy/{victim} DB_CONN_MAX_AGE_SECONDS=0
  - rollout status deploy/{victim} --timeout=90s
  - exec deploy/traffic -- sleep 4
  - delete pod db-0
evidence:
  - run: get pods -l app=db
    shows: 1/1\s+Running
  - run: logs -l app={victim}
    shows: not queryable
fix:
  - set env deploy/{victim} DB_CONN_MAX_AGE_SECONDS=4
mended:
  - run: set env deploy/{victim} --list
    lacks: ^(DB_CONN_MAX_AGE_SECONDS=0+|DB_RECONNECT=false)$
    otherwise: the next restart of the database would cut off {victim} again

hints:
  - >-
    The pods look healthy, so follow a request: traffic, web, api, db. Whose log shows the first failure?
  - The database is healthy now, and the worker uses it. How old is its pod?
  - Read back in api's log to the first error. Has it tried to connect since?
debrief:
  mechanism: >-
    The database restarted, which closed every connection. The worker opened a new one. A release had set
    `DB_CONN_MAX_AGE_SECONDS=0` on {victim}, which means that it never replaces a connection. So it keeps sending
    queries down a dead one while its probes pass. The first errors came from the release itself: the strategy
    `Recreate` stops every old pod before it starts a new one.
  fix: Restart {victim} to end the outage. Set a maximum age for connections, so that it does not happen again.
  trap: >-
    The errors name the database, which is fine. A restart cures it so neatly that the cause is rarely found.
  prevention: Use a pool that replaces broken connections, and restart the database on purpose in testing.
  alert: |-
    sum by (namespace, job) (rate(shop_http_requests_total{code=~"5.."}[5m]))
      / sum by (namespace, job) (rate(shop_http_requests_total[5m])) > 0.05

says:
  - stale connection pool
  - the database restarted and the app never reconnected
  - it holds on to dead database connections
  - the setting `DB_CONN_MAX_AGE_SECONDS` is 0
  - with no maximum age, a dead connection is kept for ever
  - the client has a connection error and is not `queryable`
  - the pool does not recover after postgres was restarted
  - the database is healthy again but the app still uses its broken connections
  - no reconnect logic
  - after a database failover it keeps its connection, and fails until it is restarted
  - the client lost its connection and does not retry
  - broken sockets in the pool since the database bounced
  - the database came back but the app needs a restart to connect again
  - it connects once at boot and never again, and the database was bounced
  - it is still failing after the database restart although the database is fine
  - the connections were closed by a database restart and never re-established
