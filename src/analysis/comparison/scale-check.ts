// Whether profiles are on one scale. Every test of reactivities takes a difference in scale for a difference everywhere.
import { type Check, judged, notChecked, type Verdict } from '../../core/checks.js'
import type { Comparison, RecordedScaling } from '../../core/comparison.js'
import { formatCount, quote } from '../../core/wording.js'
import { sum } from '../../stats/moments.js'
import { compare, type CompareOptions, type Groups } from './compare.js'
import type { ComparedSample } from './samples.js'
import { type ScaleRatio, scaleRatio, slotsForScale } from './scale-ratio.js'

const NAME = 'scale'
/** Profiles that are each normalised by their own top values differ by less, even after a large local change. */
const FAILING_RATIO = 1.5
/** A reactivity that is off by this much often changes its class, whose bounds are 0.4 and 0.85. */
const WARNING_RATIO = 1.25
/** Replicates that are normalised alike differ by up to about this much. */
const USUAL_RATIO = 1.1
/** The scale has made the result if it accounts for most calls, and for calls at this share of all positions. */
const MOST_CALLED_BY_SCALE = 0.1

const NORMALIZE_ALIKE =
  'Put all the profiles through the normalize job with one method, or make them with one normalization.factor.'
const DOSE_OR_REAL =
  'The files were scaled by the same number, so the probing was stronger in one, or the whole RNA changed. ' +
  'Unless you expect that, normalise each profile by its own values with the normalize job.'

/** Two samples or groups whose scales were compared, the higher first. */
interface Gap extends ScaleRatio {
  higher: string
  lower: string
}

function gapBetween(names: [string, string], first: Float64Array, second: Float64Array): Gap | null {
  const found = scaleRatio(first, second)
  if (!found) return null
  const { ratio, low, high, positions } = found
  if (ratio >= 1) return { ...found, higher: names[0], lower: names[1] }
  return { ratio: 1 / ratio, low: 1 / high, high: 1 / low, positions, higher: names[1], lower: names[0] }
}

function isPlain(gap: Gap): boolean {
  return gap.ratio >= FAILING_RATIO && gap.low > USUAL_RATIO
}

function describeGap({ higher, lower, ratio, positions }: Gap): string {
  return `At the ${formatCount(positions)} positions that are most reactive in both, the values of ${higher} are ${Number(ratio.toPrecision(3))} times those of ${lower}.`
}

function isUnscaled({ method, factor }: RecordedScaling): boolean {
  return method === 'raw' && factor === null
}

/** What two of the files record that does not agree, if anything. Two methods that each find one factor may agree. */
function recordedConflict(samples: readonly ComparedSample[]): { text: string; isUnscaled: boolean } | null {
  const recorded = samples.filter(({ scaling }) => scaling)
  const split = (has: (scaling: RecordedScaling) => boolean, words: string): string | undefined => {
    const one = recorded.find(({ scaling }) => has(scaling!))
    const other = recorded.find(({ scaling }) => !has(scaling!))
    return (
      one && other && `Their files record that ${quote(one.name)} was ${words}, unlike ${quote(other.name)}.`
    )
  }
  const unscaled = split(isUnscaled, 'left unscaled')
  if (unscaled) return { text: unscaled, isUnscaled: true }
  for (const trait of new Set(recorded.flatMap(({ scaling }) => scaling!.traits))) {
    const text = split(({ traits }) => traits.includes(trait), trait)
    if (text) return { text, isUnscaled: false }
  }
  return null
}

/** The normalisation that every file records, if it is the same in all. */
function sharedRecord(samples: readonly ComparedSample[]): RecordedScaling | null {
  const keys = samples.map(
    ({ scaling }) => scaling && [scaling.factor ?? scaling.method, ...scaling.traits].join(),
  )
  return keys.every((key) => key && key === keys[0]) ? samples[0]!.scaling! : null
}

/** Tests again with the first group divided by `ratio`, and returns how many positions are then significant. */
function callsOnOneScale(
  { tracks }: Comparison,
  [first, second]: Groups<ComparedSample>,
  options: CompareOptions,
  ratio: number,
): number {
  const rescaled = first.map(({ values, errors }) => ({
    values: values.map((value) => value / ratio),
    errors: errors?.map((error) => error / ratio),
  }))
  return sum(compare(tracks, [rescaled, second], options).significant)
}

