# For `promtool test rules`. monitoring.test.ts puts the shipped rules beside it.
rule_files: [rules.json]
tests:
  - name: a restart and a short outage raise nothing
    interval: 1m
    input_series:
      - { series: 'up{job="kubedrill"}', values: 1x10 0x5 1x45 }
      - { series: kubedrill_slack_connected, values: 1x20 0x5 1x35 }
      - { series: kubedrill_sandboxes_out_of_use, values: 0x20 1x10 0x30 }
      - { series: 'kubedrill_rounds_total{outcome="void"}', values: 0x10 1x10 2x40 }
      - { series: 'kubedrill_rounds_total{outcome="solved"}', values: 0+1x60 }
      - { series: 'kubedrill_command_duration_seconds_bucket{le="3"}', values: 0+9x60 }
      - { series: 'kubedrill_command_duration_seconds_bucket{le="10"}', values: 0+10x60 }
      - { series: 'kubedrill_command_duration_seconds_bucket{le="+Inf"}', values: 0+10x60 }
      - { series: 'kube_cronjob_created{namespace="kubedrill", cronjob="kubedrill-reaper"}', values: 0x60 }
      - series: kube_cronjob_status_last_successful_time{namespace="kubedrill", cronjob="kubedrill-reaper"}
        values: 0+60x60
    promql_expr_test:
      - { expr: 'count_over_time(ALERTS{alertstate="firing"}[1h])', eval_time: 1h, exp_samples: [] }

  - name: the bot stops answering, and then its pod is gone
    interval: 1m
    input_series:
      - { series: 'up{job="kubedrill"}', values: 1x4 0x15 stale }
    promql_expr_test:
      - { expr: &firing 'count by (alertname) (ALERTS{alertstate="firing", severity="warning"})', eval_time: 14m }
      - { expr: *firing, eval_time: 15m, exp_samples: [{ labels: '{alertname="KubedrillDown"}', value: 1 }] }
      - { expr: *firing, eval_time: 40m, exp_samples: [{ labels: '{alertname="KubedrillDown"}', value: 1 }] }

  - name: Slack is lost
    interval: 1m
    input_series:
      - &up { series: 'up{job="kubedrill"}', values: 1x60 }
      - { series: kubedrill_slack_connected, values: 1x4 0x55 }
    promql_expr_test:
      - { expr: *firing, eval_time: 14m }
      - {
          expr: *firing,
          eval_time: 15m,
          exp_samples: [{ labels: '{alertname="KubedrillSlackDisconnected"}', value: 1 }],
        }

  - name: resets keep failing
    interval: 1m
    input_series:
      - *up
      - { series: kubedrill_sandboxes_out_of_use, values: 0x4 1x55 }
    promql_expr_test:
      - { expr: *firing, eval_time: 19m }
      - { expr: *firing, eval_time: 20m, exp_samples: [{ labels: '{alertname="KubedrillSandboxOutOfUse"}', value: 1 }] }

  - name: three rounds are void, with a restart among them
    interval: 1m
    input_series:
      - *up
      - { series: 'kubedrill_rounds_total{outcome="void"}', values: 0x9 1x9 2x9 0x9 1x20 }
    promql_expr_test:
      - { expr: *firing, eval_time: 39m }
      - { expr: *firing, eval_time: 40m, exp_samples: [{ labels: '{alertname="KubedrillRoundsVoid"}', value: 1 }] }

  - name: most commands are slow
    interval: 1m
    input_series:
      - *up
      - { series: 'kubedrill_command_duration_seconds_bucket{le="3"}', values: 0+4x60 }
      - { series: 'kubedrill_command_duration_seconds_bucket{le="10"}', values: 0+10x60 }
      - { series: 'kubedrill_command_duration_seconds_bucket{le="+Inf"}', values: 0+10x60 }
    promql_expr_test:
      - { expr: *firing, eval_time: 15m }
      - { expr: *firing, eval_time: 16m, exp_samples: [{ labels: '{alertname="KubedrillCommandsSlow"}', value: 1 }] }

  - name: the reaper has never succeeded
    interval: 1m
    input_series:
      - *up
      - &created { series: 'kube_cronjob_created{namespace="kubedrill", cronjob="kubedrill-reaper"}', values: 0x60 }
    promql_expr_test:
      - { expr: *firing, eval_time: 30m }
      - { expr: *firing, eval_time: 31m, exp_samples: [{ labels: '{alertname="KubedrillReaperFailing"}', value: 1 }] }

  - name: the reaper stops succeeding
    interval: 1m
    input_series:
      - *up
      - *created
      - series: kube_cronjob_status_last_successful_time{namespace="kubedrill", cronjob="kubedrill-reaper"}
        values: 0+60x10 600x50
    promql_expr_test:
      - { expr: *firing, eval_time: 40m }
      - { expr: *firing, eval_time: 41m, exp_samples: [{ labels: '{alertname="KubedrillReaperFailing"}', value: 1 }] }
