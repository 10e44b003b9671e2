// How well reads of known origin are aligned, beside what minimap2 gives with its own preset.
import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { placementCheck } from '../../src/analysis/alignment/checks.js'
import type { AlignmentOptions } from '../../src/core/alignment.js'
import { designedLibraries } from '../../test/support/alignment/libraries.js'
import { Maker, type Molecule, sequence, type Sequencing } from '../../test/support/alignment/molecules.js'
import {
  parseRecords,
  runTrial,
  type SamRecord,
  type Trial,
  writeReads,
} from '../../test/support/alignment/trial.js'
import { type Figure, scratch, type Suite } from '../harness.js'

const MOLECULES = 2000
/** The preset takes up to 50 ms for a pair of some libraries. */
const MOLECULES_FOR_PRESET = 200
const MIN_MAPQ = 10
const NOT_PRIMARY = 0x900
const SINGLE: Sequencing = { readLength: 150, isPaired: false }
const PAIRED: Sequencing = { readLength: 150, isPaired: true }
const LONG: Sequencing = { readLength: null, isPaired: false }

/** `ALIGNER=bowtie2` measures that one, and `PRESET=1` adds minimap2's own preset. */
const ALIGNER = (process.env.ALIGNER ?? 'auto') as AlignmentOptions['aligner']
const WITH_PRESET = process.env.PRESET === '1'

type Report = (figure: Figure) => void

interface Experiment {
  references: string[]
  molecules: Molecule[]
  sequencing: Sequencing
  spliced?: boolean
}

/** The records that counting would take, and how many reads there were. */
interface Result {
  kept: SamRecord[]
  reads: number
  molecules: Molecule[]
}

interface Measure {
  name: string
  of(result: Result): number
  atMost?: number
  atLeast?: number
}

const times = <T>(count: number, make: () => T): T[] => Array.from({ length: count }, make)

function isRight({ index, reference, start, end }: SamRecord, molecules: Molecule[]): boolean {
  const truth = molecules[index]!
  return reference === truth.reference && start < truth.end && end > truth.start
}

const lost = (atMost?: number): Measure => ({
  name: 'lost',
  of: ({ kept, reads }) => 1 - kept.length / reads,
  atMost,
})

const wrong = (atMost?: number): Measure => ({
  name: 'wrong',
  of: ({ kept, molecules }) =>
    kept.filter((record) => !isRight(record, molecules)).length / (kept.length || 1),
  atMost,
})

/** The share of molecules whose reads reach exactly to their start, and to their end too if `both`. */
const exactEnds = (both: boolean, atLeast?: number): Measure => ({
  name: both ? 'both ends exact' : 'stop exact',
  of({ kept, molecules }) {
    const spans = molecules.map(() => ({ start: Infinity, end: 0 }))
    for (const { index, start, end } of kept)
      spans[index] = { start: Math.min(start, spans[index]!.start), end: Math.max(end, spans[index]!.end) }
    const exact = molecules.filter(
      ({ start, end }, i) => spans[i]!.start === start && (!both || spans[i]!.end === end),
    )
    return exact.length / molecules.length
  },
  atLeast,
})

function resultOf(records: SamRecord[], molecules: Molecule[], { isPaired }: Sequencing): Result {
  const kept = records.filter(({ flag, mapq }) => mapq >= MIN_MAPQ && !(flag & NOT_PRIMARY))
  return { kept, molecules, reads: molecules.length * (isPaired ? 2 : 1) }
}

