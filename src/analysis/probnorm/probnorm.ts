import type { OmissionReason, ProbnormFit } from '../../core/probnorm.js'
import { mean, standardDeviation } from '../../stats/moments.js'
import { normalUpperTail } from '../../stats/normal.js'
import { densityMode } from './density-mode.js'

/** One transcript's stop counts, entry by entry. */
export interface StopCounts {
  treated: ArrayLike<number>
  control: ArrayLike<number>
  /** The lower of the two samples' coverages, where it is known. */
  coverage?: ArrayLike<number>
}

export interface ProbnormOptions {
  minUsablePercent: number
  minDepth: number
  /** Entries with equal counts do not count towards `minUsablePercent`, as in probNORM's counts mode. */
  discountEqualCounts: boolean
}

/** The columns follow the entries. Those that are not `usable` still have values, which say little. */
export interface FittedEntries extends ProbnormFit {
  usable: Uint8Array
  reactivity: Float64Array
  foldChange: Float64Array
  pValue: Float64Array
}

export interface Omission {
  omitted: OmissionReason
}

/** At the mode the fold change is 0 on paper, but about ±1e-16 in doubles. */
const ZERO_FOLD_CHANGE = 1e-12

/** The background is the lower half of the fold changes and its mirror image, so each one below zero counts twice. */
function backgroundSigma(foldChange: Float64Array, usable: Uint8Array): number {
  let squares = 0
  let count = 0
  for (let i = 0; i < usable.length; i++) {
    if (!usable[i] || foldChange[i]! > 0) continue
    squares += 2 * foldChange[i]! ** 2
    count += foldChange[i] === 0 ? 1 : 2
  }
  return Math.sqrt(squares / count)
}

/** The mean from the 90th to the 98th percentile, and the value at the 98th. */
function scaleAndCap(excess: Float64Array): { scale: number; cap: number } {
  const sorted = excess.toSorted()
  const top = Math.floor(0.98 * sorted.length)
  return { scale: mean(sorted.subarray(Math.floor(0.9 * sorted.length), top)), cap: sorted[top]! }
}

/** An entry is usable if both samples have stops there, and enough coverage where that is known. */
export function isUsable(
  { treated, control, coverage }: StopCounts,
  entry: number,
  minDepth: number,
): boolean {
  return treated[entry]! > 0 && control[entry]! > 0 && !(coverage && coverage[entry]! < minDepth)
}

function usableEntries(
  counts: StopCounts,
  minDepth: number,
): { usable: Uint8Array; logRatios: Float64Array } {
  const { treated, control } = counts
  const usable = new Uint8Array(treated.length)
  const logRatios = new Float64Array(treated.length)
  let count = 0
  for (let i = 0; i < usable.length; i++) {
    if (!isUsable(counts, i, minDepth)) continue
    usable[i] = 1
    logRatios[count++] = Math.log(treated[i]! / control[i]!) / Math.LN2
  }
  return { usable, logRatios: logRatios.subarray(0, count) }
}

function againstScaledControl(
  { treated, control }: StopCounts,
  factor: number,
): { foldChange: Float64Array; excess: Float64Array } {
  const foldChange = new Float64Array(treated.length)
  const excess = new Float64Array(treated.length)
  for (let i = 0; i < treated.length; i++) {
    const expected = control[i]! * factor
    if (treated[i]! > 0 && expected > 0) {
      const fold = Math.log(treated[i]! / expected) / Math.LN2
      if (Math.abs(fold) < ZERO_FOLD_CHANGE) continue
      foldChange[i] = fold
    }
    excess[i] = Math.max(treated[i]! - expected, 0)
  }
  return { foldChange, excess }
}

/** probNORM (Chełkowska-Pauszek and the Zywicki lab) for one transcript, or why it cannot be fitted. */
export function probnorm(counts: StopCounts, options: ProbnormOptions): FittedEntries | Omission {
  const { usable, logRatios } = usableEntries(counts, options.minDepth)
  const counted = options.discountEqualCounts ? logRatios.filter((ratio) => ratio !== 0) : logRatios
  if (logRatios.length < 2 || counted.length * 100 < options.minUsablePercent * usable.length) {
    return { omitted: 'tooFewUsable' }
  }
  const scottsBandwidth = standardDeviation(logRatios) * logRatios.length ** -0.2
  if (!(scottsBandwidth > ZERO_FOLD_CHANGE)) return { omitted: 'equalRatios' }

  const factor = 2 ** densityMode(logRatios, scottsBandwidth)
  const { foldChange, excess } = againstScaledControl(counts, factor)
  const sigma = backgroundSigma(foldChange, usable)
  if (!(sigma > 0)) return { omitted: 'noBackground' }
  const { scale, cap } = scaleAndCap(excess)
  if (!(scale > 0)) return { omitted: 'noSignal' }

  const reactivity = excess.map((value) => Math.min(value, cap) / scale)
  const pValue = foldChange.map((fold) => normalUpperTail(fold / sigma))
  return {
    usableEntries: logRatios.length,
    factor,
    sigma,
    scale,
    cap,
    usable,
    reactivity,
    foldChange,
    pValue,
  }
}
