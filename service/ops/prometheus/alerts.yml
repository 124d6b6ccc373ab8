groups:
  - name: hoist
    rules:
      - alert: HoistDown
        expr: up{job="hoist"} == 0
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: Hoist does not answer, or refuses Prometheus's token.

      # A dead node's name no longer resolves, so its "up" does not fall to 0: it ends.
      - alert: HoistNodeMissing
        expr: max_over_time(up{job="hoist"}[1d]) unless up{job="hoist"}
        for: 1m
        labels: {severity: critical}
        annotations:
          summary: This server was a target within the last day, and Prometheus no longer finds it.

      - alert: HoistClusterShrunk
        expr: hoist_cluster_nodes{job="hoist"} < max_over_time(hoist_cluster_nodes{job="hoist"}[1d])
        for: 5m
        labels: {severity: warning}
        annotations:
          summary: This node sees fewer nodes than within the last day. One is dead, or the network is split.

      - alert: HoistStoreFailing
        expr: increase(hoist_errors_total{job="hoist", code="store_failed"}[5m]) > 0
        labels: {severity: critical}
        annotations:
          summary: The store cannot be written or read. Check the disk.

      - alert: HoistInternalErrors
        expr: increase(hoist_errors_total{job="hoist", code="internal"}[5m]) > 0
        labels: {severity: warning}
        annotations:
          summary: Hoist met a fault of its own. Its log has the details.

      - alert: HoistAtALimit
        expr: rate(hoist_errors_total{job="hoist", code="limit_exceeded"}[5m]) > 0
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: Clients keep meeting a limit. The message that they get names it.

      - alert: HoistSlowSteps
        expr: >-
          histogram_quantile(0.99, sum by (instance, model, le) (rate(hoist_step_duration_seconds_bucket{job="hoist"}[5m])))
          > 1
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than 1% of this model's steps take over a second.

      - alert: HoistSlowCommits
        expr: >-
          histogram_quantile(0.99, sum by (instance, le) (rate(hoist_commit_duration_seconds_bucket{job="hoist"}[5m])))
          > 0.25
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: More than 1% of commits take over 250 ms, and replies wait for them.

      - alert: HoistUnavailable
        expr: increase(hoist_errors_total{job="hoist", code="unavailable"}[2m]) > 0
        for: 5m
        labels: {severity: critical}
        annotations:
          summary: Requests keep getting unavailable, as when the nodes cannot reach each other.

      # A pool with no maximum of its own reports -1.
      - alert: HoistHeapNearlyFull
        expr: >-
          sum by (instance) (jvm_memory_used_bytes{job="hoist", area="heap"})
          / sum by (instance) (jvm_memory_max_bytes{job="hoist", area="heap"} > 0) > 0.9
        for: 10m
        labels: {severity: warning}
        annotations:
          summary: The heap stays over 90% full.
