import fc from 'fast-check'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { deduplicate } from '../../src/counting/umi/deduplicate.js'
import { findLocalFile } from '../../src/engine/local/files.js'
import { openAlignments } from '../../src/formats/alignments.js'
import { FIELD, recordName } from '../../src/formats/bam/record.js'
import { openFasta } from '../../src/formats/fasta.js'
import { forEachRecord } from '../../src/formats/record-batch.js'
import { COUNTING_PRESETS } from '../../src/options/presets.js'
import { Random } from '../../src/stats/random.js'
import { madeUpBam, madeUpFasta, madeUpPair, type MadeUpRecord } from '../support/made-up-bam.js'
import { scratchDir } from '../support/scratch.js'
import { plainMolecules } from './support/plain-molecules.js'

const letters = (random, length, alphabet = 'ACGT') =>
  Array.from({ length }, () => alphabet[random.below(alphabet.length)]).join('')
const REFERENCES = { a: letters(new Random(1), 120), b: letters(new Random(2), 120) }

/** The records that stay, each as `name flag`, in order of their names. */
async function deduplicated(records, { umi = 'name', bufferedRows = 64, ...filters }: any = {}) {
  const path = join(scratchDir(), 'made.bam')
  const job = {
    alignments: await findLocalFile(madeUpBam(REFERENCES, records).path),
    sequences: await openFasta(madeUpFasta(REFERENCES), scratchDir()),
    filters: { ...COUNTING_PRESETS['shape-map'], ...filters },
    scratchDir: scratchDir(),
  }
  const result = await deduplicate({ ...job, umi, bufferedRows }, path)
  const made = await findLocalFile(path)
  const source = await openAlignments(made)
  const kept: string[] = []
  const visit = (view, at) =>
    void kept.push(`${recordName(view, at)} ${view.getUint16(at + FIELD.flag, true)}`)
  for await (const batch of source.batches()) forEachRecord(made, source, batch, { visit })
  await source.close()
  return { ...result, kept: kept.sort() }
}

const MAX_EDITS = 2

/** A read of 20 bases with its 5' end at `end`, which may be clipped, cut short, poorly mapped or full of errors. */
function randomRead(random, reference, end, isReverse) {
  const clip = random.chance(0.3) ? 1 + random.below(4) : 0
  const length = 20 - clip - random.below(3)
  const start = isReverse ? end - clip - length : end + clip
  const errors = random.chance(0.2) ? 1 + random.below(4) : 0
  const aligned = REFERENCES[reference]
    .slice(start, start + length)
    .replace(/./g, (base, i) => (i < errors ? 'CGTA'['ACGT'.indexOf(base)] : base))
  const isHard = random.chance(0.3)
  const clipped = [clip > 0 ? `${clip}${isHard ? 'H' : 'S'}` : '', 'A'.repeat(isHard ? 0 : clip)]
  const mapq = random.chance(0.15) ? 3 : 10 + random.below(50)
  const record = isReverse
    ? { cigar: `${length}M${clipped[0]}`, sequence: aligned + clipped[1] }
    : { cigar: `${clipped[0]}${length}M`, sequence: clipped[1] + aligned }
  return {
    end,
    isReverse,
    passes: mapq >= 10 && errors <= MAX_EDITS,
    record: { ...record, reference, position: start + 1, mapq },
  }
}

/** Few places and short UMIs, so that molecules meet. */
function randomCopies(random) {
  const length = [4, 5, 11, 24][random.below(4)]!
  const copies: any[] = []
  for (let molecule = 0; molecule < 60; molecule++) {
    const reference = random.chance(0.8) ? 'a' : 'b'
    const ends = [10 + random.below(2), 80 + random.below(2)]
    const side = Number(random.chance(0.2))
    const umi = letters(random, length, length > 5 ? 'AAAAAAAAAAAAAAAT' : 'ACG')
    for (let copy = random.below(6); copy >= 0; copy--) {
      const has = random.weighted([6, 1, 1])
      copies.push({
        id: `m${molecule}c${copy}`,
        reference,
        umi: random.chance(0.02)
          ? null
          : umi.replace(/./g, (letter) =>
              random.chance(0.3 / length) ? letters(random, 1, 'ACGTNN') : letter,
            ),
        first: has === 2 ? null : randomRead(random, reference, ends[side], side === 1),
        last: has === 1 ? null : randomRead(random, reference, ends[1 - side], side === 0),
      })
    }
  }
  return copies
}

function recordsOf(random, { id, umi, first, last }, source): MadeUpRecord[] {
  const isNumbered = random.chance(0.3)
  const lone = first && last ? 0 : random.chance(0.5) ? 8 : 0
  return [first, last].flatMap((read, mate) => {
    if (!read) return []
    const name = `${id}${source === 'name' && umi ? `_${umi}` : ''}${isNumbered ? `/${mate + 1}` : ''}`
    const tags = source === 'name' || !umi ? { NM: 1 } : { NM: 1, XA: 'RXZ', RX: umi }
    const record = { ...read.record, name, tags, flag: 1 + lone + 64 * (mate + 1) + 16 * read.isReverse }
    return random.chance(0.1)
      ? [record, { ...record, reference: 'b', position: 40, flag: record.flag + 2048 }]
      : [record]
  })
}

