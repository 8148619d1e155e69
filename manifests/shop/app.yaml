# The built-in practice app. Every other YAML file in this folder is one of its manifests.
name: shop
title: the shop
overview: traffic → web → api → db. worker and report also use db

# A component is named as its workload is, and its pods have the label app=NAME.
# Clients start after their servers, so that a healthy shop's logs hold no errors.
components:
  web:
    aliases: [front end, store front, website, ui]
    calls: [api]
    startOrder: 1
  api:
    aliases: [back end, api server container|pod|deployment]
    calls: [db]
    startOrder: 1
  worker:
    aliases: [fulfiller]
    calls: [db]
    startOrder: 2
  db:
    aliases:
      - data base
      - postgres
      - postgresql
      - pg
      - psql
      - pgsql
      - ~from|to|by db|database|postgres
      - ~db|database|postgres call|query|traffic
    startOrder: 1
  report:
    aliases: [cron job, cron, reporting job|cronjob]
    isCommonWord: true
    calls: [db]
    startOrder: 2
  traffic:
    aliases: [traffic pod|generator|deployment|component|gen, load generator|gen, synthetic customer]
    isCommonWord: true
    calls: [web]
    startOrder: 2

customer:
  component: traffic
  request: checkout
  followUp: delivery
  slowMs: 500
  problems:
    errors: checkouts are failing
    slow: checkouts are slow
    backlog: orders are not being shipped
    unknown: orders are not flowing steadily

# The log lines that graphs are drawn from. The database logs none of them.
logFigures:
  request: ' (GET|POST) \S+ status=\d+ duration_ms=(?<milliseconds>\d+)| order shipped | batch failed '
  failure: '^\S+ ERROR '
  usage: ' usage mem_mb=(?<memoryMiB>\d+)( cpu_m=(?<millicores>\d+) thr_pct=(?<throttledPercent>\d+))?'

# What customers see, never why. Many faults share each page.
pages:
  errors:
    title: Checkout is failing
    text: Customers get errors when they try to place an order.
  slow:
    title: Checkout is slow
    text: Orders go through, but customers wait far longer than usual.
  backlog:
    title: Orders are not shipping
    text: Checkout works, but nothing that customers order is being sent out.
  blip:
    title: Checkout failed for a moment
    text: Some customers got errors just now. It is working again; find out what happened.
  unconfirmed:
    title: Unconfirmed report about the shop
    text: Someone thinks that something is off, though customers can order. Find the fault, or declare a false alarm.

code: { configMap: shop-code, folder: dist/shop }
passwordSecrets: [postgres, db-credentials]
data: { claim: data-db-0, pod: db-0 }
blockedConnection: { from: traffic, to: db, port: 5432 }

# No value here can name a host outside the sandbox.
fixes:
  image: node
  volumeMounts: [spool]
  settings:
    API_URL: 'http://{service}(:\d{1,5})?'
    CACHE_POLICY: lru|keep-all
    CURRENCY: "[A-Za-z]{3}"
    DB_HOST: "{service}"
    DB_RECONNECT: true|false
    LABEL_FOOTER: '[\w {}.,!-]{0,80}'
    RECOMMENDATIONS_URL: '(http://{service}(:\d{1,5})?)?'
    REPORT_TABLE: '\w{1,40}'
    TRACE_DIR: ""
    WARMUP_SECONDS: '\d{1,3}'

examples:
  client: web
  server: api
  serverPort: "8080"
  database: db
  databasePort: "5432"
  databasePod: db-0
  cronJob: report
  account: worker