/** The preset is given reads that were trimmed perfectly. */
function withPreset({ references, molecules: all, sequencing, spliced }: Experiment): Result {
  const folder = scratch()
  const molecules = all.slice(0, references.length > 50 ? MOLECULES_FOR_PRESET : MOLECULES)
  const fasta = join(folder, 'references.fa')
  writeFileSync(fasta, references.map((letters, i) => `>${i}\n${letters}\n`).join(''))
  const mates = sequence(molecules, sequencing).map((reads) =>
    reads.map((read, i) => read.slice(0, molecules[i]!.letters.length)),
  )
  const preset = spliced ? 'splice' : sequencing.readLength === null ? 'map-ont' : 'sr'
  const sam = execFileSync('minimap2', ['-ax', preset, '-t1', fasta, ...writeReads(mates, folder)], {
    maxBuffer: 1e9,
    stdio: 'pipe',
  })
  return resultOf(parseRecords(sam.toString()), molecules, sequencing)
}

async function judge(
  report: Report,
  name: string,
  experiment: Experiment,
  measures: Measure[],
): Promise<Trial> {
  const { references, molecules, sequencing, spliced = false } = experiment
  const trial = await runTrial(references, sequence(molecules, sequencing), scratch(), {
    aligner: ALIGNER,
    spliced,
  })
  const result = resultOf(trial.records, molecules, sequencing)
  const preset = WITH_PRESET ? withPreset(experiment) : null
  for (const measure of measures) {
    const { atMost, atLeast } = measure
    const unit = preset ? `% (${(100 * measure.of(preset)).toFixed(1)})` : '%'
    report({ name: `${name}: ${measure.name}`, value: 100 * measure.of(result), unit, atMost, atLeast })
  }
  return trial
}

async function modifiedAndShort(report: Report, maker: Maker): Promise<void> {
  const sets = {
    '5 kb': [maker.letters(5000)],
    '2 Mb': times(40, () => maker.letters(50_000)),
  }
  for (const [size, references] of Object.entries(sets)) {
    const cases: [length: number, rate: number, mostLost?: number][] = [
      [150, 0, 0.1],
      [150, 0.1, 1],
      [150, 0.15],
      [50, 0.05, 1],
      [30, 0.02, size === '5 kb' ? 1 : undefined],
      [20, 0, 1],
      [20, 0.02],
    ]
    for (const [length, rate, mostLost] of cases) {
      const molecules = times(MOLECULES, () => maker.molecule(references, length, rate))
      const name = `${size}, ${length} nt, ${100 * rate}% mutated`
      await judge(report, name, { references, molecules, sequencing: PAIRED }, [lost(mostLost)])
    }
    const unrelated = times(MOLECULES, () => maker.molecule([maker.letters(150)], null, 0))
    await judge(
      report,
      `${size}, unrelated reads`,
      { references, molecules: unrelated, sequencing: SINGLE },
      [{ ...lost(), atLeast: 99.8 }],
    )
  }
  const references = times(20, () => maker.letters(40))
  const molecules = times(MOLECULES, () => maker.molecule(references, null, 0.04))
  await judge(report, 'references of 40 nt, 4% mutated', { references, molecules, sequencing: SINGLE }, [
    lost(1),
  ])
}

