import { BYTES_PER_MB } from '../src/core/settings.js'
import type { Chore } from '../src/queue/chores.js'
import type { Service } from '../src/queue/service.js'
import { trimCache } from '../src/store/cache-size.js'

const LOOK_EVERY_MS = 2000

/** Measures the cache, and removes what is past its limit. */
export async function applyCacheLimit({ data, log, settings, statistics }: Service): Promise<void> {
  const estimate = await statistics.cacheBytes()
  const { bytes, removed } = await trimCache(data.storage, settings.cacheMaxMb * BYTES_PER_MB)
  // As a difference, so that entries which were added meanwhile are not forgotten.
  await statistics.cacheChanged(bytes - estimate, removed)
  if (removed > 0) log.info({ removed, bytes }, 'The cache was trimmed')
}

/** Measuring reads the whole folder, so between sweeps it is done only when the running total passes the limit. */
export function limitingCache(service: Service): Chore {
  const { settings, statistics } = service
  return {
    name: 'cache-limit',
    periodMs: LOOK_EVERY_MS,
    async run() {
      if ((await statistics.cacheBytes()) > settings.cacheMaxMb * BYTES_PER_MB) await applyCacheLimit(service)
    },
  }
}
