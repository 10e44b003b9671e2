# PROBEMILL_API_KEYS=lab:SECRET docker compose up --build --scale worker=4
# Further settings, from docs/operations.md, go in a file .env beside this one.
x-probemill: &probemill
  build: .
  init: true
  restart: unless-stopped
  # Longer than PROBEMILL_DRAIN_SECONDS and the 3 s for handing tasks back.
  stop_grace_period: 30s
  env_file:
    - path: .env
      required: false
  volumes:
    - data:/data
  depends_on:
    redis:
      condition: service_healthy

# These must fit the mappings of this file, so .env cannot change them. There, PORT is the port on the host.
x-inside: &inside
  HOST: 0.0.0.0
  PORT: '8080'
  PROBEMILL_DATA_DIR: /data
  REDIS_URL: redis://redis:6379

services:
  redis:
    image: redis:7-alpine
    command: ['redis-server', '--appendonly', 'yes', '--maxmemory-policy', 'noeviction']
    restart: unless-stopped
    volumes:
      - redis:/data
    healthcheck:
      test: ['CMD', 'redis-cli', 'ping']
      interval: 5s

  api:
    <<: *probemill
    command: ['api']
    environment:
      <<: *inside
      PROBEMILL_API_KEYS: ${PROBEMILL_API_KEYS:?set it to name:key}
    ports:
      - '${PORT:-8080}:8080'

  worker:
    <<: *probemill
    command: ['worker']
    environment: *inside
    # A worker has no port to ask.
    healthcheck:
      disable: true

volumes:
  data:
  redis:
