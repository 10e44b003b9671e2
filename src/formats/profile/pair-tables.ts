import type {
  PairListing,
  ReferencePairs,
  ReportedRingPair,
  SignificantPair,
} from '../../core/pair-results.js'
import { type Cell, writeTable } from '../table/writer.js'

const PAIR_COLUMNS =
  'reference,strand,i,j,correlation,mutual_information,depth,events_i,events_j,events_both,expected_both,p_value,adjusted_p'
const RING_COLUMNS =
  'reference,strand,i,j,statistic,sign,z_i,z_j,z_mean,g,treated_depth,treated_both,untreated_depth,untreated_both'
const REFERENCE_COLUMNS = 'reference,strand,status,depth,snr,tested_pairs,deep_pairs,significant_pairs'

function* pairRows<Pair>(
  listings: readonly PairListing<Pair>[],
  cellsOf: (pair: Pair) => Cell[],
): Generator<Cell[]> {
  for (const { reference, strand, pairs } of listings) {
    for (const pair of pairs) yield [reference, strand, ...cellsOf(pair)]
  }
}

/** Writes `pairs.csv`. */
export function writePairsTable(path: string, listings: readonly PairListing<SignificantPair>[]): void {
  const rows = pairRows(listings, (pair) => {
    const counts = [pair.depth, pair.eventsI, pair.eventsJ, pair.eventsBoth, pair.expectedBoth]
    return [pair.i, pair.j, pair.correlation, pair.mutualInformation, ...counts, pair.pValue, pair.adjustedP]
  })
  writeTable(path, PAIR_COLUMNS.split(','), rows)
}

/** Writes `ring-pairs.csv`. */
export function writeRingTable(path: string, listings: readonly PairListing<ReportedRingPair>[]): void {
  const rows = pairRows(listings, ({ i, j, statistic, sign, zI, zJ, zMean, g, treated, untreated }) => {
    const counts = [treated.depth, treated.both, untreated?.depth, untreated?.both]
    return [i, j, statistic, sign, zI, zJ, zMean, g, ...counts]
  })
  writeTable(path, RING_COLUMNS.split(','), rows)
}

/** Writes `pairs-per-reference.csv`. */
export function writePairsPerReference(path: string, references: readonly ReferencePairs[]): void {
  const rows = references.map((one) => {
    const { reference, strand, status, depth, snr, testedPairs, deepPairs, significantPairs } = one
    return [reference, strand, status, depth, snr, testedPairs, deepPairs, significantPairs]
  })
  writeTable(path, REFERENCE_COLUMNS.split(','), rows)
}
