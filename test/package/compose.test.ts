import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { parse } from 'yaml'

const { api, worker } = parse(readFileSync('docker-compose.yml', 'utf8'), { merge: true }).services

// Compose lets `environment` win over `env_file`, and fills in ${…} from .env.
test('no setting in .env can move the port or the data directory away from their mappings', () => {
  const [, hostPort, containerPort] = /^(.*):(\d+)$/.exec(api.ports[0])
  expect([hostPort, api.environment.HOST, api.environment.PORT]).toEqual([
    '${PORT:-8080}',
    '0.0.0.0',
    containerPort,
  ])
  for (const { environment, volumes } of [api, worker])
    expect(volumes).toEqual([`data:${environment.PROBEMILL_DATA_DIR}`])
})
