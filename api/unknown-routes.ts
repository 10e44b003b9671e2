import type { FastifyInstance, FastifyRequest } from 'fastify'
import { ServiceError } from '../src/core/service-errors.js'
import { quote, suggest } from '../src/core/wording.js'
import { loadJobType } from '../src/engine/registry.js'

/** Without the query, which may hold a link's signature. */
export function pathOf({ url }: FastifyRequest): string {
  return url.split('?')[0]!
}

function fits(route: string, path: string): boolean {
  const [wanted, given] = [route.split('/'), path.split('/')]
  return (
    wanted.length === given.length && wanted.every((part, i) => part.startsWith(':') || part === given[i])
  )
}

function advice(method: string, path: string, routes: Iterable<string>): string {
  if (method === 'POST' && /^\/v1\/jobs(\/[\w-]+\/upload)?$/.test(path))
    return ' Upload files with POST /v1/files, then name their ids in POST /v1/jobs/TYPE.'
  const pattern = path
    .replace(/(job|file)_\w+/, ':id')
    .replace(/^(\/api)?(\/v1)?(?=\/(jobs|files|uploads))/, '/v1')
  return `${suggest(pattern, routes)} /docs lists all routes.`
}

/** Answers a request that no route takes with the one that was probably meant. Call it before the routes are added. */
export function explainUnknownRoutes(app: FastifyInstance): void {
  const methodsOf = new Map<string, string[]>()
  app.addHook(
    'onRoute',
    ({ url, method }) => void methodsOf.set(url, [methodsOf.get(url) ?? [], method].flat()),
  )
  app.setNotFoundHandler(async (request, reply) => {
    const { method } = request
    const path = pathOf(request).replace(/(.)\/$/, '$1')
    const type = method === 'POST' ? /^\/v1\/jobs\/([\w-]+)$/.exec(path)?.[1] : undefined
    // It throws, and lists the types.
    if (type) await loadJobType(type)
    const allowed = methodsOf.get(path) ?? [...methodsOf].find(([route]) => fits(route, path))?.[1]
    if (!allowed || allowed.includes(method) || (method === 'POST' && path === '/v1/jobs')) {
      throw new ServiceError('ROUTE_NOT_FOUND', {
        message: `There is no route ${method} ${quote(path)}.${advice(method, path, methodsOf.keys())}`,
      })
    }
    reply.header('allow', allowed.join(', '))
    throw new ServiceError('METHOD_NOT_ALLOWED', {
      message: `${quote(path)} takes ${allowed.join(', ')}, not ${method}.`,
      details: { allowed },
    })
  })
}
