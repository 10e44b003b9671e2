// Whether the reads were aligned to this FASTA. Names and lengths may agree although the bases do not.
import { type Check, judged, notChecked, type Verdict } from '../../core/checks.js'
import { formatCount, listSome, quote, roughPercent } from '../../core/wording.js'
import type { ReferenceFit } from '../../counting/scan/findings.js'

/**
 * Shares of mismatches, not counting the one substitution that bisulfite or labelling makes. Unrelated sequence has
 * about 65%. Noisy long reads with heavy DMS stay below 15%, and the most lenient aligners give up near 30%.
 */
const WRONG_DIVERGENCE = 0.3
const DOUBTFUL_DIVERGENCE = 0.2
/** Among thousands of references, a few stray reads must not decide. A whole file needs no such guard. */
const FEWEST_BASES = { wrong: 1000, doubtful: 10_000, file: 200 }
/** Shares of the bases that lie in foreign reads. They show a reference of which only a part is wrong. */
const WRONG_FOREIGN_SHARE = 0.1
const DOUBTFUL_FOREIGN_SHARE = 0.01
const FEWEST_FOREIGN_READS = 10

const REMEDY = 'Give the very FASTA that the reads were aligned to, or align them again to this one.'

type Sums = Omit<ReferenceFit, 'name' | 'shift'>

function verdictOf(fit: Sums, fewestBases: number): Verdict {
  const divergence = (fit.mismatches - fit.mismatchesOfOneKind) / fit.bases
  const foreignShare = fit.foreignReads >= FEWEST_FOREIGN_READS ? fit.foreignBases / fit.bases : 0
  if (fit.bases >= fewestBases && divergence >= WRONG_DIVERGENCE) return 'fail'
  if (foreignShare >= WRONG_FOREIGN_SHARE) return 'fail'
  if (fit.bases >= FEWEST_BASES.doubtful && divergence >= DOUBTFUL_DIVERGENCE) return 'warn'
  return foreignShare >= DOUBTFUL_FOREIGN_SHARE ? 'warn' : 'pass'
}

function sumOf(fits: readonly ReferenceFit[]): Sums {
  const total = (field: keyof Sums): number => fits.reduce((sum, fit) => sum + fit[field], 0)
  return {
    bases: total('bases'),
    mismatches: total('mismatches'),
    mismatchesOfOneKind: total('mismatchesOfOneKind'),
    foreignReads: total('foreignReads'),
    foreignBases: total('foreignBases'),
  }
}

/** The shift that explains most of the foreign bases, or 0. */
function commonShift(fits: readonly ReferenceFit[]): number {
  const basesByShift = new Map<number, number>()
  for (const { shift, foreignBases } of fits)
    basesByShift.set(shift, (basesByShift.get(shift) ?? 0) + foreignBases)
  const { foreignBases } = sumOf(fits)
  return [...basesByShift].find(([, bases]) => 2 * bases > foreignBases)?.[0] ?? 0
}

function causeOf(fits: readonly ReferenceFit[]): string {
  const shift = commonShift(fits)
  if (shift === 0) return `The FASTA has the right names and lengths, but other bases. ${REMEDY}`
  const distance = `${Math.abs(shift)} ${Math.abs(shift) === 1 ? 'base' : 'bases'}`
  return (
    `The FASTA is shifted by ${distance}: the reads match it ${distance} ${shift > 0 ? 'after' : 'before'} ` +
    `the place to which they were aligned. ${REMEDY}`
  )
}

export function referenceCheck(fits: readonly ReferenceFit[]): Check {
  if (fits.length === 0) {
    const message =
      'No aligned base could be compared with the FASTA: the reads or the FASTA have only N there.'
    return notChecked('reference', message, 'Give a FASTA that is not masked with N.')
  }
  const whole = sumOf(fits)
  const ofWhole = verdictOf(whole, FEWEST_BASES.file)
  const verdicts = fits.map((fit) => verdictOf(fit, FEWEST_BASES.wrong))
  const verdict =
    (['fail', 'warn'] as const).find((one) => one === ofWhole || verdicts.includes(one)) ?? 'pass'
  const suspects = verdict === 'pass' ? [] : fits.filter((_, i) => verdicts[i] === verdict)
  const isPartial = suspects.length > 0 && suspects.length < fits.length
  const judgedFits = isPartial ? suspects.sort((a, b) => b.mismatches - a.mismatches) : fits
  const { mismatches, bases, foreignReads, foreignBases } = sumOf(judgedFits)
  const place = isPartial ? ` on ${listSome(suspects.map(({ name }) => quote(name)))}` : ''
  const inPart =
    verdict !== 'pass' && foreignReads > 0 && 2 * foreignBases < bases
      ? ` ${formatCount(foreignReads)} reads match it no better than unrelated sequence would.`
      : ''
  const check: Omit<Check, 'likelyCause'> = {
    name: 'reference',
    verdict,
    value: mismatches / bases,
    threshold: WRONG_DIVERGENCE,
    message: `${roughPercent(mismatches / bases)} of the aligned bases${place} differ from the FASTA.${inPart}`,
    against: 'reference',
    upsets: 'all',
  }
  return judged(check, verdict === 'pass' ? '' : causeOf(judgedFits))
}
