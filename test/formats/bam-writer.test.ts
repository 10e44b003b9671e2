import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { END_OF_FILE, QUICK_LEVEL } from '../../src/formats/bam-writer/bgzf.js'
import { encodeHeader } from '../../src/formats/bam-writer/encode.js'
import { joinBamParts, withBamWriter } from '../../src/formats/bam-writer/write-bam.js'
import { bamBytes } from '../support/made-up-bam.js'
import { scratchFile } from '../support/scratch.js'

const header = { references: { names: ['rna'], lengths: [100_000] }, sortOrder: 'unsorted' as const }
const lengths = Array.from({ length: 600 }, (_, i) => (i === 250 ? 99_000 : 100 + i))
const records = lengths.map((length) => ({ sequence: 'ACGT'.repeat(length).slice(0, length) }))
const whole = gunzipSync(bamBytes({ rna: 100_000 }, records))

const starts = [encodeHeader(header).length]
while (starts.at(-1) < whole.length) starts.push(starts.at(-1) + 4 + whole.readInt32LE(starts.at(-1)))

async function copyRecords(options, from, to) {
  const { path } = scratchFile('part.bam', '')
  await withBamWriter(path, options, async (writer) => {
    for (let i = from; i < to; i++) {
      writer.addEncoded(whole, starts[i], starts[i + 1])
      if (i % 100 === 0) await writer.flush()
    }
  })
  return path
}

test('encoded records are copied, also one that is longer than a block', async () => {
  const written = readFileSync(await copyRecords({ header, level: QUICK_LEVEL }, 0, 600))
  expect(gunzipSync(written).equals(whole)).toBe(true)
  expect(written.subarray(-28)).toEqual(END_OF_FILE)
})

test('parts without a header are joined into one file, an empty part included', async () => {
  const part = (from, to) => copyRecords({ header: null }, from, to)
  const { path } = scratchFile('joined.bam', '')
  await joinBamParts(path, { header }, [await part(0, 251), await part(251, 251), await part(251, 600)])
  const written = readFileSync(path)
  expect(gunzipSync(written).equals(whole)).toBe(true)
  expect(written.indexOf(END_OF_FILE)).toBe(written.length - 28)
})
