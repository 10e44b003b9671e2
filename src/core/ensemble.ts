import type { Strand } from './references.js'

/** Where a mixture was fitted. Positions are 1-based and inclusive. */
export interface RegionPlace {
  reference: string
  strand: Strand
  start: number
  end: number
}

export function placeLabel({ reference, strand, start, end }: RegionPlace): string {
  return `${reference}${strand === '-' ? ' (-)' : ''} ${start}–${end}`
}
