import { once } from 'node:events'
import { isIP } from 'node:net'
import { FlowProducer, Queue } from 'bullmq'
import { Redis, type RedisOptions } from 'ioredis'
import type { Logger } from 'pino'
import { ServiceError } from '../core/service-errors.js'
import { STAGES } from '../core/summary.js'

export const WEBHOOK_QUEUE = 'webhook'
/** Holds the root of each job's flow. Every worker takes it. */
export const ROOT_QUEUE = 'root'
export const QUEUE_NAMES = [...STAGES, WEBHOOK_QUEUE, ROOT_QUEUE] as const
export type QueueName = (typeof QUEUE_NAMES)[number]

const LONGEST_SILENCE_MS = 2500
const FIRST_CONNECTION_MS = 2000
const PROBE_KEY_MS = 10_000

/** Commands fail at once while Redis is down, where by default they would wait for it. */
const FAIL_FAST: RedisOptions = {
  enableOfflineQueue: false,
  maxRetriesPerRequest: 0,
  autoResendUnfulfilledCommands: false,
  socketTimeout: LONGEST_SILENCE_MS,
}

/** A primary that has gone silent closes no connection. The limit is above the 10 s for which BullMQ blocks. */
const PATIENT: RedisOptions = { maxRetriesPerRequest: null, socketTimeout: 12_000 }

/** Hosted Redis often stands behind a proxy that picks the server by this name, and ioredis sends none by itself. */
function tlsOptions(url: string): RedisOptions {
  if (!url.startsWith('rediss://')) return {}
  const host = new URL(url).hostname.replace(/^\[|\]$/g, '')
  return { tls: isIP(host) ? {} : { servername: host } }
}

/** After a failover the old primary is a replica, and only a new connection finds the new one. */
function isFailover({ message }: Error): boolean {
  return message.includes('READONLY')
}

/** Whether Redis answered, and said no. */
export function isRefusal(error: unknown): error is Error {
  return error instanceof Error && error.name === 'ReplyError'
}

export function redisUnavailable(cause?: unknown): ServiceError {
  return new ServiceError('REDIS_UNAVAILABLE', {
    message:
      'Redis, which schedules the jobs, is not available. Nothing is lost: try again in a few seconds.',
    cause,
  })
}

/** The connection to Redis and the queues on it. All that is kept there can be rebuilt from the data directory. */
export class Broker {
  readonly redis: Redis
  readonly prefix: string
  readonly flows: FlowProducer
  readonly queues: Record<QueueName, Queue>
  private readonly connections: Redis[] = []
  private refusesWrites = false

  constructor(
    private readonly url: string,
    directoryId: string,
    private readonly log: Logger,
  ) {
    this.prefix = `probemill-${directoryId}`
    const reconnectOnError = (error: Error): boolean => {
      if (isFailover(error)) this.noteRefusal(error)
      return isFailover(error)
    }
    this.redis = this.connect({ ...FAIL_FAST, reconnectOnError })
    this.logOutages()
    // With these two, BullMQ's start-up sends nothing, and so cannot be broken for good by an outage.
    const options = {
      connection: this.redis,
      prefix: this.prefix,
      skipVersionCheck: true,
      skipMetasUpdate: true,
    }
    this.flows = new FlowProducer(options).on('error', () => undefined)
    const queues = QUEUE_NAMES.map((name) => [name, new Queue(name, options).on('error', () => undefined)])
    this.queues = Object.fromEntries(queues) as Record<QueueName, Queue>
  }

  /** A further connection, which is closed with the broker. By default its commands wait for Redis to come back. */
  connect(options: RedisOptions = PATIENT): Redis {
    const retryStrategy = (tries: number): number => Math.min(50 * tries, 500)
    const connection = new Redis(this.url.replace(/^unix:\/\//, ''), {
      retryStrategy,
      reconnectOnError: isFailover,
      ...tlsOptions(this.url),
      ...options,
    })
    // Outages are logged once, from the main connection.
    connection.on('error', () => undefined).setMaxListeners(0)
    this.connections.push(connection)
    return connection
  }

  key(...parts: string[]): string {
    return [this.prefix, ...parts].join(':')
  }

  /** Gives Redis a moment to answer at start-up. The service starts either way. */
  async awaitFirstConnection(): Promise<void> {
    if (this.redis.status === 'ready') return
    await once(this.redis, 'ready', { signal: AbortSignal.timeout(FIRST_CONNECTION_MS) }).catch(
      () => undefined,
    )
  }

  /** Runs commands, and turns any failure into `REDIS_UNAVAILABLE`. */
  async use<Value>(commands: (redis: Redis) => Promise<Value>): Promise<Value> {
    if (this.redis.status !== 'ready') throw redisUnavailable()
    try {
      return await commands(this.redis)
    } catch (error) {
      throw redisUnavailable(error)
    }
  }

  /** A replica, or a Redis that is out of memory or disk, answers a ping and yet can queue no job. */
  async checkWritable(): Promise<void> {
    await this.write((redis) => redis.set(this.key('probe'), '', 'PX', PROBE_KEY_MS))
  }

  /** An ACL that denies the dangerous commands denies INFO with them. */
  refusesInfo(): Promise<boolean> {
    return this.redis.info('server').then(() => false, isRefusal)
  }

  /** Runs commands as one, and returns the reply to each. */
  transaction(commands: (string | number)[][]): Promise<unknown[]> {
    return this.use(async (redis) =>
      (await redis.multi(commands).exec())!.map(([error, reply]) => {
        if (error) throw error
        return reply
      }),
    )
  }

  /** True for one caller among all processes in each period. */
  async takeTurn(chore: string, periodMs: number): Promise<boolean> {
    const key = this.key('turn', chore)
    return (await this.write((redis) => redis.set(key, '', 'PX', Math.ceil(periodMs), 'NX'))) === 'OK'
  }

  async holdTurn(chore: string, milliseconds: number): Promise<void> {
    await this.use((redis) => redis.set(this.key('turn', chore), '', 'PX', milliseconds))
  }

  close(): void {
    for (const connection of this.connections) connection.disconnect()
  }

  /** Like `use` for one write, and logs when Redis begins or ceases to refuse writes. */
  private write<Value>(command: (redis: Redis) => Promise<Value>): Promise<Value> {
    return this.use(async (redis) => {
      try {
        const reply = await command(redis)
        if (this.refusesWrites) this.log.info('Redis takes writes again')
        this.refusesWrites = false
        return reply
      } catch (error) {
        if (isRefusal(error)) this.noteRefusal(error)
        throw error
      }
    })
  }

  private noteRefusal({ message }: Error): void {
    if (!this.refusesWrites) this.log.warn({ reason: message }, 'Redis refuses writes')
    this.refusesWrites = true
  }

  private logOutages(): void {
    const { log } = this
    let isDown = false
    let lastError: unknown
    this.redis.on('error', (error) => (lastError = error.message))
    this.redis.on('reconnecting', () => {
      // Leaving a replica is no outage, and has been logged.
      if (this.refusesWrites && !lastError) return
      if (!isDown) log.warn({ reason: lastError }, 'Redis cannot be reached')
      isDown = true
    })
    this.redis.on('ready', () => {
      if (isDown) log.info('Redis is back')
      isDown = false
      lastError = undefined
    })
  }
}
