import { OMISSION_REASONS } from '../../core/probnorm.js'
import { project, type Row, rowsOf, type Segment } from '../../core/tracks.js'
import { listSome } from '../../core/wording.js'
import { type Omission, probnorm } from '../probnorm/probnorm.js'
import type { Compute, ScoredRates } from './method.js'
import { stopCounts } from './observations.js'
import type { Rates } from '../../core/detailed-profile.js'
import { rowLabel } from './selection.js'
import { loadPart, shelve } from '../../core/parts.js'
import type { ReactivityOptions } from './options.js'

/** A fit takes arrays of the reference's whole length, and a chromosome is no transcript. */
const LONGEST_FITTED = 20_000_000

/** Fits the whole reference, stored or not, and returns the values at the row's slots. */
function fitRow(
  { tracks, samples }: ScoredRates,
  row: Row,
  options: ReactivityOptions,
): Float64Array | Omission {
  const end = tracks.references.lengths[row.reference]!
  if (end > LONGEST_FITTED || 100 * (row.to - row.from) < options.minUsablePercent * end) {
    return { omitted: 'tooFewUsable' }
  }
  const whole: Segment[] = [{ reference: row.reference, strand: row.strand, start: 0, end, offset: 0 }]
  const own = row.segments.map((segment) => ({ ...segment, offset: segment.offset - row.from }))
  const spread = (column: Float64Array): Float64Array =>
    project(column.subarray(row.from, row.to), own, whole)
  const [treated, control] = [samples.treated, samples.untreated!].map(({ rate, depth }) => ({
    rate: spread(rate),
    depth: spread(depth),
  })) as [Rates, Rates]
  const fit = probnorm(
    {
      treated: stopCounts(treated),
      control: stopCounts(control),
      coverage: treated.depth.map((depth, i) => Math.min(depth, control.depth[i]!)),
    },
    { minUsablePercent: options.minUsablePercent, minDepth: options.minDepth, discountEqualCounts: false },
  )
  if ('omitted' in fit) return fit
  const trusted = fit.reactivity.map((value, i) =>
    fit.usable[i] && fit.pValue[i]! <= options.maxPValue ? value : NaN,
  )
  return project(trusted, whole, own)
}

export const probnormMethod: Compute = ({ parts, shelf, options, warn }) => {
  const omitted = new Map<Omission['omitted'], string[]>()
  let fitted = 0
  const fitRows = (input: ScoredRates): Float64Array => {
    const { tracks, scored } = input
    const reactivity = new Float64Array(scored.length).fill(NaN)
    for (const row of rowsOf(tracks)) {
      if (!scored.subarray(row.from, row.to).includes(1)) continue
      const values = fitRow(input, row, options)
      if ('omitted' in values) {
        if (!omitted.has(values.omitted)) omitted.set(values.omitted, [])
        omitted.get(values.omitted)!.push(rowLabel(tracks, row))
        continue
      }
      fitted++
      for (let slot = row.from; slot < row.to; slot++)
        if (scored[slot]) reactivity[slot] = values[slot - row.from]!
    }
    return reactivity
  }
  const fittedParts = parts.map((part) => shelve({ reactivity: fitRows(loadPart(part)), error: null }, shelf))
  for (const [reason, labels] of omitted) {
    warn({
      code: 'REFERENCE_NOT_FITTED',
      message: `probnorm gives no values for a reference when ${OMISSION_REASONS[reason]}: ${listSome(labels)}.`,
    })
  }
  return { parts: fittedParts, fit: { fitted, omitted: [...omitted.values()].flat().length } }
}
