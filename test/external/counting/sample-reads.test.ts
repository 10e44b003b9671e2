// Files too large to be read whole, of which the test knows the true make-up.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { sampleReads } from '../../../src/counting/sample/sample-reads.js'
import { writeBam } from '../../../src/formats/bam-writer/write-bam.js'
import { blankRecord } from '../../../src/formats/sam/batch-builder.js'
import { madeUpFasta } from '../../support/made-up-bam.js'
import { scratchDir } from '../../support/scratch.js'

let state = 1
const random = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647
const LENGTH = 100_000
const letters = Buffer.from(Array.from({ length: LENGTH }, () => 'ACGT'[Math.floor(4 * random())]).join(''))
const qualities = Uint8Array.from({ length: 1 << 22 }, () => 2 + 39 * random())
const reference = madeUpFasta({ noisy: letters.toString(), plain: letters.toString() })
const folder = scratchDir()
const samtools = (...args: string[]) => execFileSync('samtools', args, { cwd: folder })

/** Half are on each reference, in sorted order. Those on `plain` have fewer qualities, and so compress better. */
function* records(count: number, length: number) {
  for (let i = 0; i < count; i++) {
    const isPlain = i >= count / 2
    const position = Math.floor(((i % (count / 2)) / (count / 2)) * (LENGTH - length))
    const from = Math.floor(random() * (qualities.length - length))
    yield {
      ...blankRecord(),
      name: `read${i}`,
      flag: i % 2 ? 16 : 0,
      reference: Number(isPlain),
      position,
      mapq: 60,
      cigar: [16 * length],
      sequence: letters.subarray(position, position + length),
      qualities: qualities.slice(from, from + length).fill(30, 0, isPlain ? 0.7 * length : 0),
    }
  }
}

function write(name: string, count: number, length: number): Promise<void> {
  const references = { names: ['noisy', 'plain'], lengths: [LENGTH, LENGTH] }
  return writeBam(join(folder, name), { references, sortOrder: 'coordinate' }, records(count, length))
}

function sampleOf(name: string) {
  const alignments = { name, path: join(folder, name), format: name.split('.')[1] } as never
  return sampleReads({ alignments, reference, scratchDir: folder })
}

const mean = (values: ArrayLike<number>): number => Array.from(values).reduce((a, b) => a + b) / values.length

beforeAll(async () => {
  await write('short.bam', 440_000, 50)
  await write('long.bam', 6000, 9000)
  samtools('view', '-h', '-o', 'short.sam', 'short.bam')
  samtools('view', '-h', '-O', 'sam.gz,level=1', '-o', 'short.sam.gz', 'short.bam')
  samtools('view', '-C', '-T', reference.path, '-o', 'short.cram', 'short.bam')
})

test.each([
  ['short.bam', false, 300],
  ['short.sam', false, 1000],
  ['short.sam.gz', true, 50_000],
  ['short.cram', false, 35],
])('the sample of %s is bounded and fair', async (name, isWhole, fewestWindows) => {
  const sample = await sampleOf(name)
  const { reference, start, flag, window } = sample.records
  expect(sample.isWhole).toBe(isWhole)
  expect(flag.length).toBeGreaterThan(50_000)
  expect(flag.length).toBeLessThan(67_000)
  expect(new Set(window).size).toBeGreaterThan(fewestWindows)
  expect(Math.abs(mean(reference) - 0.5)).toBeLessThan(0.03)
  expect(Math.abs(mean(start) / LENGTH - 0.5)).toBeLessThan(0.03)
  expect(Math.abs(mean(flag) / 16 - 0.5)).toBeLessThan(0.01)
  expect(sample.changes.kind).toHaveLength(0)
})

test('long reads give about 2,000 records, the same at every run', async () => {
  const { records, isWhole } = await sampleOf('long.bam')
  expect(isWhole).toBe(false)
  expect(records.flag.length).toBeGreaterThan(1700)
  expect(records.flag.length).toBeLessThan(2300)
  expect(Math.abs(mean(records.reference) - 0.5)).toBeLessThan(0.06)
  expect((await sampleOf('long.bam')).records).toEqual(records)
})
