# Each part in a container of its own. docs/operations.md says what to change before exposing it.
name: guildhall

x-guildhall: &guildhall
  build: .
  restart: unless-stopped
  # Longer than the server takes to finish the requests in hand.
  stop_grace_period: 30s

x-database: &database
  GUILDHALL_DATABASE_URL: postgres://guildhall@postgres:5432/guildhall?sslmode=disable
  # In the URL, a password would have to be escaped.
  PGPASSWORD: ${POSTGRES_PASSWORD:-guildhall}

x-market: &market
  <<: *guildhall
  environment:
    <<: *database
    GUILDHALL_DATA: /data
    GUILDHALL_LISTEN: 0.0.0.0:8080
    GUILDHALL_METRICS_LISTEN: 0.0.0.0:9090
    GUILDHALL_PUBLIC_URL: ${GUILDHALL_PUBLIC_URL:-http://localhost:8080}
    # These four are passed on only if they are set.
    GUILDHALL_SMTP_URL:
    GUILDHALL_MAIL_FROM:
    GUILDHALL_SUPPORT_EMAIL:
    GUILDHALL_TRUSTED_PROXIES:
    GUILDHALL_TEMPORAL_ADDRESS: temporal:7233
    GUILDHALL_TEMPORAL_UI_URL: http://localhost:8233
    GUILDHALL_LOG_FORMAT: json
  # The API and the worker share the keys that the first of them generates.
  volumes: [data:/data]
  depends_on:
    postgres: { condition: service_healthy }
    temporal: { condition: service_started }
  healthcheck:
    test: [CMD, curl, -fsS, "http://127.0.0.1:8080/readyz"]
    interval: 10s

services:
  postgres:
    image: postgres:17
    restart: unless-stopped
    environment:
      POSTGRES_USER: guildhall
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:-guildhall}
    volumes: [postgres:/var/lib/postgresql/data]
    healthcheck:
      test: [CMD, pg_isready, -h, 127.0.0.1, -U, guildhall]
      interval: 2s
      retries: 30

  temporal:
    <<: *guildhall
    command: [temporal, --temporal-listen, "0.0.0.0:7233", --ui-listen=]
    environment: *database
    depends_on:
      postgres: { condition: service_healthy }

  temporal-ui:
    <<: *guildhall
    command: [temporal-ui, --temporal-address, "temporal:7233", --ui-listen, "0.0.0.0:8233"]
    ports: ["127.0.0.1:8233:8233"]
    depends_on: [temporal]

  api:
    <<: *market
    command: [serve, --roles, api]
    ports: ["127.0.0.1:8080:8080"]

  worker:
    <<: *market
    command: [serve, --roles, worker]

volumes:
  data:
  postgres:
