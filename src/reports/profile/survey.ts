// What the overview's figures need from every position, found a part at a time.
import { RNA_BASES } from '../../core/bases.js'
import { type Condition, CONDITIONS, type DetailedProfile, type Rates } from '../../core/detailed-profile.js'
import { type InParts, partsOf } from '../../core/parts.js'
import type { Strand } from '../../core/references.js'
import { senseCodes } from '../../core/rna-sense.js'
import { type Row, rowsOf } from '../../core/tracks.js'
import { MeanShares } from './mean-shares.js'
import { scattered } from './scales.js'

const MOST_SAMPLED_POSITIONS = 20_000
/** A, C, G, U and any other letter. */
const BASE_CLASSES = RNA_BASES.length + 1

export interface Survey {
  /** By row, in the treated sample: the sum of the depths, and how many positions have any. Null without depths. */
  coverage: { totals: number[]; covered: number[] } | null
  /** By base: the rates at a sample of the positions that have a reactivity. Empty without a control. */
  sampled: { treated: number[]; untreated: number[] }[]
  /** By base, over the positions that have a reactivity: their number, and the sum of each condition's rates. */
  baseCounts: Float64Array
  rateSums: Partial<Record<Condition, Float64Array>>
  /** Null where there is nothing to draw. */
  terminationShares: Float64Array | null
  depthShares: Float64Array | null
}

/** By row: how many positions have a reactivity. */
export function knownPerRow(profile: InParts<DetailedProfile>): number[] {
  return partsOf(profile).flatMap((part) => {
    const reactivity = part.reactivity()
    return rowsOf(part.tracks()).map(({ from, to }) => {
      let known = 0
      for (let slot = from; slot < to; slot++) if (!Number.isNaN(reactivity[slot])) known++
      return known
    })
  })
}

function addCoverage(
  coverage: NonNullable<Survey['coverage']>,
  rows: readonly Row[],
  depth: Float64Array,
): void {
  for (const { from, to } of rows) {
    let total = 0
    let covered = 0
    for (let slot = from; slot < to; slot++) {
      if (!(depth[slot]! > 0)) continue
      total += depth[slot]!
      covered++
    }
    coverage.totals.push(total)
    coverage.covered.push(covered)
  }
}

function knownSlots(reactivity: Float64Array, rows: readonly Row[]): Int32Array {
  const slots = new Int32Array(reactivity.length)
  let count = 0
  for (const { from, to } of rows) {
    for (let slot = from; slot < to; slot++) if (!Number.isNaN(reactivity[slot])) slots[count++] = slot
  }
  return slots.subarray(0, count)
}

function addRates(
  { baseCounts, rateSums }: Survey,
  conditions: Partial<Record<Condition, Rates>>,
  slots: Int32Array,
  bases: Uint8Array,
): void {
  for (let i = 0; i < slots.length; i++) baseCounts[bases[slots[i]!]!]!++
  for (const condition of CONDITIONS) {
    const rate = conditions[condition]?.rate
    if (!rate) continue
    const sums = (rateSums[condition] ??= new Float64Array(BASE_CLASSES))
    for (let i = 0; i < slots.length; i++) sums[bases[slots[i]!]!]! += rate[slots[i]!]!
  }
}

/** `known` is how many positions have a reactivity on that strand. */
export function surveyProfile(
  profile: InParts<DetailedProfile>,
  known: number,
  strand: Strand | 'both' = 'both',
): Survey {
  const survey: Survey = {
    coverage: null,
    sampled: Array.from({ length: BASE_CLASSES }, () => ({ treated: [], untreated: [] })),
    baseCounts: new Float64Array(BASE_CLASSES),
    rateSums: {},
    terminationShares: null,
    depthShares: null,
  }
  const terminationShares = new MeanShares('total')
  const depthShares = new MeanShares('peak')
  let firstSlot = 0
  for (const part of partsOf(profile)) {
    const tracks = part.tracks()
    const conditions = part.conditions?.() ?? {}
    const { treated, untreated } = conditions
    const depth = treated?.depth ?? part.depth()
    const terminations = part.terminations?.()
    const allRows = rowsOf(tracks)
    const rows = allRows.filter((row) => strand === 'both' || row.strand === strand)
    if (depth) addCoverage((survey.coverage ??= { totals: [], covered: [] }), allRows, depth)
    if (terminations) terminationShares.add(tracks, rows, terminations)
    if (terminations && depth) depthShares.add(tracks, rows, depth)

    const slots = knownSlots(part.reactivity(), rows)
    const bases = senseCodes(tracks)
    addRates(survey, conditions, slots, bases)
    for (let i = 0; treated && untreated && i < slots.length; i++) {
      const slot = slots[i]!
      if (scattered(firstSlot + slot) * known >= MOST_SAMPLED_POSITIONS) continue
      survey.sampled[bases[slot]!]!.treated.push(treated.rate[slot]!)
      survey.sampled[bases[slot]!]!.untreated.push(untreated.rate[slot]!)
    }
    firstSlot += bases.length
  }
  return { ...survey, terminationShares: terminationShares.finish(), depthShares: depthShares.finish() }
}
