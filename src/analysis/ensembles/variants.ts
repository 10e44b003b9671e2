import type { Finding, Variant } from '../../core/diagnosis.js'
import type { Range } from '../../core/references.js'
import { type AlleleCounts, findVariants } from '../diagnosis/variants.js'

/**
 * Searches the treated reads even where there is a control, since it is their variants that sort them into groups, and
 * the control may be shallow or of another culture. Those of the control come first.
 */
export function variantsOfSamples(
  treated: AlleleCounts,
  untreated: AlleleCounts | undefined,
): Finding<Variant[]> {
  const ofTreated = findVariants(treated, 'treated')
  if (!untreated) return ofTreated
  const ofControl = findVariants(untreated, 'untreated')
  const placeOf = ({ reference, position }: Variant): string => `${position} ${reference}`
  const known = new Set(ofControl.value?.map(placeOf))
  const others = ofTreated.value?.filter((variant) => !known.has(placeOf(variant)))
  return {
    value: ofControl.value ? [...ofControl.value, ...(others ?? [])] : ofTreated.value,
    evidence: `${ofControl.evidence} ${ofTreated.evidence}`,
  }
}

/** As the option `mask` takes them. */
export function variantRanges(variants: readonly Variant[]): Range[] {
  return variants.map(({ reference, position }) => ({ reference, start: position, end: position }))
}
