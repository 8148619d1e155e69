# yaml-language-server: $schema=drill.schema.json
id: netpol-deny
title: NetworkPolicy blocks the client's connections
topic: traffic
difficulty: hard
needs: [netpol]
victims: [db]
involves: [api]
page: errors

inject:
  - |-
    patch networkpolicy allow-db --type=json -p '[{"op":"replace","path":"/spec/ingress/0/from/0/podSelector/matchLabels/app","value":"backend"}]'
evidence:
  - run: logs -l app=api
    shows: "connecting to db:5432: timeout"
  - run: get endpoints db
    shows: :5432
  - run: describe networkpolicy allow-db
    shows: app=backend
fix:
  - /drill restore networkpolicy/allow-db

hints:
  - >-
    The pods look healthy, so follow a request: traffic, web, api, db. Whose log shows the first failure?
  - The name resolves and the endpoints are there, yet one client times out while another gets through.
  - Everything is denied here unless a policy allows it. Who may reach port 5432?
debrief:
  mechanism: >-
    The policy that guards db admits pods labelled `app=backend`, and api is labelled `app=api`. Its packets are
    dropped, so its connections time out while the worker's still work.
  fix: Admit the client's real label.
  trap: >-
    Probes come from the node and still pass. A refusal means that nothing listens; a time-out points to something
    that drops packets.
  prevention: Test allowed paths as well as forbidden ones, and log drops if your network plugin can.
  alert: |-
    sum by (namespace, job) (rate(shop_http_requests_total{code=~"5.."}[5m]))
      / sum by (namespace, job) (rate(shop_http_requests_total[5m])) > 0.05

says:
  - a network policy blocks traffic to the database
  - a netpol denies api to db
  - the allow-db policy was deleted
  - ingress to the database is blocked
  - connections time out because a NetworkPolicy drops them
  - the policy does not allow port 5432
  - default deny with no rule that lets the api in
  - the NetworkPolicy selects the wrong labels, so the client is shut out
  - DNS and endpoints are fine but packets to the database are dropped
  - the api is not allowed to talk to postgres
  - allow-db admits app=backend, but the api is labelled app=api
  - the NetworkPolicy for the database is wrong
  - a firewall drops traffic between the api and the database
  - the database is up, but a policy denies the traffic