test('one copy of each molecule stays, as a plain implementation says, in any order and with any spilling', async () => {
  let merged = 0
  const check = async (seed) => {
    const random = new Random(seed)
    const options = {
      umi: random.chance(0.5) ? 'name' : 'RX',
      maxEdits: MAX_EDITS,
      supplementary: random.chance(0.5),
    }
    const copies = randomCopies(random).map((copy) => ({
      ...copy,
      records: recordsOf(random, copy, options.umi),
    }))
    const records = copies.flatMap((copy) => copy.records)
    const { kept, reads, findings } = await deduplicated(records, options)

    const keyOf = ({ name, flag }) => `${name} ${flag}`
    const molecules = plainMolecules(copies)
    const chosen = molecules.flatMap(
      (candidates) => candidates.find((copy) => kept.includes(keyOf(copy.records[0]))) ?? candidates[0],
    )
    const uncounted = options.supplementary ? [] : records.filter(({ flag }) => flag >= 2048)
    const expected = new Set([...chosen.flatMap((copy) => copy.records), ...uncounted])
    expect(kept).toEqual([...expected].map(keyOf).sort())
    expect(findings.molecules).toBe(molecules.length)
    expect([reads.seen, reads.used]).toEqual([records.length, expected.size])
    merged += copies.length - molecules.length

    const shuffled = await deduplicated(random.shuffle(records), {
      ...options,
      bufferedRows: 1 + random.below(8),
    })
    expect(shuffled).toEqual({ kept, reads, findings })
  }
  const numRuns = Number(process.env.PROBEMILL_PROPERTY_RUNS ?? 12)
  await fc.assert(fc.asyncProperty(fc.noShrink(fc.noBias(fc.nat())), check), { seed: 1, numRuns })
  expect(merged).toBeGreaterThan(1000)
})

const single = (name, more = {}) => ({ name, cigar: '20M', ...more })

test.each([
  ['UMI-tools', 'r#_ACGTAC@'],
  ['UMI-tools, with a cell', 'r#_AAC@_ACGTAC'],
  ['fastp', 'A01:7:HX:1:1101:#:99:ACGTAC@'],
  ['fastp, with a prefix', 'A01:7:#:UMI_ACGTAC@'],
  ['fastp, from both mates', 'A01:7:#:AC@_TTGA'],
  ['bcl-convert', 'A01:7:#:AC@+rTTGA'],
  ["a mate's number", 'r#_ACGTAC@/1'],
])('the whole UMI is read from a name of %s', async (_, form) => {
  // The first two are one error apart, and the third is two from both.
  const names = ['GG', 'GT', 'CC'].map((part, i) => form.replace('#', String(10 + i)).replace('@', part))
  const { kept } = await deduplicated(names.map((name) => single(name)))
  expect(kept).toHaveLength(2)
  expect(kept).toContain(`${names[2]} 0`)
})

test('fragments that SRA numbered 1 and 2 keep their own mates, and one mate may hold the tag', async () => {
  const pair = (name, RX, position) =>
    madeUpPair(name, { cigar: '20M' }, { cigar: '20M', position, tags: { RX } })
  const records = [
    ...pair('SRR1.1', 'aaaa-CCCC', 50),
    ...pair('SRR1.2', 'GGGG-TTTT', 60),
    ...pair('SRR1.3', 'AAAA-CCCC', 50),
  ]
  const { kept, reads } = await deduplicated(records, { umi: 'RX' })
  expect(reads.dropped).toEqual({ umiDuplicates: 2 })
  expect(kept).toEqual(expect.arrayContaining(['SRR1.2 147', 'SRR1.2 99']))
})

test('neither mutations nor mapping quality decide which copy stays', async () => {
  const random = new Random(3)
  const records = Array.from({ length: 400 }, (_, i) => {
    const umi = letters(random, 16)
    return [
      single(`clean${i}_${umi}`),
      single(`mutated${i}_${umi}`, { cigar: '9M2D9M', mapq: 11, qualities: 25 }),
    ]
  })
  const { kept } = await deduplicated(records.flat())
  expect(kept).toHaveLength(400)
  expect(Math.abs(kept.filter((key) => key.startsWith('mutated')).length - 200)).toBeLessThan(30)
})

test('a duplicate flag is cleared, unless the request goes by it', async () => {
  const records = [
    single('r1_AAAAAA', { flag: 1024 }),
    single('r2_CCCCCC', { flag: 1024 }),
    single('r3_CCCCCC'),
  ]
  expect((await deduplicated(records)).kept.map((key) => key.slice(3))).toEqual(['AAAAAA 0', 'CCCCCC 0'])
  expect((await deduplicated(records, { duplicates: false })).kept).toEqual(['r1_AAAAAA 1024', 'r3_CCCCCC 0'])
})
