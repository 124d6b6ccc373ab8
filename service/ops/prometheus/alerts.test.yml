# promtool test rules alerts.test.yml: each alert is silent while all is well, and fires once it is not.
rule_files: [alerts.yml]

tests:
  - interval: 1m
    input_series:
      - series: up{job="hoist", instance="a"}
        values: 1x20 0x20
    alert_rule_test:
      - {eval_time: 20m, alertname: HoistDown}
      - eval_time: 40m
        alertname: HoistDown
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, job: hoist}
            exp_annotations:
              summary: Hoist does not answer, or refuses Prometheus's token.

  # Node 1 lives, node 2 dies for good, node 3 is back after ten minutes, and node 4 restarts at once.
  - interval: 30s
    input_series:
      - series: up{job="hoist", instance="node1"}
        values: 1x3000
      - series: up{job="hoist", instance="node2"}
        values: 1x40 0 stale
      - series: up{job="hoist", instance="node3"}
        values: 1x40 stale _x19 1x3000
      - series: up{job="hoist", instance="node4"}
        values: 1x45 stale 1x3000
    alert_rule_test:
      - {eval_time: 20m, alertname: HoistNodeMissing}
      - {eval_time: 23m, alertname: HoistDown}
      - eval_time: 23m
        alertname: HoistNodeMissing
        exp_alerts:
          - &node2
            exp_labels: {severity: critical, instance: node2, job: hoist}
            exp_annotations: &missing
              summary: This server was a target within the last day, and Prometheus no longer finds it.
          - exp_labels: {severity: critical, instance: node3, job: hoist}
            exp_annotations: *missing
      - {eval_time: 23h, alertname: HoistNodeMissing, exp_alerts: [*node2]}
      - {eval_time: 25h, alertname: HoistNodeMissing}

  # One node leaves for two minutes, as in an upgrade, and later for good.
  - interval: 1m
    input_series:
      - series: hoist_cluster_nodes{job="hoist", instance="a"}
        values: 1 3x9 2 2 3x9 2x20
    alert_rule_test:
      - {eval_time: 12m, alertname: HoistClusterShrunk}
      - eval_time: 40m
        alertname: HoistClusterShrunk
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, job: hoist}
            exp_annotations:
              summary: This node sees fewer nodes than within the last day. One is dead, or the network is split.

  - interval: 1m
    input_series:
      - series: hoist_errors_total{job="hoist", instance="a", code="store_failed"}
        values: 0x20 1+1x20
    alert_rule_test:
      - {eval_time: 20m, alertname: HoistStoreFailing}
      - eval_time: 40m
        alertname: HoistStoreFailing
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, job: hoist, code: store_failed}
            exp_annotations:
              summary: The store cannot be written or read. Check the disk.

  - interval: 1m
    input_series:
      - series: hoist_errors_total{job="hoist", instance="a", code="internal"}
        values: 0x20 1+1x20
    alert_rule_test:
      - {eval_time: 20m, alertname: HoistInternalErrors}
      - eval_time: 40m
        alertname: HoistInternalErrors
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, job: hoist, code: internal}
            exp_annotations:
              summary: Hoist met a fault of its own. Its log has the details.

  - interval: 1m
    input_series:
      - series: hoist_errors_total{job="hoist", instance="a", code="limit_exceeded"}
        values: 0x20 1+1x20
    alert_rule_test:
      - {eval_time: 20m, alertname: HoistAtALimit}
      - eval_time: 40m
        alertname: HoistAtALimit
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, job: hoist, code: limit_exceeded}
            exp_annotations:
              summary: Clients keep meeting a limit. The message that they get names it.

  - interval: 1m
    input_series:
      - series: hoist_step_duration_seconds_bucket{job="hoist", instance="a", model="m", le="1.0"}
        values: 0+100x20 2090+90x20
      - series: hoist_step_duration_seconds_bucket{job="hoist", instance="a", model="m", le="2.5"}
        values: 0+100x41
      - series: hoist_step_duration_seconds_bucket{job="hoist", instance="a", model="m", le="+Inf"}
        values: 0+100x41
    alert_rule_test:
      - {eval_time: 20m, alertname: HoistSlowSteps}
      - eval_time: 40m
        alertname: HoistSlowSteps
        exp_alerts:
          - exp_labels: {severity: warning, instance: a, model: m}
            exp_annotations:
              summary: More than 1% of this model's steps take over a second.

  - interval: 1m
    input_series:
      - series: hoist_commit_duration_seconds_bucket{job="hoist", instance="a", le="0.25"}
        values: 0+100x20 2090+90x20
      - series: hoist_commit_duration_seconds_bucket{job="hoist", instance="a", le="0.5"}
        values: 0+100x41
      - series: hoist_commit_duration_seconds_bucket{job="hoist", instance="a", le="+Inf"}
        values: 0+100x41
    alert_rule_test:
      - {eval_time: 20m, alertname: HoistSlowCommits}
      - eval_time: 40m
        alertname: HoistSlowCommits
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: More than 1% of commits take over 250 ms, and replies wait for them.

  - interval: 1m
    input_series:
      - series: jvm_memory_used_bytes{job="hoist", instance="a", area="heap", id="old"}
        values: 8.5x20 9.5x20
      - series: jvm_memory_max_bytes{job="hoist", instance="a", area="heap", id="old"}
        values: 10x41
      - series: jvm_memory_max_bytes{job="hoist", instance="a", area="heap", id="eden"}
        values: -1+0x41
    alert_rule_test:
      - {eval_time: 20m, alertname: HoistHeapNearlyFull}
      - eval_time: 40m
        alertname: HoistHeapNearlyFull
        exp_alerts:
          - exp_labels: {severity: warning, instance: a}
            exp_annotations:
              summary: The heap stays over 90% full.

  - interval: 1m
    input_series:
      - series: hoist_errors_total{job="hoist", instance="a", code="unavailable"}
        values: 0x5 50x14 60+10x20
    alert_rule_test:
      - {eval_time: 12m, alertname: HoistUnavailable}
      - eval_time: 40m
        alertname: HoistUnavailable
        exp_alerts:
          - exp_labels: {severity: critical, instance: a, job: hoist, code: unavailable}
            exp_annotations:
              summary: Requests keep getting unavailable, as when the nodes cannot reach each other.
