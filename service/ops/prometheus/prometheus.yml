global:
  scrape_interval: 5s
  evaluation_interval: 15s

rule_files:
  - alerts.yml

scrape_configs:
  - job_name: hoist
    authorization:
      credentials_file: /tmp/hoist-token
    static_configs:
      - targets: ["hoist:8080"]
    # These names exist only while the cluster profile runs.
    dns_sd_configs:
      - {names: [node1, node2, node3], type: A, port: 8080, refresh_interval: 10s}
    relabel_configs:
      - {source_labels: [__meta_dns_name], regex: (.+), target_label: instance}
