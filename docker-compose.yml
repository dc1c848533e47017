# With Compose v2: DUEWINDOW_API_KEYS=owner:key docker compose up --build --scale worker=4
name: duewindow

x-duewindow: &duewindow
  build: .
  init: true
  restart: unless-stopped
  stop_grace_period: 20s # time to hand running solves back
  depends_on:
    redis:
      condition: service_healthy

x-environment: &environment
  DUEWINDOW_REDIS_URL: redis://redis:6379/0
  DUEWINDOW_MEMORY_MB: ${DUEWINDOW_MEMORY_MB:-}

services:
  api:
    <<: *duewindow
    command: [serve, --workers, "0"]
    environment:
      <<: *environment
      DUEWINDOW_HOST: 0.0.0.0
      DUEWINDOW_PORT: "8000"
      DUEWINDOW_API_KEYS: ${DUEWINDOW_API_KEYS:?set it to owner:key, with a long random key}
      DUEWINDOW_READ_ONLY_KEYS: ${DUEWINDOW_READ_ONLY_KEYS:-}
      DUEWINDOW_KEEP_DAYS: ${DUEWINDOW_KEEP_DAYS:-}
      DUEWINDOW_CALLBACK_HOSTS: ${DUEWINDOW_CALLBACK_HOSTS:-}
      DUEWINDOW_CALLBACK_SECRET: ${DUEWINDOW_CALLBACK_SECRET:-}
      DUEWINDOW_CALLBACK_SECRETS: ${DUEWINDOW_CALLBACK_SECRETS:-}
      DUEWINDOW_URL_PREFIX: ${DUEWINDOW_URL_PREFIX:-}
    ports:
      - ${DUEWINDOW_PUBLISH:-127.0.0.1:8000}:8000
    healthcheck:
      test: [CMD, python, -c, "import httpx; httpx.get('http://127.0.0.1:8000/healthz', trust_env=False).raise_for_status()"]
      interval: 10s
      timeout: 10s
      start_period: 30s

  worker:
    <<: *duewindow
    command: [worker]
    environment:
      <<: *environment
      DUEWINDOW_THREADS: ${DUEWINDOW_THREADS:-}
    healthcheck: # a worker in this container has lately told Redis that it is alive
      test:
        - CMD
        - python
        - -c
        - |
          import os, socket, redis
          server = redis.from_url(os.environ["DUEWINDOW_REDIS_URL"])
          alive = server.zrangebyscore("duewindow:workers", server.time()[0] * 1000, "+inf")
          assert any(f":{socket.gethostname()}:" in worker.decode() for worker in alive)
      interval: 30s
      timeout: 10s
      start_period: 30s

  redis: # publishes no port: only the services above reach it
    image: redis:7-bookworm
    command: [redis-server, --appendonly, "yes", --appendfsync, always, --maxmemory-policy, noeviction]
    restart: unless-stopped
    volumes:
      - solves:/data
    healthcheck:
      test: [CMD, redis-cli, -e, ping]
      interval: 5s
      timeout: 5s

volumes:
  solves:
