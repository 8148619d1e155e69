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
  usage: ' usage mem_mb=(?<memoryMiB>\d+)( cpu_peak_m=(?<peakMillicores>\d+) thr_pct=(?<throttledPercent>\d+))?'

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
    DB_CONN_MAX_AGE_SECONDS: '\d{1,4}'
    DB_HOST: "{service}"
    DB_RECONNECT: true|false
    LABEL_FOOTER: '[\w {}.,!-]{0,80}'
    RECEIPT_CACHE_ENTRIES: '\d{1,6}'
    RECOMMENDATIONS_URL: '(http://{service}(:\d{1,5})?)?'
    REPORT_TABLE: '\w{1,40}'
    TRACE_DIR: ""
    WARMUP_SECONDS: '\d{1,3}'
  # Other values may serve customers for now, but charge the wrong money, or bring an outage back.
  correct:
    API_URL: 'http://api(\.[a-z0-9.-]+)?:\d+'
    CACHE_POLICY: (lru)?
    CURRENCY: EUR
    DB_CONN_MAX_AGE_SECONDS: '(0*[1-9]\d*)?'
    DB_HOST: 'db(\.[a-z0-9.-]+)?'
    DB_RECONNECT: (true)?
    RECEIPT_CACHE_ENTRIES: '(0*(\d|1[0-5]))?'
    RECOMMENDATIONS_URL: '(http://recommendations\S*)?'
    REPORT_TABLE: orders

# Every mix of these must be healthy, and must leave every drill's fault as it is. So none changes a request or a limit.
noise:
  authors: [team-checkout, team-fulfilment, team-platform, team-growth, release-bot]
  versionLabel: version
  drain: [touch, /tmp/draining]
  changes:
    - cause: Send traces to the local collector
      components: [web, api, worker]
      env: { OTEL_EXPORTER_OTLP_ENDPOINT: "http://localhost:4318" }
      warning: "`could not export traces` in the log of {components}: there is no collector, and no request waits for one."
    - cause: Tune the database pool
      components: [api, worker, report]
      env: { PG_POOL_SIZE: "10" }
      warning: "`setting is deprecated` in the log of {components}: the setting has no effect."
    - cause: Warm up before taking traffic
      components: [web, api]
      env: { WARMUP_SECONDS: "1" }
      warning: "`Startup probe failed` for new pods of {components}: a startup probe fails until the server listens."
    - cause: Add a crawler to the traffic mix
      components: [traffic]
      env: { CRAWLER: "on" }
      warning: "`status=404` in the log of web: a crawler asks for pages that never existed."
    - { cause: Recycle database connections sooner, components: [api, worker], env: { DB_CONN_MAX_AGE_SECONDS: "3" } }
    - { cause: Resize the receipt cache, components: [api], env: { RECEIPT_CACHE_ENTRIES: "3" } }
    - { cause: Reword the shipping label, components: [worker], env: { LABEL_FOOTER: "Enjoy order {order}" } }
    - cause: Run in production mode
      components: &node [web, api, worker, report, traffic]
      env: { NODE_ENV: production }
    - { cause: Pin the thread pool size, components: *node, env: { UV_THREADPOOL_SIZE: "4" } }
    - { cause: Tag telemetry with the environment, components: *node, env: { DEPLOY_ENV: prod-eu } }
    - { cause: Prepare the gift wrap flag, components: [web, api, worker], env: { FEATURE_GIFT_WRAP: "off" } }
    - { cause: Prepare the new checkout flow, components: [web, api], env: { CHECKOUT_V2_PERCENT: "0" } }
    - { cause: Set the default locale, components: [web, worker, report], env: { DEFAULT_LOCALE: en-GB } }
    - { cause: Use UTC everywhere, env: { TZ: UTC } }
    - { cause: Link the runbook, annotations: { runbook: "https://wiki.shop.example/runbooks" } }
    - { cause: Add the cost centre, annotations: { cost-centre: retail-online } }
    - { cause: Record the security review, annotations: { security-review: passed } }
    - { cause: Relax the liveness probe, components: [web, api], container: { livenessProbe: { timeoutSeconds: 6 } } }
    - { cause: Relax the readiness probe, components: [web, api], container: { readinessProbe: { timeoutSeconds: 4 } } }
    - { cause: Give pods longer to stop, components: [web, api, worker], pod: { terminationGracePeriodSeconds: 12 } }
  edits:
    - cause: shop-config has a new carrier
      run: patch configmap shop-config -p '{"data":{"carrier":"ups"}}'
    - { cause: the Service api has an owner label, run: label service api owner=team-checkout }
    - { cause: the Service web has an owner label, run: label service web owner=team-growth }
    - cause: allow-db lets in a backup job
      run: >-
        patch networkpolicy allow-db --type=json
        -p '[{"op":"add","path":"/spec/ingress/0/from/-","value":{"podSelector":{"matchLabels":{"app":"backup"}}}}]'
    - cause: allow-api names a canary
      run: >-
        patch networkpolicy allow-api --type=json
        -p '[{"op":"add","path":"/spec/ingress/0/from/-","value":{"podSelector":{"matchLabels":{"app":"canary"}}}}]'
    - cause: allow-api names a load test
      run: >-
        patch networkpolicy allow-api --type=json
        -p '[{"op":"add","path":"/spec/ingress/0/from/-","value":{"podSelector":{"matchLabels":{"app":"load-test"}}}}]'
    - cause: allow-web names an uptime check
      run: >-
        patch networkpolicy allow-web --type=json
        -p '[{"op":"add","path":"/spec/ingress/0/from/-","value":{"podSelector":{"matchLabels":{"app":"uptime"}}}}]'
    - cause: allow-web names an ingress controller
      run: >-
        patch networkpolicy allow-web --type=json
        -p '[{"op":"add","path":"/spec/ingress/0/from/-","value":{"podSelector":{"matchLabels":{"app":"ingress"}}}}]'
    - cause: allow-egress leaves out a retired importer
      run: >-
        patch networkpolicy allow-egress --type=merge
        -p '{"spec":{"podSelector":{"matchExpressions":[{"key":"app","operator":"NotIn","values":["importer"]}]}}}'
    - cause: allow-dns leaves out a retired importer
      run: >-
        patch networkpolicy allow-dns --type=merge
        -p '{"spec":{"podSelector":{"matchExpressions":[{"key":"app","operator":"NotIn","values":["importer"]}]}}}'

examples:
  client: web
  clientWorkload: deploy/web
  server: api
  workload: deploy/api
  container: api
  selector: app=api
  service: api
  serverPort: "8080"
  path: /health
  database: db
  databasePort: "5432"
  databasePod: db-0
  cronJob: report
  account: worker
