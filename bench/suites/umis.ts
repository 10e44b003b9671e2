import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import type { BamRecord } from '../../src/formats/bam-writer/encode.js'
import { writeBam } from '../../src/formats/bam-writer/write-bam.js'
import { Random } from '../../src/stats/random.js'
import { inputs, jobCommand, measure, samtoolsCount, scratch, type Suite } from '../harness.js'

const READ_LENGTH = 150
const UMI_LENGTH = 18
const UMI_ERROR_RATE = 0.02
const QUALITY_BINS = [37, 37, 37, 37, 37, 37, 37, 37, 25, 11]

interface Library {
  molecules: number
  /** Each molecule has this many reads or pairs, which lie far apart in the file. */
  copies: number
  length: number
  isPaired: boolean
}

const LIBRARIES: Record<string, Library> = {
  'one amplicon': { molecules: 1e6, copies: 2, length: READ_LENGTH, isPaired: false },
  'random pairs': { molecules: 5e5, copies: 2, length: 3000, isPaired: true },
}

function letters(random: Random, length: number): string {
  let text = ''
  for (let i = 0; i < length; i++) text += 'ACGT'[random.below(4)]
  return text
}

function* recordsOf({ molecules, copies, length, isPaired }: Library, bases: Buffer): Generator<BamRecord> {
  const errors = new Random(2)
  const qualities = Uint8Array.from({ length: 1e6 }, () => QUALITY_BINS[errors.below(QUALITY_BINS.length)]!)
  for (let copy = 0; copy < copies; copy++) {
    // The same seed gives the same molecules again.
    const random = new Random(3)
    for (let molecule = 0; molecule < molecules; molecule++) {
      let umi = letters(random, UMI_LENGTH)
      if (errors.chance(UMI_ERROR_RATE) && copy > 0) umi = letters(errors, 1) + umi.slice(1)
      const start = isPaired ? random.below(length - 3 * READ_LENGTH) : 0
      const starts = isPaired ? [start, start + random.below(2 * READ_LENGTH)] : [start]
      for (const [mate, position] of starts.entries()) {
        const sequence = Buffer.from(bases.subarray(position, position + READ_LENGTH))
        sequence.write(letters(random, 1), random.below(READ_LENGTH))
        const from = errors.below(qualities.length - READ_LENGTH)
        yield {
          name: `A01:7:HX:${copy}:${molecule}:${umi}`,
          flag: isPaired ? [99, 147][mate]! : 0,
          reference: 0,
          position,
          mapq: 60,
          cigar: [READ_LENGTH * 16],
          sequence,
          qualities: qualities.subarray(from, from + READ_LENGTH),
          mateReference: isPaired ? 0 : -1,
          matePosition: starts[1 - mate] ?? -1,
          templateLength: 0,
          tags: {},
        }
      }
    }
  }
}

function madeLibrary(library: Library): Promise<string> {
  return inputs('umis', library, async (folder) => {
    const sequence = letters(new Random(1), library.length)
    writeFileSync(join(folder, 'reference.fa'), `>rna\n${sequence}\n`)
    const header = {
      references: { names: ['rna'], lengths: [library.length] },
      sortOrder: 'unsorted',
    } as const
    await writeBam(join(folder, 'treated.bam'), header, recordsOf(library, Buffer.from(sequence)))
  })
}

/** What `counting.umi` costs on 2 million records, beside the same count without it. */
const suite: Suite = async (report) => {
  for (const [name, library] of Object.entries(LIBRARIES)) {
    const folder = await madeLibrary(library)
    const bam = join(folder, 'treated.bam')
    const request = { reference: join(folder, 'reference.fa'), alignments: [bam] }
    const out = scratch()
    const { samtools, plain, umi } = await measure({
      samtools: samtoolsCount(bam),
      plain: jobCommand('count', request),
      umi: jobCommand('count', { ...request, counting: { umi: 'name' } }, out),
    })
    const summary = JSON.parse(readFileSync(join(out, 'summary.json'), 'utf8')) as {
      samples: [{ reads: { used: number } }]
    }
    const counted = summary.samples[0].reads.used / (library.isPaired ? 2 : 1)
    const found = (100 * counted) / library.molecules
    report({
      name: `${name}: molecules counted`,
      value: found,
      unit: '% of planted',
      atLeast: 99.9,
      atMost: 100,
    })
    report({ name: `${name}: wall`, value: umi.wall / plain.wall, unit: '× without', atMost: 5 })
    report({ name: `${name}: CPU`, value: umi.cpu / plain.cpu, unit: '× without', atMost: 5 })
    report({ name: `${name}: CPU`, value: umi.cpu / samtools.cpu, unit: '× samtools' })
    report({ name: `${name}: peak memory`, value: umi.peakMegabytes, unit: 'MB', atMost: 500 })
  }
}

export default suite
