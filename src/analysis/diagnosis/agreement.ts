// The checks that hold a job's options against what its reads say.
import { type Check, judged, notChecked, type Verdict } from '../../core/checks.js'
import type { Finding, PrimerSites, ReadFindings } from '../../core/diagnosis.js'
import type { Signal } from '../../core/profile.js'
import { formatCount } from '../../core/wording.js'
import { CHECKS_OF_VALUES } from '../reactivity/checks.js'

/** With less RNA on `-` than this, counting it on `+` changes next to nothing. */
const MOST_MINUS_SHARE = 0.01
/** The estimate errs long by a few bases, so a length that the user knows may be this much shorter. */
const PRIMER_LENGTH_SLACK = 4
/** A site's inner end is known to within a few bases, so a small part may stay. */
const MOST_PRIMER_SHARE_SCORED = 0.3

const OR_AUTO = 'or use the preset auto'

export interface OptionsInForce {
  preset: string
  signals: readonly Signal[]
  library: 'unstranded' | 'forward' | 'reverse'
  randomPrimerLength: number
  primers: readonly PrimerSites[]
  /** The bases that get a value. */
  bases: string
  maskLowercase: boolean
  /** Whether a position, 1-based, got a value on either strand. */
  hasValue: (reference: string, position: number) => boolean
}

function outcome(name: string, verdict: Verdict, message: string): Omit<Check, 'likelyCause'> {
  return { name, verdict, value: NaN, threshold: NaN, message }
}

function passed(name: string, message: string): Check {
  return { ...outcome(name, 'pass', message), likelyCause: null }
}

function unsure(name: string, subject: string, { evidence }: Finding<unknown>): Check {
  return notChecked(
    name,
    `The reads do not tell ${subject}. ${evidence}`,
    'Make sure that the options describe the experiment.',
  )
}

function signalCheck({ diagnosis: { signal } }: ReadFindings, { signals }: OptionsInForce): Check {
  if (signal.value === null) return unsure('signal', 'whether the signal is mutations or stops', signal)
  const missing = signals.filter((one) => signal.value !== 'both' && signal.value !== one)
  if (missing.length === 0) return passed('signal', `The reads show the ${signals.join(' and the ')} signal.`)
  const message = `The reads show ${signal.value}s, but the job scores ${missing[0]}s. ${signal.evidence}`
  if (missing.length < signals.length)
    return judged(
      outcome('signal', 'warn', message),
      `The ${missing[0]} profile is noise. Set signal to ${signal.value}.`,
      'signal',
    )
  const remedy =
    signal.value === 'stop'
      ? `This is a stop library. Set preset to rt-stop, ${OR_AUTO}.`
      : `This is a mutational library. Set preset to shape-map or dms-map, ${OR_AUTO}.`
  const upsets = ['signalAboveBackground', 'probed', 'probe', 'randomPrimer', 'primers', ...CHECKS_OF_VALUES]
  return judged({ ...outcome('signal', 'fail', message), upsets }, remedy, 'preset')
}

function probeCheck({ diagnosis: { probe } }: ReadFindings, { preset, bases }: OptionsInForce): Check {
  if (probe.value === null) return unsure('probe', 'which probe was used', probe)
  if (probe.value === 'shape') {
    if (preset !== 'dms-map') return passed('probe', 'All four bases react, as with SHAPE.')
    const message = `All four bases react, as with SHAPE, but the preset is for DMS. ${probe.evidence}`
    return judged(outcome('probe', 'warn', message), `Set preset to shape-map, ${OR_AUTO}.`, 'preset')
  }
  // Under dms-map each base has a scale of its own, so scoring G and U is a choice and no mistake.
  if (preset === 'dms-map' || !/[GTU]/i.test(bases)) return passed('probe', 'A and C react, as with DMS.')
  const message = `A and C react, as with DMS, but G and U are scored too, and look paired. ${probe.evidence}`
  return preset === 'shape-map'
    ? judged(outcome('probe', 'warn', message), `Set preset to dms-map, ${OR_AUTO}.`, 'preset')
    : judged(outcome('probe', 'warn', message), 'Set reactivity.bases to AC.', 'reactivity.bases')
}

function strandCheck(
  { diagnosis: { library }, minusShare, isUnstrandedOnMinus }: ReadFindings,
  options: OptionsInForce,
): Check {
  if (library.value === null) return unsure('strand', 'how the library is stranded', library)
  const upsets = [
    'signalAboveBackground',
    'probed',
    'probe',
    'coverage',
    'depth',
    'readsUsed',
    ...CHECKS_OF_VALUES,
  ]
  if (isUnstrandedOnMinus) {
    const message = `The library is unstranded, so all its reads count on +, but the bases that react show RNA on -. ${library.evidence}`
    const remedy = 'That RNA is scored as its complement. Align the reads to a FASTA of the RNAs themselves.'
    return judged({ ...outcome('strand', 'fail', message), upsets }, remedy)
  }
  if (library.value === options.library) return passed('strand', `The library is ${library.value}.`)
  if (options.library === 'unstranded' && minusShare <= MOST_MINUS_SHARE)
    return passed('strand', `The library is ${library.value}, and its RNA lies on +, where it was counted.`)
  let effect = 'every read was counted on the wrong strand'
  if (library.value === 'unstranded') effect = 'about half of the reads were counted on the wrong strand'
  if (options.library === 'unstranded')
    effect = `the ${Math.round(100 * minusShare)}% of the reads whose RNA lies on - were counted on +`
  // Half of the depth still gives right rates on the RNA's own strand.
  const verdict = library.value === 'unstranded' ? 'warn' : 'fail'
  const message = `The library is ${library.value}, but it was taken as ${options.library}, so ${effect}. ${library.evidence}`
  return judged(
    { ...outcome('strand', verdict, message), upsets },
    `Set counting.library to ${library.value}, ${OR_AUTO}.`,
    'counting.library',
  )
}

