import { readFileSync } from 'node:fs'
import { gunzipSync, gzipSync } from 'node:zlib'
import { it } from 'vitest'
import { readCountsFile } from '../../src/formats/counts/file.js'
import { FOREIGN_REFERENCES, FOREIGN_SAMPLES } from '../support/foreign-samples.js'
import { fuzz } from '../support/fuzz.js'
import { bamBytes, madeUpFasta, madeUpPair } from '../support/made-up-bam.js'
import { bgzip, workbook, workbookParts, zip } from '../support/resaved.js'
import { run } from '../support/run.js'
import { scratchFile } from '../support/scratch.js'
import { asInput, TEXT_INPUTS } from '../support/text-inputs.js'

const reference = madeUpFasta(FOREIGN_REFERENCES).path
const inputOf = (bytes) => asInput(scratchFile('input', bytes))

it.each(Object.entries(TEXT_INPUTS))(
  '%s gives a result or a coded error',
  (_, { table, text = table, read }) => fuzz(text, 80, async (bytes) => read(await inputOf(bytes))),
)

it.each(Object.entries(FOREIGN_SAMPLES))('%s converts or gives a coded error', (format, text) => {
  let turn = 0
  const needsFasta = format === 'shapemapper2' || format === 'icSHAPE-rt'
  return fuzz(text, 40, (bytes) => {
    const options = [{ reference }, { reference, format }, needsFasta ? { reference } : {}][turn++ % 3]
    return run('convert', { input: scratchFile('input', bytes).path, ...options })
  })
})

const BAM = bamBytes(FOREIGN_REFERENCES, [
  ...madeUpPair('a', { position: 1, cigar: '2M1D1I4M' }, { position: 4, cigar: '1S3M2N3M' }),
  { position: 2, cigar: '3=1X2=1H', sequence: 'CGTTCG', tags: { NM: 1, XS: 'text' } },
])

it.each([
  ['BAM blocks', BAM, (bytes) => bytes],
  ['BAM records', gunzipSync(BAM), (bytes) => bgzip(bytes)],
  ['uncompressed BAM', gunzipSync(BAM), (bytes) => bytes],
  ['SAM', TEXT_INPUTS.SAM.text, (bytes) => bytes],
  ['gzipped SAM', gzipSync(TEXT_INPUTS.SAM.text), (bytes) => bytes],
])('%s: counted, or a coded error', (_, sample, wrap) => {
  let turn = 0
  return fuzz(sample, 60, (bytes) => {
    const alignments = [scratchFile('reads', wrap(bytes)).path]
    return run('count', { reference, alignments, tally: turn++ % 2 ? 'events' : 'pileup' })
  })
})

/** One reference whose only bin, the top one, runs from the first record to the end of the file. */
function indexOf(format, bam, firstRecord) {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer)
  const chunk = words(1, firstRecord, 0, bam.length << 16, 0)
  return format === 'BAI'
    ? Buffer.concat([Buffer.from('BAI\x01'), words(1, 1, 0), chunk, words(1, firstRecord, 0)])
    : Buffer.concat([Buffer.from('CSI\x01'), words(14, 5, 0, 1, 1, 0, firstRecord, 0), chunk])
}

it.each([
  ['BAI', (bytes) => bytes],
  ['CSI', (bytes) => bgzip(bytes)],
])('a damaged %s index gives a result or a coded error', (format, wrap) => {
  const bam = bgzip(gunzipSync(BAM))
  const file = scratchFile('reads', bam).path
  const sample = indexOf(format, bam.subarray(0, -28), gunzipSync(bamBytes(FOREIGN_REFERENCES, [])).length)
  return fuzz(sample, 40, (bytes) => {
    const alignments = [{ file, index: scratchFile('index', wrap(bytes)).path }]
    return run('count', { reference, alignments, counting: { regions: [{ reference: 'r', end: 8 }] } })
  })
})

it('a damaged counts.h5 gives a result or a coded error', async () => {
  const counted = await run('count', { reference, alignments: [scratchFile('reads', BAM).path] })
  const sample = readFileSync(counted.path(counted.artifacts.find((name) => name.endsWith('.h5'))))
  await fuzz(sample, 30, (bytes) => readCountsFile(scratchFile('counts.h5', bytes)))
})

const { table, read: readSites } = TEXT_INPUTS['site list']
const ROWS = table.split('\n').map((line) => line.split(','))
const PARTS = workbookParts(ROWS)

it('a damaged xlsx file gives a result or a coded error', () =>
  fuzz(workbook(ROWS), 80, async (bytes) => readSites(await inputOf(bytes))))

it.each(Object.keys(PARTS))('an xlsx file with a damaged %s gives a result or a coded error', (part) =>
  fuzz(PARTS[part], 25, async (bytes) => readSites(await inputOf(zip({ ...PARTS, [part]: bytes })))),
)
