// Which probe the bases that react point to. docs/methods/diagnosis.md gives the reasons for the thresholds.
import { RNA_BASES } from '../../../core/bases.js'
import type { Chemistry } from '../../../core/diagnosis.js'
import { formatPercent } from '../../../core/wording.js'
import { combine, type Estimate, isAbove } from '../../../stats/weighted-mean.js'
import type { MutationPattern } from './mutation-pattern.js'
import type { StopPattern } from './stop-pattern.js'

type Probe = Chemistry['probe']

/** G and U pair more often than A and C do, so even SHAPE favours A and C, by up to about this. */
const SHAPE_RATIO = 2
/** DMS favours them by more, though an enzyme that also misreads G and U can bring it down to the weak ratio. */
const DECISIVE_RATIO = 2.8
const WEAK_RATIO = 1.8
/** Stops have no second sign, so between this and SHAPE's ratio they leave the probe open. */
const DMS_RATIO_OF_STOPS = 2.3
/** Under DMS, the weaker of A and C outdoes the stronger of G and U by this. Under SHAPE, C is the weakest base. */
const EACH_BASE_RATIO = 1.3
const MOST_RATIO_OF_A_AND_C = 3
/** G and U beyond this many times A and C are the mark of another probe. */
const OTHER_PROBE_RATIO = 2.5
/** Deletions are about a tenth of the signal under DMS and four tenths under SHAPE. Between, they say nothing. */
const FEW_DELETIONS = 0.12
const MANY_DELETIONS = 0.3
/** A third of G's mismatches are to A by chance, and up to two thirds from damage. N7-methyl-G makes it more. */
const N7_SHARE = 0.75
/** Natural stops dilute those of DMS to a mere taste for A, so without a control SHAPE must show less than this. */
const MOST_A_RATIO_OF_STOPS = 1.4

/** Whether the sum of `first` is more than `ratio` times that of `second`, by so many standard errors. */
function outdoes(first: Estimate[], ratio: number, second: Estimate[], errors: number): boolean {
  const factors = [...first.map(() => 1), ...second.map(() => -ratio)]
  return isAbove(combine([...first, ...second], factors), 0, errors)
}

/** What the rates at A, C, G and U say by themselves. */
interface Preference {
  /** Of A and C to G and U. */
  ratio: number
  /** A and C outdo G and U beyond doubt. */
  isReal: boolean
  /** Each of A and C outdoes each of G and U too. */
  isOfBoth: boolean
  isDecisive: boolean
  /** Every base reacts, and the ratio is surely not that of DMS or of a probe of G and U. */
  isEven: boolean
  /** Every base seems to react. */
  isBroad: boolean
}

function judgePreference([a, c, g, u]: readonly Estimate[], hasControl: boolean): Preference {
  const ac = [a!, c!]
  const gu = [g!, u!]
  const ratio = (a!.value + c!.value) / Math.max(0, g!.value + u!.value)
  const isReal = outdoes(ac, 1, gu, 3)
  const isOfBoth = isReal && Math.min(a!.value, c!.value) > EACH_BASE_RATIO * Math.max(g!.value, u!.value)
  const isBroad = ratio > 1 / OTHER_PROBE_RATIO && isAbove(u!, 0, 2)
  // The background is the same at all bases, so without a control it dilutes a preference.
  const isLow = ratio < (hasControl ? SHAPE_RATIO : WEAK_RATIO) && outdoes(gu, 1 / DECISIVE_RATIO, ac, 1.5)
  return {
    ratio,
    isReal,
    isOfBoth,
    isDecisive: isOfBoth && ratio > DECISIVE_RATIO && outdoes(ac, SHAPE_RATIO, gu, 1.5),
    isEven: isBroad && isLow && outdoes(ac, 1 / OTHER_PROBE_RATIO, gu, 1.5),
    isBroad,
  }
}

function listByBase(figures: string[]): string {
  const named = figures.map((figure, base) => `${figure} at ${RNA_BASES[base]}`)
  return `${named.slice(0, -1).join(', ')} and ${named.at(-1)}`
}

/** `isOpposite` says that the RNA is the reverse complement of the strand on which the pattern was counted. */
export function probeOfMutations(pattern: MutationPattern, isOpposite: boolean): Probe {
  const rates = isOpposite ? pattern.byBase.toReversed() : pattern.byBase
  const otherAtG = isOpposite ? pattern.otherAtC : pattern.otherAtG
  // DMS also methylates N7 of G, which reads as A. The other two mismatches stand for all three.
  const preference = judgePreference(rates.with(2, combine([otherAtG], [3 / 2])), pattern.hasControl)
  const hasN7 = outdoes([rates[2]!], 1 / (1 - N7_SHARE), [otherAtG], 1)
  const deletions = Math.min(1, Math.max(0, pattern.deletionShare))
  const n7 = hasN7 ? ' Most changes at G are to A, as where DMS methylates N7, and are left out.' : ''
  const figures =
    `Mismatch rates${pattern.hasControl ? " above the control's" : ''} are ` +
    `${listByBase(rates.map(({ value }) => formatPercent(Math.max(0, value))))}, ` +
    `and deletions are ${formatPercent(deletions)} of the signal.`
  const finding = (value: Probe['value'], reason: string): Probe => ({
    value,
    evidence: `${figures} ${reason}`,
  })

  if (preference.isDecisive) {
    if (deletions < MANY_DELETIONS)
      return finding('dms', `A and C react far more than G and U, as with DMS.${n7}`)
    return finding(null, 'The bases point to DMS, but so many deletions point to SHAPE.')
  }
  const hasSecondSign = deletions <= FEW_DELETIONS && (hasN7 || preference.isOfBoth)
  if (hasSecondSign && preference.isReal && preference.ratio > WEAK_RATIO) {
    return finding('dms', `A and C react most and deletions are few, as with DMS.${n7}`)
  }
  if (deletions >= MANY_DELETIONS && preference.isBroad)
    return finding('shape', 'All four bases react and deletions are many, as with SHAPE.')
  if (preference.isEven && !hasSecondSign)
    return finding('shape', 'All four bases react about alike, as with SHAPE.')
  return finding(null, 'That is not clearly the pattern of SHAPE or of DMS.')
}

/** CMCT prefers U to G, and glyoxal G to U, so that on the other strand they are lopsided where DMS is not. */
export function reactsAlikeAtAAndC({ byBase }: MutationPattern, isOpposite: boolean): boolean {
  const [a, c] = (isOpposite ? byBase.toReversed() : byBase).map(({ value }) => value)
  return Math.max(a!, c!) < MOST_RATIO_OF_A_AND_C * Math.min(a!, c!)
}

export function probeOfStops({ byBase, hasControl }: StopPattern): Probe {
  const preference = judgePreference(byBase, hasControl)
  const total = byBase.reduce((sum, { value }) => sum + Math.max(0, value), 0)
  const shares = byBase.map(({ value }) => formatPercent(Math.max(0, value) / total || 0))
  const figures = `Allowing for how common each base is, the stops${hasControl ? " beyond the control's" : ''} are ${listByBase(shares)}.`
  const finding = (value: Probe['value'], reason: string): Probe => ({
    value,
    evidence: `${figures} ${reason}`,
  })

  if (preference.isOfBoth && preference.ratio > DMS_RATIO_OF_STOPS)
    return finding('dms', 'They lie mostly at A and C, as with DMS.')
  const [a, ...others] = byBase
  const favoursA = !hasControl && outdoes([a!], MOST_A_RATIO_OF_STOPS / 3, others, 2)
  if (preference.isEven && !favoursA)
    return finding('shape', 'All four bases stop the enzyme about alike, as with SHAPE.')
  return finding(null, 'That is not clearly the pattern of SHAPE or of DMS.')
}

/** One answer from the findings of the mutations and of the stops. */
export function agreedProbe(findings: readonly Probe[]): Probe {
  const sure = findings.filter(({ value }) => value !== null)
  const evidence = (sure.length > 0 ? sure : findings).map((finding) => finding.evidence).join(' ')
  if (sure.some(({ value }) => value !== sure[0]!.value))
    return { value: null, evidence: `${evidence} The mutations and the stops disagree.` }
  return { value: sure[0]?.value ?? null, evidence }
}
