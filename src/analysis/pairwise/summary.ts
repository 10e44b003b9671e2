import { formatCount } from '../../core/wording.js'
import type { AnalyzedBlock } from './analyze.js'
import { readTable } from './blocks.js'
import { DETECTABLE_EXCESS, statusOf } from './correlated-pairs.js'
import type { PairStatus, ReferencePairs } from '../../core/pair-results.js'
import { RING_LIMITS } from './ring.js'

const MOST_REFERENCES = 1000

export interface RingSummary {
  status: PairStatus
  message: string
  validPairs: number
  significantPairs: number
  droppedByUntreated: number
}

export interface PairwiseSummary {
  status: PairStatus
  message: string
  testedPairs: number
  deepPairs: number
  significantPairs: number
  tooShallowReferences: number
  /** The first 1,000. */
  references: ReferencePairs[]
  ring?: RingSummary
}

function peakDepth(block: AnalyzedBlock): number {
  return block.positions.reduce((peak, _, i) => Math.max(peak, readTable(block, i, i).depth), 0)
}

export function referencePairs(block: AnalyzedBlock, names: readonly string[]): ReferencePairs {
  const { tally, snr } = block.statistics
  return {
    reference: names[block.reference]!,
    strand: block.strand,
    status: statusOf(tally),
    depth: Math.round(peakDepth(block)),
    snr,
    testedPairs: tally.testedPairs,
    deepPairs: tally.deepPairs,
    significantPairs: tally.significantPairs,
  }
}

function total<Item>(items: readonly Item[], valueOf: (item: Item) => number): number {
  return items.reduce((sum, item) => sum + valueOf(item), 0)
}

function ringSummary(blocks: readonly AnalyzedBlock[]): RingSummary {
  const validPairs = total(blocks, ({ ring }) => ring!.validPairs)
  const significantPairs = total(blocks, ({ ring }) => ring!.pairs.length)
  const droppedByUntreated = total(blocks, ({ ring }) => ring!.droppedByUntreated)
  const status = significantPairs > 0 ? 'pairs-found' : validPairs > 0 ? 'none-found' : 'too-shallow'
  const message =
    validPairs > 0
      ? `RING-MaP reports ${formatCount(significantPairs)} of ${formatCount(validPairs)} valid pairs.`
      : `The data are too shallow to test with RING-MaP. A pair needs ${formatCount(RING_LIMITS.depth)} fragments that ` +
        `observe both positions, ${RING_LIMITS.count} of them with an event at both, and a position needs ` +
        `${RING_LIMITS.partners} such pairs. Sequence deeper.`
  return { status, message, validPairs, significantPairs, droppedByUntreated }
}

function messageOf(summary: Omit<PairwiseSummary, 'message'>): string {
  const { status, testedPairs, deepPairs, significantPairs, tooShallowReferences } = summary
  const power = `${formatCount(deepPairs)} of the ${formatCount(testedPairs)} tested pairs had the depth to show a ${DETECTABLE_EXCESS}-fold excess of joint events.`
  if (status === 'too-shallow') {
    const reason = testedPairs > 0 ? `Only ${power}` : 'No pair of positions has enough reads and events.'
    return `The data are too shallow to test for correlated pairs, so an empty list says nothing about them. ${reason} Sequence deeper, or modify more.`
  }
  const finding =
    status === 'none-found'
      ? 'No tested pair is significantly correlated.'
      : `${formatCount(significantPairs)} ${significantPairs === 1 ? 'pair is' : 'pairs are'} significantly correlated.`
  const rest =
    tooShallowReferences > 0 ? ` References too shallow to test: ${formatCount(tooShallowReferences)}.` : ''
  return `${finding} ${power}${rest}`
}

export function summarizePairs(
  blocks: readonly AnalyzedBlock[],
  references: readonly ReferencePairs[],
  withRing: boolean,
): PairwiseSummary {
  const has = (status: PairStatus): boolean => references.some((one) => one.status === status)
  const status: PairStatus = has('pairs-found')
    ? 'pairs-found'
    : has('none-found')
      ? 'none-found'
      : 'too-shallow'
  const figures = {
    testedPairs: total(references, (one) => one.testedPairs),
    deepPairs: total(references, (one) => one.deepPairs),
    significantPairs: total(references, (one) => one.significantPairs),
    tooShallowReferences: total(references, (one) => Number(one.status === 'too-shallow')),
    references: references.slice(0, MOST_REFERENCES),
  }
  return {
    status,
    message: messageOf({ status, ...figures }),
    ...figures,
    ...(withRing && { ring: ringSummary(blocks) }),
  }
}
