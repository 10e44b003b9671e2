import type { AddressInfo } from 'node:net'
import { messageOf } from '../src/core/errors.js'
import { failedWith, SetupError } from '../src/core/service-errors.js'
import type { Service } from '../src/queue/service.js'
import { buildApp } from './app.js'
import { Intake } from './intake/intake.js'

export interface RunningApi {
  url: string
  /** Takes no more connections, and lets open requests go on until `deadline` aborts. */
  stop(deadline: AbortSignal): Promise<void>
}

export async function startApi(service: Service): Promise<RunningApi> {
  const { host, port } = service.settings
  const intake = new Intake(service)
  // The API listens only once it has a sandbox, so that the first submission need not wait for one.
  const [app] = await Promise.all([buildApp(service, intake), intake.warmUp()])
  await app.ready()
  await app.listen({ host, port }).catch((error: unknown) => {
    const reason = failedWith(error, 'EADDRINUSE') ? 'something else is using the port' : messageOf(error)
    throw new SetupError(`Cannot listen on ${host}:${port}: ${reason}. Choose another HOST or PORT.`)
  })
  const shownHost = ['0.0.0.0', '::'].includes(host) ? 'localhost' : host.includes(':') ? `[${host}]` : host
  const url = `http://${shownHost}:${(app.server.address() as AddressInfo).port}`
  service.log.info({ url }, 'The API is ready')
  return {
    url,
    async stop(deadline) {
      // A connection that is kept alive after its last answer would otherwise hold the server open.
      const closer = setInterval(
        () => (deadline.aborted ? app.server.closeAllConnections() : app.server.closeIdleConnections()),
        50,
      )
      await app.close().finally(() => clearInterval(closer))
    },
  }
}
