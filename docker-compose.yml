# Hoist, with Prometheus and Grafana, and in the profile "cluster" three nodes on PostgreSQL. See docs/deployment.md.
x-token: &token
  HOIST_TOKEN: ${HOIST_TOKEN:?put HOIST_TOKEN in .env, as docs/deployment.md shows}

x-server: &server
  build: .
  mem_limit: 2g
  # The server takes up to 20 seconds to answer the ticks in hand, and a node up to 10 more to leave.
  stop_grace_period: 40s
  cap_drop: [ALL]
  restart: unless-stopped

x-node: &node
  <<: *server
  profiles: [cluster]
  depends_on:
    postgres: {condition: service_healthy}

x-cluster: &cluster
  <<: *token
  HOIST_STORE: postgresql://hoist@postgres:5432/hoist
  HOIST_STORE_PASSWORD: ${HOIST_STORE_PASSWORD:-}
  HOIST_CLUSTER: peer1:5701,peer2:5701,peer3:5701

services:
  hoist:
    <<: *server
    environment: *token
    ports:
      - "127.0.0.1:8080:8080"
    volumes:
      - hoist-data:/data

  # A node has its second name only on the private network, so its cluster ports are only there.
  node1:
    <<: *node
    environment: {<<: *cluster, HOIST_CLUSTER_HOST: peer1}
    ports:
      - "127.0.0.1:8081:8080"
    networks:
      default: {}
      private: {aliases: [peer1]}

  node2:
    <<: *node
    environment: {<<: *cluster, HOIST_CLUSTER_HOST: peer2}
    ports:
      - "127.0.0.1:8082:8080"
    networks:
      default: {}
      private: {aliases: [peer2]}

  node3:
    <<: *node
    environment: {<<: *cluster, HOIST_CLUSTER_HOST: peer3}
    ports:
      - "127.0.0.1:8083:8080"
    networks:
      default: {}
      private: {aliases: [peer3]}

  postgres:
    image: postgres:17
    profiles: [cluster]
    environment:
      POSTGRES_USER: hoist
      # Without one the image refuses to start. Compose cannot demand it for one profile alone.
      POSTGRES_PASSWORD: ${HOIST_STORE_PASSWORD:-}
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, hoist]
      interval: 2s
      retries: 30
    volumes:
      - postgres-data:/var/lib/postgresql/data
    networks: [private]
    restart: unless-stopped

  prometheus:
    image: prom/prometheus:v3.5.0
    environment: *token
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

networks:
  private:
    internal: true

volumes:
  hoist-data:
  postgres-data:
  prometheus-data:
