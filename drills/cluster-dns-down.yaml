# yaml-language-server: $schema=drill.schema.json
id: cluster-dns-down
title: Cluster DNS is down
topic: traffic
difficulty: hard
needs: [rec]
victims: []
page: errors

inject: []
evidence:
  - run: logs -l app=traffic
    shows: EAI_AGAIN web
  - run: logs -l app=worker
    shows: EAI_AGAIN db
  - run: get networkpolicies
    # The second selector is one of the shop's harmless edits.
    shows: allow-dns\s+(<none>|app notin \(importer\))

hints:
  - >-
    The pods look healthy, so follow a request: traffic, web, api, db. Whose log shows the first failure?
  - How many components fail to resolve a name? Did anything in this namespace change?
  - The policies and `resolv.conf` are as they should be. What do all lookups depend on?
debrief:
  mechanism: >-
    Cluster DNS had no running pod. Every lookup from every pod failed with `EAI_AGAIN`, although nothing in this
    namespace had changed and all its pods were ready.
  fix: 'Bring the DNS pods back: `kubectl -n kube-system get deploy coredns` is the place to start.'
  trap: >-
    Every team is paged for its own service at once. When unrelated things fail together, look at what they share.
  prevention: >-
    Run several DNS replicas on different nodes with a PodDisruptionBudget, and consider a cache on each node.
  alert: |-
    absent(up{job=~"coredns|kube-dns"} == 1)

says:
  - CoreDNS is down
  - CoreDNS was scaled to zero
  - kube-dns has no running pods
  - cluster-wide DNS outage
  - nothing resolves for anyone because the DNS server is gone
  - the kube-dns Service has no endpoints
  - the CoreDNS pods crashed
  - DNS is broken for the whole cluster
  - someone deleted the DNS deployment
  - nobody answers DNS queries anywhere in the cluster
  - cluster DNS is out, so nobody can resolve anything
  - CoreDNS is failing
  - the CoreDNS pods are Pending, and none is ready
  - CoreDNS is missing
