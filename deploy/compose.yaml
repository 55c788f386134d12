# Written by 'e911twin compose' from "./network.yaml". Put changes of your own in compose.override.yaml.
# Passwords and other settings come from .env. This is a simulator, and must never carry real emergency calls.

x-confined: &confined
  read_only: true
  # At a second start a tmpfs takes the mode of its mount point, which lets only the owner write.
  tmpfs: ["/tmp:uid=65532"]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  logging: {driver: json-file, options: {max-size: 10m, max-file: "3"}}
  # Nothing outside is called, so the name of a container that has gone is not looked up anywhere else.
  dns: ["${DNS_SERVER:-127.0.0.1}"]

x-checks: &checks {interval: 5s, timeout: 10s, retries: 6, start_period: 2m}

x-servers: &servers
  E911TWIN_NATS: nats://${NATS_TOKEN:?is not set; e911twin compose writes it to .env}@nats:4222
  E911TWIN_TEMPORAL: temporal:7233
  # Docker passes such a look-up outward, where it may wait for longer than a connection does.
  GRPC_ENABLE_TXT_SERVICE_CONFIG: "false"

x-service: &service
  <<: *confined
  image: ${E911TWIN_IMAGE:-e911twin:local}
  user: "65532:65532"
  environment: *servers
  volumes:
    - {type: bind, source: "./network.yaml", target: "/scenario/network.yaml", read_only: true}
  depends_on:
    nats: {condition: service_healthy}
  healthcheck: {<<: *checks, interval: 10s, test: [CMD, e911twin, health, "http://127.0.0.1:9100/readyz"]}

services:
  nats:
    <<: *confined
    image: ${NATS_IMAGE:-e911twin:local}
    user: "65532:65532"
    entrypoint: [e911twin-infra, "--nats=0.0.0.0:4222", "--temporal="]
    environment: {<<: *servers, E911TWIN_NATS_TOKEN: "${NATS_TOKEN}"}
    networks: [default, side-ali1, side-ali2]
    ports: ["127.0.0.1:${NATS_PORT:-4222}:4222"]
    healthcheck: {<<: *checks, test: [CMD, e911twin, health, nats]}

  temporal:
    <<: *confined
    image: ${TEMPORAL_IMAGE:-e911twin:local}
    user: "65532:65532"
    entrypoint: [e911twin-infra, "--nats=", "--temporal=0.0.0.0:7233", --state=/state]
    volumes: ["temporal:/state"]
    ports: ["127.0.0.1:${TEMPORAL_PORT:-7233}:7233"]
    healthcheck: {<<: *checks, test: [CMD, e911twin, health, temporal]}

  postgres:
    <<: *confined
    image: ${POSTGRES_IMAGE:-e911twin-postgres:local}
    user: "999:999"
    environment:
      POSTGRES_USER: e911twin
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?is not set; e911twin compose writes it to .env}
    tmpfs: ["/tmp:uid=999", "/var/run/postgresql:uid=999"]
    volumes: ["postgres:/var/lib/postgresql/data"]
    ports: ["127.0.0.1:${POSTGRES_PORT:-5432}:5432"]
    healthcheck: {<<: *checks, test: [CMD, pg_isready, --host=127.0.0.1, --username=e911twin, --dbname=postgres]}

  datasystem:
    <<: *service
    command: [serve, datasystem, "--scenario=/scenario/network.yaml", "--admin=0.0.0.0:9100", "--listen=0.0.0.0:9110", "--postgres=postgres://e911twin@postgres/postgres"]
    environment:
      <<: *servers
      PGPASSWORD: ${POSTGRES_PASSWORD}
      E911TWIN_TOKEN_ABC: ${E911TWIN_TOKEN_ABC:?is not set; e911twin compose writes it to .env}
    ports: ["127.0.0.1:${DATASYSTEM_PORT:-9110}:9110"]
    depends_on:
      nats: {condition: service_healthy}
      postgres: {condition: service_healthy}

  worker:
    <<: *service
    command: [serve, worker, "--scenario=/scenario/network.yaml", "--admin=0.0.0.0:9100"]
    depends_on:
      nats: {condition: service_healthy}
      temporal: {condition: service_healthy}

  "msc1":
    <<: *service
    command: [serve, msc, "--id=msc1", "--scenario=/scenario/network.yaml", "--admin=0.0.0.0:9100"]
    networks: [default]

  "t1":
    <<: *service
    command: [serve, tandem, "--id=t1", "--scenario=/scenario/network.yaml", "--admin=0.0.0.0:9100"]
    networks: [default]

  "t2":
    <<: *service
    command: [serve, tandem, "--id=t2", "--scenario=/scenario/network.yaml", "--admin=0.0.0.0:9100"]
    networks: [default]

  "city":
    <<: *service
    command: [serve, psap, "--id=city", "--scenario=/scenario/network.yaml", "--admin=0.0.0.0:9100"]
    networks: [default, side-ali1, side-ali2]

  "ali1":
    <<: *service
    command: [serve, ali, "--id=ali1", "--scenario=/scenario/network.yaml", "--admin=0.0.0.0:9100", "--listen=0.0.0.0:9300", "--advertise=ali1:9300"]
    networks: [ali-link, side-ali1]

  "ali2":
    <<: *service
    command: [serve, ali, "--id=ali2", "--scenario=/scenario/network.yaml", "--admin=0.0.0.0:9100", "--listen=0.0.0.0:9300", "--advertise=ali2:9300"]
    networks: [ali-link, side-ali2]

  "mpc1":
    <<: *service
    command: [serve, mpc, "--id=mpc1", "--scenario=/scenario/network.yaml", "--admin=0.0.0.0:9100", "--listen=0.0.0.0:9210", "--advertise=mpc1:9210"]
    networks: [default, side-ali1, side-ali2]

  "mpc2":
    <<: *service
    command: [serve, mpc, "--id=mpc2", "--scenario=/scenario/network.yaml", "--admin=0.0.0.0:9100", "--listen=0.0.0.0:9210", "--advertise=mpc2:9210"]
    networks: [default, side-ali1, side-ali2]

  # docker compose run --rm calls --duration 20s
  calls:
    <<: *service
    profiles: [calls]
    restart: "no"
    entrypoint: [e911twin, run, "/scenario/network.yaml", --live, "--postgres=postgres://e911twin@postgres/postgres"]
    environment: {<<: *servers, PGPASSWORD: "${POSTGRES_PASSWORD}"}
    healthcheck: {disable: true}

# The ALI hosts share only the link that carries their heartbeats, so that it can be cut by itself.
networks:
  default: {}
  ali-link: {internal: true}
  side-ali1: {internal: true}
  side-ali2: {internal: true}

volumes:
  temporal: {}
  postgres: {}
