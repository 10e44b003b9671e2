import type { FastifyInstance } from 'fastify'
import { Registry } from 'prom-client'
import { VERSION } from '../../src/core/version.js'
import type { Service } from '../../src/queue/service.js'
import { content } from '../schemas.js'

const tags = ['Operations']
const health = {
  type: 'object',
  required: ['status', 'version'],
  properties: { status: { type: 'string', enum: ['ok'] }, version: { type: 'string' } },
}
const healthy = { status: 'ok', version: VERSION }

/** They need no key. */
export function healthRoutes(app: FastifyInstance, { broker, data }: Service): void {
  app.get(
    '/healthz',
    {
      schema: {
        tags,
        operationId: 'getHealth',
        summary: 'Whether the process is alive',
        security: [],
        response: { 200: content('It is.', 'application/json', health) },
      },
    },
    async () => healthy,
  )
  app.get(
    '/readyz',
    {
      schema: {
        tags,
        operationId: 'getReadiness',
        summary: 'Whether Redis takes writes and the data directory can be reached',
        security: [],
        response: { 200: content('The service is ready.', 'application/json', health) },
      },
    },
    async () => {
      await broker.checkWritable()
      await data.storage.freeBytes()
      return healthy
    },
  )
}

export function metricsRoute(app: FastifyInstance, metrics: () => Promise<string>): void {
  app.get(
    '/metrics',
    {
      schema: {
        tags,
        operationId: 'getMetrics',
        summary: 'Prometheus metrics',
        response: { 200: content('The metrics.', 'text/plain', { type: 'string' }) },
      },
    },
    async (_, reply) => {
      const text = await metrics()
      return reply.type(Registry.PROMETHEUS_CONTENT_TYPE).send(text)
    },
  )
}
