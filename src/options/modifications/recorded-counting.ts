// A model's file records how its training counts were made, so that `detect` can warn of other counts.
import type { RecordedOptions, StoredModel } from '../../core/models.js'
import {
  type InputOptions,
  RELEASED_FILTER_NAMES,
  TRANSCRIPT_FILTER_DEFAULTS,
  type TranscriptFilters,
} from './inputs.js'

type CountingRecord = Pick<StoredModel, 'counting' | 'otherFilters'>

const LISTED_FILTERS = ['minMapq', 'minLength', 'maxLength', 'minBaseQuality', 'library'] as const
const OTHER_FILTERS = [
  'maxEdits',
  'secondary',
  'supplementary',
  'duplicates',
  'qcFailed',
  'downsample',
  'mates',
  'randomPrimerLength',
  'ignoreReadLengthEnds',
] as const satisfies (keyof TranscriptFilters)[]

export interface CountingDifference {
  option: string
  trained: RecordedOptions[string]
  current: RecordedOptions[string]
}

export function recordCounting({ counting, maxDepth }: InputOptions): CountingRecord {
  if (!counting) return { counting: { maxDepth } }
  const listed = LISTED_FILTERS.map((name) => [RELEASED_FILTER_NAMES[name], counting[name]])
  const changed = OTHER_FILTERS.filter((name) => counting[name] !== TRANSCRIPT_FILTER_DEFAULTS[name])
  const others = Object.fromEntries(changed.map((name) => [name, counting[name]]))
  const otherFilters = counting.umi ? { ...others, umi: counting.umi } : others
  return {
    counting: { ...Object.fromEntries(listed), maxDepth },
    ...(Object.keys(otherFilters).length > 0 && { otherFilters }),
  }
}

/** The strand of the reads and the primer sites belong to one library, and so are not compared. */
export function countingDifferences(
  model: CountingRecord,
  { counting, maxDepth }: InputOptions,
): CountingDifference[] {
  const recorded = model.counting ?? {}
  const wasFromReads = recorded.minQuality !== undefined
  const differences: CountingDifference[] = []
  const compare = (
    option: string,
    trained: RecordedOptions[string] | undefined,
    current: RecordedOptions[string],
  ): void => {
    if (trained !== undefined && trained !== current) differences.push({ option, trained, current })
  }
  if (counting && wasFromReads) {
    for (const name of LISTED_FILTERS) {
      if (name !== 'library')
        compare(`counting.${name}`, recorded[RELEASED_FILTER_NAMES[name]], counting[name])
    }
    const others = { ...TRANSCRIPT_FILTER_DEFAULTS, ...model.otherFilters }
    for (const name of OTHER_FILTERS) compare(`counting.${name}`, others[name], counting[name])
    // Where the UMIs are kept belongs to one library. Only whether they were used is compared.
    const umi = model.otherFilters?.umi ?? null
    if (!umi || !counting.umi) compare('counting.umi', umi, counting.umi ?? null)
  }
  compare('settings.maxDepth', recorded.maxDepth, maxDepth)
  return differences
}
