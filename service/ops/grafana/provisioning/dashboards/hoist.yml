apiVersion: 1
providers:
  - name: Hoist
    type: file
    options:
      path: /etc/grafana/dashboards
