import type { CopyingOptions } from './options.js'

/** [start, end) on every reference, primer sites included. */
export interface Amplicon {
  start: number
  end: number
}

/** [start, end) of one primer on every reference. `amplicon` counts from 0. */
export interface TruePrimer {
  amplicon: number
  side: 'forward' | 'reverse'
  start: number
  end: number
}

type Layout = CopyingOptions & { length: number }

/** Evenly spaced from one flank to the other. Random fragments have none. */
export function ampliconsOf({ fragments, length, flankLength, tiles, tileOverlap }: Layout): Amplicon[] {
  if (fragments === 'random') return []
  const overlap = tiles > 1 ? tileOverlap : 0
  const step = (length - 2 * flankLength - overlap) / tiles
  return Array.from({ length: tiles }, (_, tile) => ({
    start: flankLength + Math.round(tile * step),
    end: flankLength + Math.round((tile + 1) * step) + overlap,
  }))
}

export function truePrimers(options: Layout): TruePrimer[] {
  const { forwardPrimerLength, reversePrimerLength } = options
  return ampliconsOf(options)
    .flatMap(({ start, end }, amplicon): TruePrimer[] => [
      { amplicon, side: 'forward', start, end: start + forwardPrimerLength },
      { amplicon, side: 'reverse', start: end - reversePrimerLength, end },
    ])
    .filter(({ start, end }) => end > start)
}
