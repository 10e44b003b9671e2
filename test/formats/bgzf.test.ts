import { constants, gunzipSync, gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { inflateBlocks } from '../../src/formats/bam/bgzf.js'
import { openBamFile } from '../../src/formats/bam/chunks.js'
import { inflateGroup } from '../../src/formats/bam/inflater.js'
import { Random } from '../../src/stats/random.js'
import { scratchFile } from '../support/scratch.js'

const random = new Random(1)
const below = (limit) => random.below(limit)

/** zlib's stream and footer, under a BGZF header. */
function blockOf(data, options = {}) {
  const header = Buffer.from('1f8b08040000000000ff0600424302000000', 'hex')
  const block = Buffer.concat([header, gzipSync(data, options).subarray(10)])
  block.writeUInt16LE(block.length - 1, 16)
  return block
}

function inflated(block) {
  const target = Buffer.alloc(block.readUInt32LE(block.length - 4))
  return inflateGroup(block, target) ? target : null
}

/** Literals of very unequal frequency, which get codes of every length, among copies of every length and distance. */
function madeUpData(length) {
  const data = Buffer.alloc(length)
  const skew = 1 + below(8)
  const copyShare = random.uniform() ** 2
  for (let at = 0; at < length;) {
    if (at > 0 && random.uniform() < copyShare) {
      const distance = Math.ceil(at ** random.uniform())
      for (let left = 300 ** random.uniform(); left > 0 && at < length; left--, at++)
        data[at] = data[at - distance]
    } else data[at++] = -Math.log2(random.uniform()) * skew ** 2
  }
  return data
}

const STRATEGIES = ['Z_DEFAULT_STRATEGY', 'Z_FIXED', 'Z_HUFFMAN_ONLY', 'Z_RLE'].map((name) => constants[name])
const anyOptions = () => ({ level: below(10), strategy: STRATEGIES[below(4)], memLevel: 1 + below(9) })

describe('the inflater', () => {
  it('gives back what zlib deflated, at any level, strategy and size', () => {
    // The CRC changes its method at 300 and 4,800 bytes.
    const edges = [0, 300, 4800].flatMap((edge) =>
      Array.from({ length: 20 }, (_, i) => Math.abs(edge - 2 + i)),
    )
    for (const length of [...edges, ...Array.from({ length: 150 }, () => below(60_000))]) {
      const data = madeUpData(length)
      expect(inflated(blockOf(data, anyOptions()))?.equals(data), `${length} bytes`).toBe(true)
    }
    expect(inflated(blockOf(Buffer.alloc(65_536, 'abc')))).toHaveLength(65_536)
  })

  it('accepts a block with a changed bit only if zlib does', () => {
    let refused = 0
    for (let sample = 0; sample < 40; sample++) {
      const data = madeUpData(1 + below(6000))
      const intact = blockOf(data, anyOptions())
      for (let trial = 0; trial < 100; trial++) {
        const block = Buffer.from(intact)
        // The codes are at the start. The last two bytes could make the size one that no block may have.
        block[17 + Math.ceil((block.length - 20) ** random.uniform())] ^= 1 << below(8)
        let expected = true
        try {
          gunzipSync(block)
        } catch {
          expected = false
          refused++
        }
        expect(inflated(block)?.equals(data) ?? null).toBe(expected || null)
      }
    }
    expect(refused).toBeGreaterThan(3500)
  })
})

describe('a file that is large enough for a second thread', () => {
  const parts = Array.from({ length: 7 }, (_, i) => madeUpData(i * 10_000))
  const kinds = parts.map((part, i) => blockOf(part, { level: i % 2 ? 6 : 0 }))
  const order = Array.from({ length: 600 }, () => below(parts.length))
  const blocks = order.map((i) => kinds[i])

  async function inflateFile(bytes) {
    const file = await openBamFile(scratchFile('large.bam', bytes))
    try {
      const chunks = []
      for await (const chunk of inflateBlocks(file)) chunks.push(Buffer.from(chunk.bytes))
      return Buffer.concat(chunks)
    } finally {
      await file.handle.close()
    }
  }

  it('comes out in order, also beside another and after it', async () => {
    const stored = Buffer.concat(blocks)
    const expected = Buffer.concat(order.map((i) => parts[i]))
    expect(stored.length).toBeGreaterThan(8 << 20)
    const results = [
      ...(await Promise.all([inflateFile(stored), inflateFile(stored)])),
      await inflateFile(stored),
    ]
    expect(results.map((result) => result.equals(expected))).toEqual([true, true, true])
  })

  it('has its damaged block named', async () => {
    const stored = Buffer.concat(blocks)
    const offset = Buffer.concat(blocks.slice(0, order.indexOf(5, 400))).length
    stored[offset + 500] ^= 4
    await expect(inflateFile(stored)).rejects.toMatchObject({
      code: 'ALIGNMENTS_CORRUPT',
      details: { offset },
    })
  })
})
