import { formatCount } from '../../core/wording.js'
import type { CountingOptions } from '../../counting/options.js'
import { asRna, listed, plural, sentences } from './clauses.js'

function filterMethods(options: Partial<CountingOptions>): string[] {
  const {
    minMapq,
    minLength = 0,
    maxLength,
    maxEdits,
    orientation = 'both',
    downsample,
    regions = [],
    library = 'unstranded',
  } = options
  const flagged = listed([
    options.secondary === false && 'secondary',
    options.supplementary === false && 'supplementary',
    options.duplicates === false && 'duplicate',
    options.qcFailed === false && 'QC-failed',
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
    downsample && `Each reference was downsampled to ${plural(downsample, 'fragment')}.`,
    library !== 'unstranded' && `The library was read as ${library}-stranded.`,
    options.mates === 'merge' && 'Mates were merged, so that each fragment counted once.',
    options.mates === 'separate' && 'Mates were counted separately.',
  )
}

const DELETION_SPREADS: Record<CountingOptions['deletionSpread'], string> = {
  informed: 'were spread over their possible positions in proportion to the mismatch rates there',
  uniform: 'were spread evenly over their possible positions',
  none: 'were assigned to their 3′-most possible position',
  aligner: 'were left where the aligner put them',
}

export function countingMethods(options: Partial<CountingOptions>): string[] {
  const { minBaseQuality, randomPrimerLength, primers = [] } = options
  const { qualityWindow, collapse = 0, maxIndelLength, ignoreBases, deletionSpread } = options
  const kinds = listed([
    options.mismatches && 'mismatches',
    options.insertions && 'insertions',
    options.deletions && 'deletions',
  ])
  const hasIndels = options.insertions || options.deletions
  return [
    ...filterMethods(options),
    ...sentences(
      randomPrimerLength &&
        `The ${randomPrimerLength + 1} bases at each fragment’s 3′ end, set by the random primer, were ignored.`,
      primers.length > 0 &&
        `The sites of ${plural(primers.length, 'primer pair')} were trimmed from the fragments.`,
      kinds &&
        `Mutations were counted from ${kinds}${hasIndels && maxIndelLength ? ` (indels of up to ${maxIndelLength} nt)` : ''}.`,
      minBaseQuality &&
        `A base quality of ${minBaseQuality} was required${qualityWindow ? `, also within ${qualityWindow} nt on either side` : ''}.`,
      ignoreBases && `Mismatches and deletions at ${listed(asRna(ignoreBases), 'disjunction')} were ignored.`,
      collapse > 1 && `Changes less than ${collapse} nt apart were collapsed into one event.`,
      options.deletions && deletionSpread && `Ambiguous deletions ${DELETION_SPREADS[deletionSpread]}.`,
      options.pcrBiasCorrection && 'Depths were corrected for PCR bias.',
    ),
  ]
}
