# The production stack: see docs/operating.md. Temporal has no authentication here, so ports stay on loopback.

x-admin-job: &admin-job
  image: temporalio/admin-tools:1.31.0
  restart: on-failure:5
  volumes:
    - ./docker:/setup:ro

x-docs-audit: &docs-audit
  build: .
  init: true
  user: ${DOCS_AUDIT_USER:-1000:1000}
  working_dir: /data/${DOCS_AUDIT_WORKSPACE:-.}
  volumes:
    # The workspace and the repositories that it watches. Keys come from the workspace's .env.
    - ${DOCS_AUDIT_DATA:-.}:/data
  environment:
    TEMPORAL_ADDRESS: temporal:7233
    DOCS_AUDIT_TEMPORAL_TASK_QUEUE: docs-audit
  depends_on:
    namespace:
      condition: service_completed_successfully

services:
  postgres:
    image: postgres:16
    restart: unless-stopped
    environment:
      POSTGRES_USER: temporal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-temporal}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP: during its first start, PostgreSQL answers on its socket before it is ready.
      test: [CMD, pg_isready, --host=127.0.0.1, --username=temporal]
      interval: 3s
      retries: 40

  schema:
    <<: *admin-job
    entrypoint: [sh, /setup/schema.sh]
    environment:
      SQL_PASSWORD: ${POSTGRES_PASSWORD:-temporal}
    depends_on:
      postgres:
        condition: service_healthy

  temporal:
    image: temporalio/server:1.31.0
    restart: unless-stopped
    environment:
      DB: postgres12
      DB_PORT: "5432"
      POSTGRES_SEEDS: postgres
      POSTGRES_USER: temporal
      POSTGRES_PWD: ${POSTGRES_PASSWORD:-temporal}
      BIND_ON_IP: 0.0.0.0
      DYNAMIC_CONFIG_FILE_PATH: /setup/dynamic-config.yaml
      PROMETHEUS_ENDPOINT: 0.0.0.0:9090
    volumes:
      - ./docker:/setup:ro
    ports:
      - 127.0.0.1:7233:7233
    depends_on:
      schema:
        condition: service_completed_successfully

  namespace:
    <<: *admin-job
    entrypoint: [sh, /setup/namespace.sh]
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    depends_on:
      temporal:
        condition: service_started

  ui:
    image: temporalio/ui:2.49.1
    restart: unless-stopped
    environment:
      TEMPORAL_ADDRESS: temporal:7233
    ports:
      - 127.0.0.1:8233:8080
    depends_on:
      namespace:
        condition: service_completed_successfully

  worker:
    <<: *docs-audit
    command: [worker, --metrics, "0.0.0.0:9464"]
    restart: unless-stopped
    # The worker gives running model calls 20 s to finish.
    stop_grace_period: 40s

  schedule:
    <<: *docs-audit
    command: [schedule, set]
    restart: on-failure:5

volumes:
  postgres:
