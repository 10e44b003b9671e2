// Reads that were put on the wrong strand show T>C as A>G. So do sequencing errors and A-to-I editing, in any sample.
import { type Check, judged, notChecked } from '../../core/checks.js'
import type { Warning } from '../../core/errors.js'
import { type SampleCheck } from '../../core/sample-checks.js'
import { quote, roughPercent } from '../../core/wording.js'
import { sum } from '../../stats/moments.js'
import { median } from '../../stats/quantiles.js'
import type { SubstitutionRate } from './substitutions.js'

/** The errors of short reads alone do not reach this rate. */
const CLEAR_CONVERSION_RATE = 0.005
/** Above this, a third of the label or more lies on the other strand. An unstranded library has half of it there. */
const MOST_MIRRORED_RATIO = 0.5
/** A usable label converts at least this share of the bases of a read that has it. Errors do not gather in reads. */
const LEAST_LABEL_RATE = 0.02
/** A rate stands out from its background at this ratio, and this many standard errors. */
const LEAST_EXCESS_RATIO = 1.5
const LEAST_EXCESS_Z = 4

const REMEDY = 'Check counting.library, and give "annotation" for a genome.'

export interface SampleSubstitutions {
  name: string
  /** The label time of each type. */
  times: readonly number[]
  rates: readonly SubstitutionRate[]
}

function complementIndex(rates: readonly SubstitutionRate[], index: number): number {
  return rates.length - 1 - index
}

/** The rate of one substitution in the controls or, without any, the median of those that no label explains. */
function backgroundOf(
  index: number,
  { rates }: SampleSubstitutions,
  controls: readonly SampleSubstitutions[],
  types: readonly string[],
): number {
  if (controls.length > 0) {
    const pooled = controls.map((control) => control.rates[index]!)
    return sum(pooled.map(({ count }) => count)) / sum(pooled.map(({ bases }) => bases))
  }
  const isLabel = (at: number): boolean => types.includes(rates[at]!.type)
  const others = rates.filter((_, at) => !isLabel(at) && !isLabel(complementIndex(rates, at)))
  return median(others.map(({ rate }) => rate))
}

function judgeStrand(
  sample: SampleSubstitutions,
  type: string,
  controls: readonly SampleSubstitutions[],
  types: readonly string[],
): { check: Check; isSuspect: boolean } {
  const { name, rates } = sample
  const index = rates.findIndex((one) => one.type === type)
  const own = rates[index]!
  const mirror = rates[complementIndex(rates, index)]!
  if (types.includes(mirror.type)) {
    const message = `${type} and ${mirror.type} are both labels, and each is the other on the opposite strand.`
    return { check: notChecked('strand', message, 'Make sure of counting.library.'), isSuspect: false }
  }
  const background = backgroundOf(complementIndex(rates, index), sample, controls, types)
  const mirrored = Math.max(0, mirror.rate - background)
  const labeled = Math.max(0, own.rate - backgroundOf(index, sample, controls, types))
  const standsOut =
    mirror.rate > LEAST_EXCESS_RATIO * background &&
    mirrored * mirror.bases > LEAST_EXCESS_Z * Math.sqrt(mirror.count)
  const isMirrored = standsOut && mirrored > MOST_MIRRORED_RATIO * labeled
  const isHigh = mirror.rate > Math.max(CLEAR_CONVERSION_RATE, MOST_MIRRORED_RATIO * own.rate)
  const hasControls = controls.length > 0
  const isWrong = isMirrored && (mirror.rateBesideAnother >= LEAST_LABEL_RATE || (hasControls && isHigh))
  const isUnsure = isHigh && !hasControls
  const inControls = hasControls
    ? `; the unlabelled samples have ${mirror.type} at ${roughPercent(background)}`
    : ''
  const check = judged(
    {
      name: 'strand',
      verdict: isWrong ? 'fail' : isUnsure ? 'warn' : 'pass',
      value: standsOut ? mirrored / (mirrored + labeled) : 0,
      threshold: MOST_MIRRORED_RATIO / (1 + MOST_MIRRORED_RATIO),
      message: `${quote(name)} has ${mirror.type} at ${roughPercent(mirror.rate || 0)} and ${type} at ${roughPercent(own.rate || 0)}${inControls}.`,
      upsets: ['labeling', 'background', 'priors', 'controls', 'depth'],
    },
    isWrong
      ? `The label shows as ${mirror.type}, so reads are on the wrong strand. ${REMEDY}`
      : `The ${mirror.type} may be errors or editing, or a weak label on the wrong strand. Add an unlabelled sample, which tells them apart.`,
    isWrong ? 'counting.library' : undefined,
  )
  return { check, isSuspect: isWrong || isUnsure }
}

/** Judges each label of each sample that was fed it. A sample without the label has nothing that could show the strand. */
export function judgeStrands(
  samples: readonly SampleSubstitutions[],
  types: readonly string[],
): { checks: SampleCheck[]; warnings: Warning[] } {
  const checks: SampleCheck[] = []
  const warnings: Warning[] = []
  const controls = samples.filter(({ times }) => times.every((time) => time === 0))
  for (const sample of samples) {
    for (const type of types.filter((_, index) => sample.times[index] !== 0)) {
      const { check, isSuspect } = judgeStrand(sample, type, controls, types)
      checks.push({ sample: sample.name, check })
      if (isSuspect) warnings.push({ code: 'WRONG_STRAND', message: `${check.message} ${check.likelyCause}` })
    }
  }
  return { checks, warnings }
}
