import type { CountingFacts } from '../../analysis/reactivity/counting-facts.js'
import type { Signal } from '../../core/profile.js'
import type { SampleSummary } from '../../core/summary.js'
import { formatCount } from '../../core/wording.js'
import type { CountingOptions } from '../../counting/options.js'
import { asRna, listed, plural, sentences } from './clauses.js'

/** What counting did, as against what its options would have allowed. */
export interface CountingDone extends CountingFacts {
  signals: readonly Signal[]
  /** The files that were counted. */
  samples: readonly Pick<SampleSummary, 'reads'>[]
}

function filterMethods(options: Partial<CountingOptions>, done: CountingDone): string[] {
  const {
    minMapq,
    minLength = 0,
    maxLength,
    maxEdits,
    orientation = 'both',
    downsample,
    regions = [],
    library = 'unstranded',
    strand = 'both',
  } = options
  const wasDropped = (reason: string): boolean => done.samples.some(({ reads }) => reads.dropped[reason])
  const flagged = listed([
    wasDropped('secondary') && 'secondary',
    wasDropped('supplementary') && 'supplementary',
    wasDropped('duplicates') && 'duplicate',
    wasDropped('qcFailed') && 'QC-failed',
  ])
  const limits = listed([
    minMapq && `a mapping quality of at least ${minMapq}`,
    minLength > 2 && `at least ${minLength} bases`,
    maxLength && `at most ${formatCount(maxLength)} bases`,
    typeof maxEdits === 'number' && `at most ${plural(maxEdits, 'edit')}`,
    orientation !== 'both' && `a ${orientation} orientation`,
  ])
  return sentences(
    limits && `Alignments were kept if they had ${limits}.`,
    flagged && `Records marked as ${flagged} were discarded.`,
    regions.length > 0 && `Counting was limited to ${plural(regions.length, 'region')}.`,
    downsample &&
      wasDropped('downsample') &&
      `Each reference was downsampled to at most ${plural(downsample, 'fragment')}.`,
    library !== 'unstranded' && `The library was read as ${library}-stranded.`,
    wasDropped('strand') && `Only the ${strand} strand was counted.`,
    done.hasMergedMates && 'Mates were merged, so that each fragment counted once.',
    !done.hasMergedMates && done.hasSeparateMates && 'Mates were counted separately.',
  )
}

const DELETION_SPREADS: Record<CountingOptions['deletionSpread'], string> = {
  informed: 'were spread over their possible positions in proportion to the mismatch rates there',
  uniform: 'were spread evenly over their possible positions',
  none: 'were assigned to their 3′-most possible position',
  aligner: 'were left where the aligner put them',
}

function mutationMethods(options: Partial<CountingOptions>, { hasDeletions }: CountingDone): string[] {
  const { minBaseQuality, qualityWindow, collapse = 0, maxIndelLength, ignoreBases, deletionSpread } = options
  const kinds = listed([
    options.mismatches && 'mismatches',
    options.insertions && 'insertions',
    options.deletions && 'deletions',
  ])
  if (!kinds) return []
  const hasIndels = options.insertions || options.deletions
  return sentences(
    `Mutations were counted from ${kinds}${hasIndels && maxIndelLength ? ` (indels of up to ${maxIndelLength} nt)` : ''}.`,
    minBaseQuality &&
      `A base quality of ${minBaseQuality} was required${qualityWindow ? `, also within ${qualityWindow} nt on either side` : ''}.`,
    ignoreBases && `Mismatches and deletions at ${listed(asRna(ignoreBases), 'disjunction')} were ignored.`,
    collapse > 1 && `Changes less than ${collapse} nt apart were collapsed into one event.`,
    hasDeletions && deletionSpread && `Ambiguous deletions ${DELETION_SPREADS[deletionSpread]}.`,
  )
}

export function countingMethods(options: Partial<CountingOptions>, done: CountingDone): string[] {
  const { randomPrimerLength, primers = [] } = options
  return [
    ...filterMethods(options, done),
    ...sentences(
      randomPrimerLength &&
        `The ${randomPrimerLength + 1} bases at each fragment’s 3′ end, set by the random primer, were ignored.`,
      done.hasPrimerEnds &&
        `The sites of ${plural(primers.length, 'primer pair')} were trimmed from the fragments that ended in them.`,
    ),
    ...(done.signals.includes('mutation') ? mutationMethods(options, done) : []),
    ...sentences(
      done.signals.includes('stop') && 'RT stops were counted at the base just 5′ of a fragment’s 5′ end.',
    ),
  ]
}