/** What the values say. The gap is null if they are too few to say anything. */
function measureScales(
  comparison: Comparison,
  groups: Groups<ComparedSample>,
  options: CompareOptions,
): { gap: Gap | null; verdict: Verdict; effect?: string } {
  const slots = slotsForScale(comparison.tested)
  const pick = (values: Float64Array): Float64Array => Float64Array.from(slots, (slot) => values[slot]!)
  // One replicate on another scale would otherwise be blamed on its whole group, or be hidden by one in the other.
  for (const [first, ...others] of groups) {
    for (const { name, values } of others) {
      const gap = gapBetween([quote(name), quote(first!.name)], pick(values), pick(first!.values))
      if (gap && isPlain(gap)) return { gap, verdict: 'fail' }
    }
  }
  const nameOf = (g: 0 | 1): string => (groups[g].length > 1 ? `group ${g + 1}` : quote(groups[g][0]!.name))
  const gap = gapBetween([nameOf(0), nameOf(1)], pick(comparison.means[0]), pick(comparison.means[1]))
  if (!gap) return { gap, verdict: 'warn' }
  if (isPlain(gap)) return { gap, verdict: 'fail' }

  // Precise replicates show even a small difference in scale, at every reactive position.
  const called = sum(comparison.significant)
  const mostByScale = Math.max(called / 2, MOST_CALLED_BY_SCALE * sum(comparison.tested))
  if (gap.ratio >= USUAL_RATIO && gap.low > 1 && called > mostByScale) {
    const ratio = gap.higher === nameOf(0) ? gap.ratio : 1 / gap.ratio
    const left = callsOnOneScale(comparison, groups, options, ratio)
    const effect = `On one scale, ${formatCount(left)} positions would differ in place of ${formatCount(called)}.`
    if (called - left > mostByScale) return { gap, verdict: 'fail', effect }
  }
  return { gap, verdict: gap.ratio >= WARNING_RATIO ? 'warn' : 'pass' }
}

/** For a test of profiles. The files' records are used where there are any, and the values always. */
export function scaleCheck(
  comparison: Comparison,
  groups: Groups<ComparedSample>,
  options: CompareOptions,
): Check {
  const { gap, verdict, effect } = measureScales(comparison, groups, options)
  const conflict = recordedConflict(groups.flat())
  const shared = sharedRecord(groups.flat())
  const outcome = (found: Verdict, cause: string, ...sentences: (string | undefined)[]): Check => {
    const message = [gap && describeGap(gap), effect, ...sentences].filter(Boolean).join(' ')
    return judged(
      { name: NAME, verdict: found, value: gap?.ratio ?? NaN, threshold: WARNING_RATIO, message },
      cause,
    )
  }
  const differentScales = `The profiles are on different scales, which the test takes for a change everywhere. ${NORMALIZE_ALIKE}`

  if (conflict) {
    // The normalize job records only its own step, so values that agree outweigh a record of none.
    const isFailure = verdict === 'fail' || (conflict.isUnscaled && verdict !== 'pass')
    if (isFailure) return outcome('fail', differentScales, conflict.text)
    return outcome('warn', `A part of what differs may come from that. ${NORMALIZE_ALIKE}`, conflict.text)
  }
  if (!gap && shared) return outcome('pass', '', 'Every file records the same normalisation.')
  if (!gap) {
    const message =
      'Too few positions are reactive in both groups to compare their scales, and the files do not record one.'
    return notChecked(NAME, message, 'Make sure that the profiles were normalised alike.')
  }
  if (verdict === 'pass') return outcome('pass', '')
  if (shared && (shared.factor !== null || isUnscaled(shared))) return outcome('warn', DOSE_OR_REAL)
  if (!shared) return outcome(verdict, differentScales)
  return outcome(
    verdict,
    'Each profile was divided by a factor of its own, and the factors do not match: a large change, noise or another set of ' +
      'positions moves them. Make the profiles with one normalization.factor, or normalise them over the same positions.',
  )
}
