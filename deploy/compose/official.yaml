# Written by 'e911twin compose'. It puts the servers' official images in place of the ones built locally:
#   docker compose -f compose.yaml -f official.yaml up -d
services:
  nats:
    image: ${NATS_IMAGE:-nats:2-alpine}
    entrypoint: [nats-server, --http_port=8222, "--auth=${NATS_TOKEN}"]
    healthcheck: {test: [CMD, wget, -q, --spider, "http://127.0.0.1:8222/healthz"]}

  temporal:
    image: ${TEMPORAL_IMAGE:-temporalio/temporal:latest}
    user: temporal
    entrypoint:
      - temporal
      - server
      - start-dev
      - --ip=0.0.0.0
      - --headless
      - --db-filename=/home/temporal/temporal.db
      # By default a timer may fire a second late.
      - --dynamic-config-value=history.timerProcessorMaxTimeShift="10ms"
    volumes: ["temporal-home:/home/temporal"]
    healthcheck: {test: [CMD, temporal, operator, cluster, health]}

  postgres:
    image: ${POSTGRES_IMAGE:-postgres:15}
    environment: {PGDATA: /var/lib/postgresql/data/official}

volumes:
  temporal-home: {}