/** A stop is counted where a read with the RNA's sense begins. An antisense read may end only because sequencing did. */
function antisenseStopsCheck({ signals }: OptionsInForce): Check {
  const message =
    "The reads are single and antisense, so they begin at the RNA's 3' side, and no stop is counted."
  const check = outcome('strand', signals.length > 1 ? 'warn' : 'fail', message)
  const upsets = [
    'signalAboveBackground',
    'probed',
    'signal',
    'probe',
    'coverage',
    'depth',
    ...CHECKS_OF_VALUES,
  ]
  const remedy =
    'Single antisense reads give no stops. Send the mates too or, if these reads do run to the stop, align their reverse complements.'
  return judged({ ...check, upsets }, remedy)
}

function randomPrimerCheck(
  { diagnosis }: ReadFindings,
  { randomPrimerLength: trimmed }: OptionsInForce,
): Check {
  const { value, evidence } = diagnosis.randomPrimerLength
  if (value === null)
    return unsure('randomPrimer', 'whether they end in a random primer', diagnosis.randomPrimerLength)
  const isTrimmed = value === 0 || (trimmed > 0 && trimmed >= value - PRIMER_LENGTH_SLACK)
  const message =
    value === 0
      ? 'The fragments show no random primer.'
      : `The fragments end in a random primer of about ${value} bases, and counting.randomPrimerLength is ${trimmed}.`
  return judged(
    {
      ...outcome('randomPrimer', isTrimmed ? 'pass' : 'warn', isTrimmed ? message : `${message} ${evidence}`),
      value,
    },
    `The primer's mismatches are counted as signal. Set counting.randomPrimerLength to ${value}, ${OR_AUTO}.`,
    'counting.randomPrimerLength',
  )
}

function sitesByReference(primers: readonly PrimerSites[]): Map<string, number[][]> {
  const sites = new Map<string, number[][]>()
  for (const { reference, forward, reverse } of primers) {
    if (!sites.has(reference)) sites.set(reference, [])
    sites.get(reference)!.push(...[forward, reverse].filter((site) => site !== null))
  }
  return sites
}

function primersCheck({ diagnosis: { primers } }: ReadFindings, options: OptionsInForce): Check {
  if (primers.value === null) return unsure('primers', 'whether they hold primer sites', primers)
  if (primers.value.length === 0) return passed('primers', 'The reads hold no primer sites.')
  const trimmed = sitesByReference(options.primers)
  let positions = 0
  let scored = 0
  for (const [reference, sites] of sitesByReference(primers.value)) {
    const cut = trimmed.get(reference) ?? []
    for (const [start, end] of sites) {
      for (let position = start!; position <= end!; position++) {
        positions++
        if (
          options.hasValue(reference, position) &&
          !cut.some(([from, to]) => from! <= position && position <= to!)
        )
          scored++
      }
    }
  }
  const shareOfBases = new Set(options.bases.toUpperCase().replaceAll('U', 'T')).size / 4
  const value = Math.min(1, scored / (positions * shareOfBases))
  const verdict = value <= MOST_PRIMER_SHARE_SCORED ? 'pass' : 'warn'
  const message = `Of ${formatCount(positions)} positions in primer sites, ${formatCount(scored)} are scored without being trimmed.`
  return judged(
    {
      name: 'primers',
      verdict,
      value,
      threshold: MOST_PRIMER_SHARE_SCORED,
      message: verdict === 'pass' ? message : `${message} ${primers.evidence}`,
    },
    `Bases copied from a primer look unreactive. Set counting.primers to the summary's diagnosis.primers.value, give all the primers as primerFile, ${OR_AUTO}.`,
    'counting.primers',
  )
}

function lowerCaseCheck({ maskLowercase }: OptionsInForce): Check {
  const message = `The FASTA has lower case away from any primer, which ${maskLowercase ? 'got no values' : 'was scored'}.`
  return judged(
    outcome('lowerCase', maskLowercase ? 'warn' : 'pass', message),
    'On a genome, lower case marks repeats. Unless you meant to mask it, set reactivity.maskLowercase to false.',
    'reactivity.maskLowercase',
  )
}

/** `findings` is null if the job was given only counts. */
export function agreementChecks(findings: ReadFindings | null, options: OptionsInForce): Check[] {
  if (!findings) {
    const message =
      'The treated sample was given as counts, so its probe, signal, strand and primers could not be checked.'
    return [
      notChecked(
        'diagnosis',
        message,
        'Make sure that it was counted with the right options, or send the alignments.',
      ),
    ]
  }
  const priming = findings.diagnosis.priming.value
  const lacksSenseReads = findings.isSingleEnd && findings.diagnosis.library.value === 'reverse'
  // A mutational library has no stops to count, which the check of the signal says.
  const scoresStops = options.signals.includes('stop') && findings.diagnosis.signal.value !== 'mutation'
  const mayBeRandom = priming === 'random' || priming === null
  return [
    signalCheck(findings, options),
    probeCheck(findings, options),
    lacksSenseReads && scoresStops ? antisenseStopsCheck(options) : strandCheck(findings, options),
    ...(mayBeRandom && options.signals.includes('mutation') ? [randomPrimerCheck(findings, options)] : []),
    ...(priming === 'random' ? [] : [primersCheck(findings, options)]),
    ...(findings.hasRepeatMasking ? [lowerCaseCheck(options)] : []),
  ]
}
