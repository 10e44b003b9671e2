// A directory as one JSON value: text as it is, anything else or anything long compressed and in base64.
import { isUtf8 } from 'node:buffer'
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { brotliCompressSync, brotliDecompressSync } from 'node:zlib'
import { Redis } from 'ioredis'

const LONGEST_TEXT = 3000

export const RECORDING_KEY = 'recording'
export const recordingPath = (version) =>
  new URL(`../store/format-${version}.recording.json`, import.meta.url)

export const halfDonePath = (commit) =>
  new URL(`../store/${commit}-half-done.recording.json`, import.meta.url)

export function packDirectory(root, leftOut) {
  const packed = {}
  const firstWith = new Map()
  for (const path of readdirSync(root, { recursive: true, encoding: 'utf8' }).sort()) {
    if (leftOut.includes(path.split('/')[0]) || !statSync(join(root, path)).isFile()) continue
    const bytes = readFileSync(join(root, path))
    const isText = isUtf8(bytes) && !bytes.includes(0) && bytes.length <= LONGEST_TEXT
    const twin = firstWith.get(bytes.toString('base64'))
    packed[path] = isText
      ? { text: bytes.toString() }
      : twin
        ? { sameAs: twin }
        : { brotli: brotliCompressSync(bytes).toString('base64') }
    if (!twin) firstWith.set(bytes.toString('base64'), path)
  }
  return packed
}

export function unpackDirectory(packed, root) {
  for (const [path, entry] of Object.entries<any>(packed)) {
    const { text, brotli } = packed[entry.sameAs] ?? entry
    mkdirSync(dirname(join(root, path)), { recursive: true })
    writeFileSync(join(root, path), text ?? brotliDecompressSync(Buffer.from(brotli, 'base64')))
  }
}

/** Runs `use` on a private Redis, which has a Unix socket. */
async function withRedis(url, use) {
  const redis = new Redis(url.replace('unix://', ''))
  return use(redis).finally(() => redis.disconnect())
}

/** The commands that would write a Redis's keys again, but for its streams of events and the keys that soon expire. */
export function packRedis(url) {
  return withRedis(url, async (redis) => {
    const writers = {
      string: async (key) => ['set', key, await redis.get(key)],
      hash: async (key) => ['hset', key, ...Object.entries(await redis.hgetall(key)).flat()],
      list: async (key) => ['rpush', key, ...(await redis.lrange(key, 0, -1))],
      set: async (key) => ['sadd', key, ...(await redis.smembers(key))],
      zset: async (key) => ['zadd', key, ...(await redis.zrange(key, 0, -1, 'WITHSCORES')).reverse()],
    }
    const commands = []
    for (const key of (await redis.keys('*')).sort()) {
      const [write, seconds] = [writers[await redis.type(key)], await redis.ttl(key)]
      if (write && (seconds === -1 || seconds > 3600)) commands.push(await write(key))
    }
    return commands
  })
}

export function unpackRedis(commands, url) {
  return withRedis(url, async (redis) => {
    for (const [command, ...words] of commands) await redis.call(command, ...words)
  })
}
