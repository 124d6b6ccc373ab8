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
