// Small or legal inputs that take long to read, for tests and benchmarks of submission.
import { gzipSync } from 'node:zlib'

/** A gzip file of about 116 KB that holds 60 MB of valid structures, and then `ending`. */
export function hugeStructures(ending = '') {
  const record = '>r\nGGGAAACCC\n(((...)))\n'
  return gzipSync(record.repeat(60e6 / record.length) + ending, { level: 9 })
}

/** The text of a JSON object with this many keys that no schema has. */
export function unknownKeys(count) {
  return `{${Array.from({ length: count }, (_, index) => `"k${index}":0`).join(',')}}`
}

export function ranges(count, reference, length) {
  return Array.from({ length: count }, (_, index) => {
    const start = 1 + (index % (length - 1))
    return { reference, start, end: start + 1 }
  })
}
