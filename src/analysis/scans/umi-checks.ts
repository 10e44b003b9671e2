// Whether a file's UMIs can tell its molecules apart.
import { type Check, judged } from '../../core/checks.js'
import type { ReadLedger } from '../../core/counts.js'
import { formatCount, roughPercent } from '../../core/wording.js'
import type { UmiFindings } from '../../counting/umi/umi-census.js'

/** About half of the molecules that have a look-alike are lost, so at this share a twentieth are. */
const MOST_CROWDED = 0.1
/** From here on, look-alikes form chains that merge most molecules. */
const SATURATED = 0.8
/** As for flagged duplicates, a fifth of copies understates the errors by about a sixth. */
const MOST_SCATTERED = 0.2
const MOST_WITHOUT_UMI = 0.1

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0)

/** 1 − (1 − chance)^tries, which holds even where 1 − chance would round to 1. */
const chanceOfAny = (chance: number, tries: number): number => -Math.expm1(tries * Math.log1p(-chance))

/** The chances that two molecules draw the same UMI, and two that differ in one letter. Fixed and biased letters raise both. */
function chancesOf(letters: readonly number[][]): { same: number; oneApart: number } {
  let same = 1
  let oneApart = 0
  for (const counts of letters) {
    const total = sum(counts)
    const agreement = sum(counts.map((count) => (count / total) ** 2))
    oneApart = oneApart * agreement + same * (1 - agreement)
    same *= agreement
  }
  return { same, oneApart }
}

function saturationCheck({ copies, molecules, letters, copiesByUmis }: UmiFindings): Check {
  const { same, oneApart } = chancesOf(letters)
  const chance = Math.min(same + oneApart, 1)
  // Copies that all have one UMI may still be two molecules, as they are if the "UMI" is a sample's index.
  const crowded = copiesByUmis.map(([umis, count]) => count * chanceOfAny(chance, Math.max(umis - 1, 1)))
  const value = sum(crowded) / copies
  return judged(
    {
      name: 'umiSaturation',
      verdict: value > SATURATED ? 'fail' : value > MOST_CROWDED ? 'warn' : 'pass',
      value,
      threshold: MOST_CROWDED,
      message:
        `${formatCount(copies)} reads or pairs were taken for ${formatCount(molecules)} molecules. By chance, about ` +
        `${roughPercent(value)} share their place with another molecule whose UMI of ${letters.length} letters is within one error.`,
    },
    'The UMIs are too short, or vary too little, for this depth, so different molecules were merged. That loses depth ' +
      'and flattens peaks of stops. Make sure that they are UMIs and no sample index, or leave counting.umi out.',
    'counting.umi',
  )
}

/** Copies are only merged where their ends agree. Those that are not show as one UMI at several places. */
function placesCheck({ molecules, letters, moleculesByReference, repeatedShare }: UmiFindings): Check {
  const { same } = chancesOf(letters)
  const differentByChance = sum(moleculesByReference.map((count) => chanceOfAny(same, count) / same))
  const value = Math.max(0, 1 - ((1 - repeatedShare) * molecules) / differentByChance)
  return judged(
    {
      name: 'umiPlaces',
      verdict: value > MOST_SCATTERED ? 'warn' : 'pass',
      value,
      threshold: MOST_SCATTERED,
      message: `Beyond chance, ${roughPercent(value)} of the molecules repeat the UMI of another elsewhere on their reference.`,
    },
    'Copies whose ends differ still count apart, so the errors are too small. Long reads have such ends, and so has a ' +
      'library that was fragmented after PCR. A kit that draws its UMIs from a short list looks the same, and does no harm here.',
  )
}

function presenceCheck({ seen, dropped }: ReadLedger): Check {
  const value = (dropped.noUmi ?? 0) / seen
  return judged(
    {
      name: 'umiPresent',
      verdict: value > MOST_WITHOUT_UMI ? 'warn' : 'pass',
      value,
      threshold: MOST_WITHOUT_UMI,
      message: `${roughPercent(value)} of the records were dropped for having no UMI, or one with more than one N.`,
    },
    'Files with and without UMIs may have been merged, or the cycles that read the UMI were poor.',
  )
}

export function umiChecks(findings: UmiFindings, reads: ReadLedger): Check[] {
  return findings.copies === 0 ? [] : [saturationCheck(findings), placesCheck(findings), presenceCheck(reads)]
}
