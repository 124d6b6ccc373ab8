# Hoist, with Prometheus and Grafana. docs/deployment.md says how to start it.
services:
  hoist:
    build: .
    environment:
      HOIST_TOKEN: ${HOIST_TOKEN:?put HOIST_TOKEN in .env, as docs/deployment.md shows}
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - hoist-data:/data
    mem_limit: 2g
    # The server takes up to 20 seconds to answer the ticks in hand.
    stop_grace_period: 30s
    cap_drop: [ALL]
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    environment:
      HOIST_TOKEN: ${HOIST_TOKEN:?put HOIST_TOKEN in .env, as docs/deployment.md shows}
    # Prometheus reads a credential from a file, and not from its environment.
    entrypoint:
      - /bin/sh
      - -c
      - >-
        printf %s "$$HOIST_TOKEN" > /tmp/hoist-token &&
        exec prometheus --config.file=/etc/prometheus/prometheus.yml --storage.tsdb.path=/prometheus
    ports:
      - "127.0.0.1:9090:9090"
    volumes:
      - ./service/ops/prometheus:/etc/prometheus:ro
      - prometheus-data:/prometheus
    cap_drop: [ALL]
    restart: unless-stopped

  grafana:
    image: grafana/grafana:12.1.0
    # It has no accounts, and so no default password. Whoever reaches the port may look, and change nothing.
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/dashboards/hoist.json
    ports:
      - "127.0.0.1:3000:3000"
    volumes:
      - ./service/ops/grafana/provisioning:/etc/grafana/provisioning:ro
      - ./service/ops/grafana/dashboards:/etc/grafana/dashboards:ro
    cap_drop: [ALL]
    restart: unless-stopped

volumes:
  hoist-data:
  prometheus-data:
