# Kafka, each role as a service of its own, a simulated feed, Prometheus and Grafana.
# Nothing here asks for a password, so every port is published on loopback only.
# docs/operator/deployment.md says what to change for real use.

x-sensor-select: &sensor-select
  build: .
  restart: unless-stopped
  mem_limit: 1g
  environment:
    JAVA_OPTS: ${JAVA_OPTS:-}
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  stop_grace_period: 30s
  depends_on:
    kafka: {condition: service_healthy}

x-timing: &timing
  interval: 10s
  timeout: 10s
  retries: 6
  start_period: 90s

x-role: &role
  <<: *sensor-select
  healthcheck:
    <<: *timing
    test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:8080/health/ready"]

services:
  kafka:
    image: apache/kafka:4.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:9092:9092"]
    volumes: ["kafka:/var/lib/kafka/data"]
    # The image drops all its defaults once one variable is set, so this list is complete.
    environment:
      KAFKA_NODE_ID: "1"
      KAFKA_PROCESS_ROLES: broker,controller
      KAFKA_LISTENERS: INSIDE://:19092,OUTSIDE://:9092,CONTROLLER://:9093
      KAFKA_ADVERTISED_LISTENERS: INSIDE://kafka:19092,OUTSIDE://127.0.0.1:9092
      KAFKA_LISTENER_SECURITY_PROTOCOL_MAP: INSIDE:PLAINTEXT,OUTSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT
      KAFKA_INTER_BROKER_LISTENER_NAME: INSIDE
      KAFKA_CONTROLLER_LISTENER_NAMES: CONTROLLER
      KAFKA_CONTROLLER_QUORUM_VOTERS: 1@kafka:9093
      KAFKA_LOG_DIRS: /var/lib/kafka/data
      KAFKA_AUTO_CREATE_TOPICS_ENABLE: "false"
      # There is no other replica, so every write is flushed before it is acknowledged.
      KAFKA_LOG_FLUSH_INTERVAL_MESSAGES: "1"
      # Ingest limits the broker's disk by freeing whole segments, so they are small and are removed promptly.
      KAFKA_LOG_SEGMENT_BYTES: "33554432"
      KAFKA_LOG_RETENTION_CHECK_INTERVAL_MS: "10000"
      KAFKA_LOG_SEGMENT_DELETE_DELAY_MS: "5000"
      KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS: "0"
      KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR: "1"
      KAFKA_TRANSACTION_STATE_LOG_MIN_ISR: "1"
    healthcheck:
      <<: *timing
      test: [CMD, /opt/kafka/bin/kafka-broker-api-versions.sh, --bootstrap-server, "kafka:19092"]

  ingest:
    <<: *role
    command: >-
      serve --role ingest --config /config/networks.yaml --data-dir /data
      --bootstrap-server kafka:19092 --host 0.0.0.0 --port 8080 --no-auth
      --broker-folder /broker --broker-disk 8
    ports: ["127.0.0.1:8081:8080"]
    volumes: ["./config:/config:ro", "ingest:/data", "kafka:/broker:ro"]

  estimator:
    <<: *role
    command: >-
      serve --role estimator --config /config/networks.yaml --data-dir /data
      --bootstrap-server kafka:19092 --host 0.0.0.0 --port 8080 --no-auth
    volumes: ["./config:/config:ro", "estimator:/data"]

  selector:
    <<: *role
    command: >-
      serve --role selector --config /config/networks.yaml --data-dir /data
      --bootstrap-server kafka:19092 --host 0.0.0.0 --port 8080 --no-auth
    volumes: ["./config:/config:ro", "selector:/data"]

  dashboard:
    <<: *role
    command: >-
      serve --role dashboard --config /config/networks.yaml --data-dir /data
      --bootstrap-server kafka:19092 --host 0.0.0.0 --port 8080 --no-auth
    ports: ["127.0.0.1:8080:8080"]
    volumes: ["./config:/config:ro", "dashboard:/data"]

  feed:
    <<: *sensor-select
    command: demo --feed-only --bootstrap-server kafka:19092

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    ports: ["127.0.0.1:9090:9090"]
    volumes: ["./dashboards/prometheus:/etc/prometheus:ro", "prometheus:/prometheus"]
    healthcheck:
      <<: *timing
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:9090/-/ready"]

  grafana:
    image: grafana/grafana:12.1.0
    restart: unless-stopped
    ports: ["127.0.0.1:3000:3000"]
    volumes:
      - ./dashboards/grafana/datasources:/etc/grafana/provisioning/datasources:ro
      - ./dashboards/grafana/dashboards:/etc/grafana/provisioning/dashboards:ro
      - grafana:/var/lib/grafana
    environment:
      GF_AUTH_ANONYMOUS_ENABLED: "true"
      GF_AUTH_ANONYMOUS_ORG_ROLE: Viewer
      GF_AUTH_BASIC_ENABLED: "false"
      GF_AUTH_DISABLE_LOGIN_FORM: "true"
      GF_ANALYTICS_REPORTING_ENABLED: "false"
      GF_ANALYTICS_CHECK_FOR_UPDATES: "false"
      GF_DASHBOARDS_DEFAULT_HOME_DASHBOARD_PATH: /etc/grafana/provisioning/dashboards/sensor-select.json
    depends_on:
      prometheus: {condition: service_healthy}
    healthcheck:
      <<: *timing
      test: [CMD, wget, -q, -O, /dev/null, "http://127.0.0.1:3000/api/health"]

volumes:
  kafka:
  ingest:
  estimator:
  selector:
  dashboard:
  prometheus:
  grafana:
