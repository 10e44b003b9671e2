import type { PrimerSites, ReadDiagnosis, ReadFindings } from '../../core/diagnosis.js'
import type { ExperimentSample, ReadSample, SampledStretch } from '../../core/read-sample.js'
import { findChemistry } from './chemistry.js'
import { findPriming } from './priming.js'

/** Stranded kits let a few percent of the reads through on the other strand. A quarter is an RNA of its own. */
const LEAST_MINUS_SHARE_OF_LOCUS = 0.25
const FEWEST_RECORDS_OF_LOCUS = 10
/** The longest viral genomes and mRNAs are shorter, and the shortest chromosomes far longer. */
const LONGEST_TRANSCRIPT = 120_000
/** Lower case this near an end of an amplicon's reads may be a primer, even where none was found. */
const LONGEST_PRIMER_MARK = 60

const FLAG_PAIRED = 0x1
const FLAG_REVERSE = 0x10
const FLAG_SECOND_READ = 0x80

function stretchAt(stretches: readonly SampledStretch[], reference: number, position: number): number {
  let low = 0
  let high = stretches.length - 1
  while (low < high) {
    const middle = (low + high + 1) >> 1
    const other = stretches[middle]!
    if (other.reference < reference || (other.reference === reference && other.start <= position))
      low = middle
    else high = middle - 1
  }
  return low
}

function minusShareOf(samples: readonly ReadSample[], library: ReadDiagnosis['library']['value']): number {
  if (library !== 'forward' && library !== 'reverse') return 0
  let onMinus = 0
  let all = 0
  for (const { records, stretches } of samples) {
    const minus = new Uint32Array(stretches.length)
    const total = new Uint32Array(stretches.length)
    for (let i = 0; i < records.flag.length; i++) {
      const isFirstReadReversed =
        Boolean(records.flag[i]! & FLAG_REVERSE) !== Boolean(records.flag[i]! & FLAG_SECOND_READ)
      const locus = stretchAt(stretches, records.reference[i]!, records.start[i]!)
      total[locus]!++
      if (isFirstReadReversed === (library === 'forward')) minus[locus]!++
    }
    total.forEach((count, locus) => {
      all += count
      if (count >= FEWEST_RECORDS_OF_LOCUS && minus[locus]! >= LEAST_MINUS_SHARE_OF_LOCUS * count)
        onMinus += minus[locus]!
    })
  }
  return all > 0 ? onMinus / all : 0
}

const isLowerCase = (letter: number): boolean => letter >= 97

function hasLowerCaseBeyondPrimers(
  { references, stretches }: ReadSample,
  { priming, primers }: ReadDiagnosis,
): boolean {
  const sites = new Map<string, PrimerSites[]>()
  for (const pair of primers.value ?? [])
    sites.set(pair.reference, [...(sites.get(pair.reference) ?? []), pair])
  return stretches.some(({ reference, start, letters }) => {
    // A record that is all in lower case is never masked.
    if (!letters.some(isLowerCase) || letters.every(isLowerCase)) return false
    const length = references.lengths[reference]!
    const ends = [0, length, ...(priming.value === 'random' ? [] : [start, start + letters.length])]
    for (const { forward, reverse } of sites.get(references.names[reference]!) ?? [])
      ends.push(...(forward ?? []), ...(reverse ?? []))
    return letters.some(
      (letter, i) =>
        isLowerCase(letter) && ends.every((end) => Math.abs(start + i - end) > LONGEST_PRIMER_MARK),
    )
  })
}

/** All that a sample of the reads says of their experiment. */
export function diagnoseReads(experiment: ExperimentSample): ReadFindings {
  const chemistry = findChemistry(experiment)
  const diagnosis = { ...chemistry, ...findPriming(experiment, chemistry) }
  const { treated } = experiment
  return {
    diagnosis,
    minusShare: minusShareOf(treated, chemistry.library.value),
    isSingleEnd: treated.every(
      ({ records: { flag } }) => flag.length > 0 && flag.every((one) => !(one & FLAG_PAIRED)),
    ),
    areTranscripts: treated.every(({ references }) =>
      references.lengths.every((length) => length <= LONGEST_TRANSCRIPT),
    ),
    hasRepeatMasking: treated.some((sample) => hasLowerCaseBeyondPrimers(sample, diagnosis)),
  }
}
