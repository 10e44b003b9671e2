import { existsSync } from 'node:fs'
import { homedir } from 'node:os'
import { apiClient } from './api-client.js'
import { afterEachFile } from './clean-up.js'
import { responseChecker } from './openapi-check.js'
import { startProbemill, stopAll } from './processes.js'
import { scratchDir } from './scratch.js'

export { fileIdOf } from './api-client.js'

const DOCKER_SOCKETS = ['/var/run/docker.sock', `${homedir()}/.docker/run/docker.sock`]

let container

afterEachFile(async () => {
  await stopAll()
  await (await container)?.stop()
  container = undefined
})

async function startRedisContainer() {
  if (!process.env.DOCKER_HOST && !DOCKER_SOCKETS.some((path) => existsSync(path))) return undefined
  const { GenericContainer, Wait } = await import('testcontainers')
  return new GenericContainer('redis:7-alpine')
    .withExposedPorts(6379)
    .withWaitStrategy(Wait.forLogMessage('Ready to accept connections'))
    .start()
    .catch((error) => console.warn(`Docker gave no Redis, so the private one is used: ${error.message}`))
}

/** A Redis in a container where a Docker engine runs. Elsewhere nothing, and `serve` starts its private one. */
async function containerRedisUrl() {
  const started = await (container ??= startRedisContainer())
  return started ? `redis://${started.getHost()}:${started.getMappedPort(6379)}` : ''
}

/** A client of a running API, which checks every answer against the OpenAPI document. `as(key)` gives another. */
export async function clientOf(url) {
  const inspect = await responseChecker(url)
  return { ...apiClient(url, { inspect }), as: (key) => apiClient(url, { key, inspect }) }
}

/** Runs the built `probemill serve` on a free port until the test file ends. `env` holds its settings. */
export async function startService(env = {}, args = []) {
  const settings = { PROBEMILL_DATA_DIR: scratchDir(), REDIS_URL: await containerRedisUrl(), ...env }
  const process = await startProbemill('serve', settings, { args })
  return { ...(await clientOf(process.url)), process, dataDir: settings.PROBEMILL_DATA_DIR }
}
