# DATABASE_PASSWORD=... GRIDWRIGHT_TOKENS=me:... docker compose -f deploy/compose.yaml up --build
name: gridwright

x-gridwright: &gridwright
  build:
    context: ..
    dockerfile: deploy/Dockerfile
  restart: unless-stopped
  init: true
  stop_grace_period: 40s
  depends_on:
    postgres:
      condition: service_healthy

services:
  api:
    <<: *gridwright
    command: [serve, --workers, "0"]
    environment:
      GRIDWRIGHT_DATABASE: &database postgresql://gridwright:${DATABASE_PASSWORD:?letters and digits}@postgres:5432/gridwright
      GRIDWRIGHT_TOKENS: ${GRIDWRIGHT_TOKENS:?TENANT:TOKEN pairs}
    ports:
      - 127.0.0.1:50051:50051

  worker:
    <<: *gridwright
    command: [worker]
    environment:
      GRIDWRIGHT_DATABASE: *database
      GRIDWRIGHT_THREADS: "2"
      GRIDWRIGHT_MAX_JOB_MEMORY_MB: "7000"
    deploy:
      replicas: 2

  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: gridwright
      POSTGRES_PASSWORD: ${DATABASE_PASSWORD:?letters and digits}
    volumes:
      - database:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, -U, gridwright]
      interval: 5s

  prometheus:
    image: prom/prometheus:v3.5.0
    restart: unless-stopped
    volumes:
      - ./prometheus.yaml:/etc/prometheus/prometheus.yml:ro
      - ./alerts.yaml:/etc/prometheus/alerts.yaml:ro
    ports:
      - 127.0.0.1:9091:9090

volumes:
  database:
