import type { PrimerSites, ReadDiagnosis, ReadFindings } from '../../core/diagnosis.js'
import {
  type ExperimentSample,
  type ReadSample,
  type SampledStretch,
  stretchAt,
} from '../../core/read-sample.js'
import { findChemistry } from './chemistry.js'
import { FLAG, isFirstReverse, LONGEST_RNA } from './orientation.js'
import { findPriming } from './priming.js'

/** Stranded kits let a few percent of the reads through on the other strand. A quarter is an RNA of its own. */
const LEAST_MINUS_SHARE_OF_LOCUS = 0.25
const FEWEST_RECORDS_OF_LOCUS = 10
/** Lower case this near an end of an amplicon's reads may be a primer, even where none was found. */
const LONGEST_PRIMER_MARK = 60

function minusShareOf(samples: readonly ReadSample[], library: ReadDiagnosis['library']['value']): number {
  if (library !== 'forward' && library !== 'reverse') return 0
  let onMinus = 0
  let all = 0
  for (const sample of samples) {
    const { records } = sample
    const loci = new Map<SampledStretch | undefined, { total: number; minus: number }>()
    for (let i = 0; i < records.flag.length; i++) {
      const stretch = stretchAt(sample, records.reference[i]!, records.start[i]!)
      if (!loci.has(stretch)) loci.set(stretch, { total: 0, minus: 0 })
      const locus = loci.get(stretch)!
      locus.total++
      if (isFirstReverse(records.flag[i]!) === (library === 'forward')) locus.minus++
    }
    for (const { total, minus } of loci.values()) {
      all += total
      if (total >= FEWEST_RECORDS_OF_LOCUS && minus >= LEAST_MINUS_SHARE_OF_LOCUS * total) onMinus += minus
    }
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
  const { isUnstrandedOnMinus, ...chemistry } = findChemistry(experiment)
  const diagnosis = { ...chemistry, ...findPriming(experiment, chemistry) }
  const { treated } = experiment
  return {
    diagnosis,
    isUnstrandedOnMinus,
    minusShare: minusShareOf(treated, chemistry.library.value),
    isSingleEnd: treated.every(
      ({ records: { flag } }) => flag.length > 0 && flag.every((one) => !(one & FLAG.paired)),
    ),
    areTranscripts: treated.every(({ references }) =>
      references.lengths.every((length) => length <= LONGEST_RNA),
    ),
    hasRepeatMasking: treated.some((sample) => hasLowerCaseBeyondPrimers(sample, diagnosis)),
  }
}
