// Whether a file's UMIs can tell its molecules apart.
import { type Check, judged } from '../../core/checks.js'
import type { ReadLedger } from '../../core/counts.js'
import { formatCount, roughPercent } from '../../core/wording.js'
import type { UmiFindings } from '../../counting/umi/crowding.js'

/** About half of the molecules that have a look-alike are lost, so at this share a twentieth are. */
const MOST_CROWDED = 0.1
/** From here on, look-alikes form chains that merge most molecules. */
const SATURATED = 0.8
const MOST_WITHOUT_UMI = 0.1

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0)

/** The chance that two molecules draw UMIs that differ in at most one letter. Fixed and biased letters raise it. */
function chanceOfLookAlike(letters: readonly number[][]): number {
  let same = 1
  let oneApart = 0
  for (const counts of letters) {
    const total = sum(counts)
    const agreement = sum(counts.map((count) => (count / total) ** 2))
    oneApart = oneApart * agreement + same * (1 - agreement)
    same *= agreement
  }
  return same + oneApart
}

function saturationCheck({ copies, molecules, letters, copiesByUmis }: UmiFindings): Check {
  const chance = chanceOfLookAlike(letters)
  // Copies that all have one UMI may still be two molecules, as they are if the "UMI" is a sample's index.
  const crowded = copiesByUmis.map(([umis, count]) => count * (1 - (1 - chance) ** Math.max(umis - 1, 1)))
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
  return findings.copies === 0 ? [] : [saturationCheck(findings), presenceCheck(reads)]
}