async function ends(report: Report, maker: Maker): Promise<void> {
  const references = [maker.letters(3000)]
  const changed = (change: (letters: string) => string, length = 100): Molecule[] =>
    times(MOLECULES, () => {
      const molecule = maker.molecule(references, length + maker.random.below(40), 0)
      return { ...molecule, letters: change(molecule.letters) }
    })
  const nearEnd = (letters: string, least: number): number => {
    const distance = least + maker.random.below(6)
    return maker.random.chance(0.5) ? distance : letters.length - 1 - distance
  }
  const mismatched = changed((letters) => maker.substituted(letters, nearEnd(letters, 0)))
  await judge(
    report,
    'a mismatch in the last 6 nt',
    { references, molecules: mismatched, sequencing: PAIRED },
    [exactEnds(true, 98)],
  )
  const deleted = changed((letters) => letters.split('').toSpliced(nearEnd(letters, 4), 1).join(''))
  await judge(
    report,
    'a deletion 5 to 10 nt from an end',
    { references, molecules: deleted, sequencing: PAIRED },
    [exactEnds(true, 90)],
  )

  const short = times(10, () => maker.letters(80))
  const overhanging = times(MOLECULES, () => {
    const molecule = maker.molecule(short, null, 0)
    const letters = maker.substituted(molecule.letters, nearEnd(molecule.letters, 0))
    return { ...molecule, letters: maker.letters(15) + letters + maker.letters(15) }
  })
  await judge(
    report,
    "a mismatch near a reference's end",
    { references: short, molecules: overhanging, sequencing: PAIRED },
    [exactEnds(true, 95)],
  )

  const layouts = {
    pairs: { ...PAIRED, isReverse: true },
    'reads from the stop': { ...SINGLE, isReverse: false },
    'reads towards the stop': { ...SINGLE, isReverse: true },
  }
  for (const [layout, sequencing] of Object.entries(layouts)) {
    const plain = changed((letters) => letters, 110)
    await judge(report, `stops, ${layout}`, { references, molecules: plain, sequencing }, [
      exactEnds(false, 97),
    ])
    const tailed = changed((letters) => maker.letters(maker.random.below(4)) + letters)
    // A quarter of the added bases match by chance, and no method can tell those.
    await judge(
      report,
      `stops, 0 to 3 added bases, ${layout}`,
      { references, molecules: tailed, sequencing },
      [exactEnds(false, 78)],
    )
  }
}

async function longAndSpliced(report: Report, maker: Maker): Promise<void> {
  const references = times(5, () => maker.letters(2000))
  for (const [name, errorRate] of Object.entries({ nanopore: 0.08, 'PacBio HiFi': 0.002 })) {
    const molecules = times(MOLECULES / 4, () => {
      const molecule = maker.molecule(references, 80 + maker.random.below(1500), 0.04)
      const letters =
        maker.letters(30) + maker.mutated(molecule.letters, errorRate, 0.4, 0.25) + maker.letters(30)
      return { ...molecule, letters }
    })
    await judge(report, `${name}, 4% mutated`, { references, molecules, sequencing: LONG }, [
      lost(1),
      wrong(0.1),
    ])
  }
  if (ALIGNER === 'bowtie2') return
  const exons = times(8, () => maker.letters(200))
  const intronLength = 500
  const genome = exons.map((exon) => `${exon}GTAAGT${maker.letters(intronLength - 12)}TTTCAG`).join('')
  const onGenome = (position: number): number => position + intronLength * Math.floor(position / 200)
  for (const [name, length, sequencing] of [
    ['pairs', 220, PAIRED],
    ['long reads', 900, LONG],
  ] as const) {
    const molecules = times(MOLECULES / 4, () => {
      const molecule = maker.molecule([exons.join('')], length, 0.02)
      return { ...molecule, start: onGenome(molecule.start), end: onGenome(molecule.end - 1) + 1 }
    })
    await judge(report, `spliced ${name}`, { references: [genome], molecules, sequencing, spliced: true }, [
      lost(1),
      exactEnds(true),
    ])
  }
}

async function libraries(report: Report, maker: Maker): Promise<void> {
  for (const { name, designs, fragmentLength, isAmbiguous } of designedLibraries(maker)) {
    const molecules = times(MOLECULES, () => maker.molecule(designs, fragmentLength, 0.015))
    const measures = [wrong(1), lost(isAmbiguous ? undefined : 15)]
    const { placement } = await judge(
      report,
      name,
      { references: designs, molecules, sequencing: PAIRED },
      measures,
    )
    const warnings = placementCheck(placement).verdict === 'pass' ? 0 : 1
    if (isAmbiguous)
      report({ name: `${name}: the user is told`, value: warnings, unit: 'warning', atLeast: 1 })
  }
}

const suite: Suite = async (report) => {
  for (const part of [modifiedAndShort, ends, longAndSpliced, libraries]) await part(report, new Maker())
}

export default suite
