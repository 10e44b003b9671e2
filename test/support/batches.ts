// A messy little experiment on several references, and the comparison of a job in batches with the same job whole.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname } from 'node:path'
import { expect, vi } from 'vitest'
import { BATCHING } from '../../src/core/batches.js'
import { ShelfFile } from '../../src/formats/shelf-file.js'
import { Random } from '../../src/stats/random.js'
import { madeUpBam, madeUpFasta, madeUpPair, type MadeUpRecord } from './made-up-bam.js'
import { run } from './run.js'
import { scratchFile } from './scratch.js'

const LENGTHS = [150, 90, 400, 70, 130, 260, 64, 110, 200]
const WITHOUT_READS = 'r3'
/** Only reads on `+` lie here. */
const PLUS_ONLY = 'r4'
const READ_LENGTH = 40
const VARIANT = { reference: 'r1', position: 45 }

function lettersOf(random: Random, length: number): string {
  return Array.from({ length }, () => 'ACGT'[random.below(4)]).join('')
}

export function batchReferences(): Record<string, string> {
  const random = new Random(7)
  const references = Object.fromEntries(LENGTHS.map((length, i) => [`r${i}`, lettersOf(random, length)]))
  for (const name of ['r1', 'r7'])
    references[name] = references[name].slice(0, 9).toLowerCase() + references[name].slice(9)
  references.r2 = `${references.r2.slice(0, 200)}N${references.r2.slice(201)}`
  return references
}

/** Every third position reacts, and r8 reacts at no G. */
function madeUpRead(
  random: Random,
  reference: string,
  letters: string,
  start: number,
  rate: number,
): MadeUpRecord {
  const bases = Array.from(letters.slice(start, start + READ_LENGTH).toUpperCase(), (base, i) => {
    const position = start + i + 1
    if (reference === VARIANT.reference && position === VARIANT.position) return base === 'A' ? 'C' : 'A'
    const isQuiet = reference === 'r8' && base === 'G'
    return !isQuiet && random.chance(position % 3 === 0 ? rate : 0.004) ? 'ACGT'[random.below(4)] : base
  })
  const kind = random.below(20)
  const cigar = kind === 0 ? '20M2D18M' : kind === 1 && reference !== 'r0' ? '20M1I20M' : `${READ_LENGTH}M`
  if (cigar.includes('D')) bases.splice(20, 2)
  if (cigar.includes('I')) bases.splice(20, 0, 'T')
  return {
    reference,
    position: start + 1,
    cigar,
    sequence: bases.join(''),
    mapq: random.chance(0.03) ? 0 : 60,
  }
}

/** Pairs and single reads on both strands, some of them unmapped, filtered or without their mates. */
export function batchRecords(seed: number, rate: number, fragments = 900): MadeUpRecord[] {
  const random = new Random(seed)
  const references = Object.entries(batchReferences()).filter(([name]) => name !== WITHOUT_READS)
  const records: MadeUpRecord[] = [{ flag: 4, reference: '*', cigar: '', sequence: 'ACGT' }]
  for (let i = 0; i < fragments; i++) {
    const [reference, letters] =
      references[Math.min(random.below(references.length + 1), references.length - 1)]
    // The middle of the longest reference has no reads, so that it is two segments on a large FASTA.
    const drawn = random.below(letters.length - READ_LENGTH + 1)
    const start = reference === 'r2' && drawn > 60 && drawn < 200 ? drawn % 60 : drawn
    const isMinus = reference !== PLUS_ONLY && random.chance(0.3)
    const first = madeUpRead(random, reference, letters, start, rate)
    if (random.chance(0.5)) {
      records.push({ ...first, name: `single${i}_${lettersOf(random, 6)}`, flag: isMinus ? 16 : 0 })
      continue
    }
    const mateStart = Math.min(start + random.below(25), letters.length - READ_LENGTH)
    const pair = madeUpPair(
      `pair${i}_${lettersOf(random, 6)}`,
      first,
      madeUpRead(random, reference, letters, mateStart, rate),
    )
    if (isMinus) [pair[0].flag, pair[1].flag] = [163, 83]
    records.push(...pair.slice(0, random.chance(0.03) ? 1 : 2))
  }
  return records
}

function shuffled(records: MadeUpRecord[]): MadeUpRecord[] {
  const random = new Random(3)
  const keyed = records.map((record) => ({ record, key: random.below(1e9) }))
  return keyed.sort((a, b) => a.key - b.key).map(({ record }) => record)
}

function sorted(records: MadeUpRecord[]): MadeUpRecord[] {
  return records.toSorted((a, b) => a.reference!.localeCompare(b.reference!) || a.position! - b.position!)
}

/** `small` is laid out whole and padded. `large` is so long that it is counted in pages, and written ragged. */
export function batchExperiment() {
  const references = batchReferences()
  // The header has its own order, and a reference that the FASTA lacks.
  const header = { other: 100, ...Object.fromEntries(Object.entries(references).reverse()) }
  const bam = (name, records) => madeUpBam(header, records, { name: `${name}.bam`, blockBytes: 2000 }).path
  const structure = (length) => '((.'.repeat(10) + '.'.repeat(length - 50) + ')'.repeat(20)
  return {
    header,
    small: madeUpFasta(references).path,
    large: madeUpFasta({ ...references, filler: 'ACGT'.repeat(2_000_001), last: 'ACGTTGCA' }).path,
    treated: bam('treated', shuffled(batchRecords(1, 0.12))),
    again: bam('again', batchRecords(2, 0.12, 400)),
    untreated: bam('untreated', sorted(batchRecords(3, 0.004))),
    denatured: bam('denatured', batchRecords(4, 0.05)),
    structures: scratchFile(
      'known.db',
      `>r5\n${references.r5}\n${structure(260)}\n>unnamed\n${references.r8}\n${structure(200)}\n`,
    ).path,
  }
}

/** Makes batches of one to three of the references. */
export async function inSmallBatches<Result>(use: () => Promise<Result>): Promise<Result> {
  const usual = { ...BATCHING }
  Object.assign(BATCHING, { mostWholePositions: 500, mostWholeBases: 0, batchBases: 300 })
  try {
    return await use()
  } finally {
    Object.assign(BATCHING, usual)
  }
}

/** Every artifact must have the same bytes. Returns the job in batches. */
export async function expectSameInBatches(type: string, request: object) {
  const put = vi.spyOn(ShelfFile.prototype, 'put')
  try {
    const whole = await run(type, request)
    expect(put).not.toHaveBeenCalled()
    const batched = await inSmallBatches(() => run(type, request))
    expect(put).toHaveBeenCalled()
    expect({ ...batched.summary, timings: null }).toEqual({ ...whole.summary, timings: null })
    const names = readdirSync(dirname(whole.path('summary.json')))
    expect(readdirSync(dirname(batched.path('summary.json')))).toEqual(names)
    for (const name of names.filter((one) => !one.endsWith('.json'))) {
      if (/\.(h5|zip)$/.test(name))
        expect(readFileSync(batched.path(name)).equals(readFileSync(whole.path(name))), name).toBe(true)
      else expect(batched.text(name), name).toBe(whole.text(name))
    }
    return batched
  } finally {
    put.mockRestore()
  }
}
