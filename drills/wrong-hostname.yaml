# yaml-language-server: $schema=drill.schema.json
id: wrong-hostname
title: Upstream host name is wrong
topic: traffic
difficulty: easy
victims: [web]
involves: [api]
page: errors

inject:
  - set env deploy/web API_URL=http://orders-api:8080
evidence:
  - run: logs -l app={victim}
    shows: getaddrinfo \w+ orders-api
  - run: get services
    shows: ^api\s
    lacks: orders-api
fix:
  - set env deploy/web API_URL=http://api:8080

hints:
  - >-
    The pods look healthy, so follow a request: traffic, web, api, db. Whose log shows the first failure?
  - A lookup fails. Is it every name, or only one?
  - Compare the host in web's settings with `get services`.
debrief:
  mechanism: >-
    web was told to find its upstream at `orders-api`, and no Service has that name. Cluster DNS passes the unknown
    name on to the resolver outside. If that answers "no such name", Node reports `ENOTFOUND`. If it fails or does not
    answer, Node reports `EAI_AGAIN`.
  fix: Use the Service's real name.
  trap: >-
    It gets blamed on DNS, above all when the error is `EAI_AGAIN`. Look up a name that you know is right. If that
    works, the resolver is fine.
  prevention: Generate addresses from the Service's definition, and keep the old name during a rename.
  alert: |-
    sum by (namespace, job) (rate(shop_http_requests_total{code=~"5.."}[5m]))
      / sum by (namespace, job) (rate(shop_http_requests_total[5m])) > 0.05

says:
  - wrong hostname
  - API_URL points at a host that does not exist
  - typo in the api host name
  - it calls the api by the wrong service name
  - ENOTFOUND because the upstream name is misspelled
  - the backend URL is misconfigured
  - the env var holds a bad address for the upstream
  - only that one name does not resolve, and DNS is fine
  - the DNS name in the config is wrong, so the lookup gives NXDOMAIN
  - web is configured to talk to a service that does not exist
  - web calls `orders-api`, and there is no such service
  - getaddrinfo ENOTFOUND `orders-api`
  - web has the wrong URL for the api
  - DNS works, but it asks for a name that does not exist
