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
    shows: 'connecting to db:5432: (timeout|connect E[A-Z]+)'
  - run: get endpoints db
    shows: :5432
  - run: describe networkpolicy allow-db
    shows: app=backend
fix:
  - /drill restore networkpolicy/allow-db

hints:
  - >-
    The pods look healthy, so follow a request: traffic, web, api, db. Whose log shows the first failure?
  - The name resolves and the endpoints are there, yet one client cannot connect while another can.
  - Everything is denied here unless a policy allows it. Who may reach port 5432?
debrief:
  mechanism: >-
    The policy that guards db admits pods labelled `app=backend`, and api is labelled `app=api`. So api cannot connect,
    while the worker still can. Most network plugins drop the packets, and the connection times out. Some, such as
    kube-router in k3s, reject them, and it is refused at once.
  fix: Admit the client's real label.
  trap: >-
    Probes come from the node and still pass. A time-out suggests a firewall, but a refusal does not rule one out.
    Check whether another client can reach the same port.
  prevention: Test allowed paths as well as forbidden ones, and log denied packets if your network plugin can.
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
