# yaml-language-server: $schema=drill.schema.json
id: job-failure
title: Job fails up to its backoff limit
topic: crashes
difficulty: medium
victims: [report]
page: unconfirmed

inject:
  - set env cronjob/report REPORT_TABLE=orders_v2
  - create job report-rerun --from=cronjob/report
evidence:
  - run: get jobs
    shows: 0/1
  - run: events
    shows: BackoffLimitExceeded
  - run: logs -l app={victim}
    shows: relation \S+orders_v2\S+ does not exist
fix:
  - set env cronjob/report REPORT_TABLE=orders
  - create job report-retry --from=cronjob/report
mended:
  - run: get cronjob/report -o jsonpath='{..env[?(@.name=="REPORT_TABLE")].value}'
    shows: ^orders$
    otherwise: the next report would fail in the same way

hints:
  - Customers are fine. Does everything in the shop serve customers?
  - Some pods ended in `Error` and were not restarted. What owns them?
  - Describe the Job, and read the logs of its pods.
debrief:
  mechanism: >-
    The report was pointed at a table that does not exist. Each of its pods fails, and after `backoffLimit` retries
    the Job gives up with `BackoffLimitExceeded`.
  fix: >-
    Correct the CronJob, then run it again with `create job --from`. A Job's own template cannot be changed.
  trap: >-
    No customer notices, and the CronJob looks healthy because it keeps scheduling. The failed pods and their logs go
    when the history limit is reached.
  prevention: Alert on the time since the last success, which also catches a job that never starts.
  alert: |-
    # A CronJob that has never succeeded has no time of its last success.
    kube_job_failed{condition="true"} == 1
      or time() - (kube_cronjob_status_last_successful_time or kube_cronjob_created) > 3600

says:
  - BackoffLimitExceeded
  - the CronJob keeps failing
  - the Job's pods exit with an error until it runs out of retries
  - the report job crashes on every run
  - the scheduled batch job is broken
  - the job failed and Kubernetes gave up retrying
  - the report script exits 1 on each attempt
  - a bad query makes the cron job fail
  - the report queries a table that does not exist
  - the variable `REPORT_TABLE` names the wrong table
  - relation `orders_v2` does not exist
  - the job used up all its attempts
  - the job never succeeds
  - the report job keeps crashing
