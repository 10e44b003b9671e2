// What the preset `auto` makes of a diagnosis. Where that is unsure, it chooses what loses no data.
import type { ReadFindings } from '../../core/diagnosis.js'
import { formatCount } from '../../core/wording.js'

export interface Choice {
  /** Its path in a request. */
  option: string
  value: unknown
  /** A clause that says what was chosen and why, for the methods paragraph. */
  reason: string
}

type SignalChoice = 'mutation' | 'stop' | 'both'

function presetChoices({ diagnosis }: ReadFindings, givenSignal: SignalChoice | undefined): Choice[] {
  const probe = diagnosis.probe.value
  const signal = givenSignal ?? diagnosis.signal.value
  const sensed = { mutation: 'mutations', stop: 'stops', both: 'both mutations and stops' }
  let signalReason = 'the reads left the signal open'
  if (signal) signalReason = `${givenSignal ? 'the request asked for' : 'the reads showed'} ${sensed[signal]}`
  if (signal === 'stop') {
    const bases = {
      option: 'reactivity.bases',
      value: 'AC',
      reason: 'only A and C were scored, since the stops lay at those bases as with DMS',
    }
    return [
      { option: 'preset', value: 'rt-stop', reason: `the preset rt-stop was used, since ${signalReason}` },
      ...(probe === 'dms' ? [bases] : []),
    ]
  }
  const probeReason = {
    dms: 'the pattern of bases was that of DMS',
    shape: 'all four bases reacted as with SHAPE',
    unsure: 'the probe could not be told',
  }[probe ?? 'unsure']
  const preset = probe === 'dms' ? 'dms-map' : 'shape-map'
  return [
    {
      option: 'preset',
      value: preset,
      reason: `the preset ${preset} was used, since ${signalReason} and ${probeReason}`,
    },
    ...(signal === 'both'
      ? [{ option: 'signal', value: 'both', reason: 'a profile was made of each signal' }]
      : []),
  ]
}

function strandChoices({ diagnosis, minusShare, areTranscripts }: ReadFindings): Choice[] {
  const library = diagnosis.library.value
  if (library === null) return []
  const seen = {
    unstranded: 'reads lay either way round',
    forward: 'read 1 had the sense of the RNA',
    reverse: 'read 1 was antisense to the RNA',
  }[library]
  const choices: Choice[] = [
    {
      option: 'counting.library',
      value: library,
      reason: `the library was taken as ${library}, since ${seen}`,
    },
  ]
  // The few reads that a stranded kit lets through would otherwise make a shallow profile of an RNA that is not there.
  if (library !== 'unstranded' && minusShare === 0 && areTranscripts)
    choices.push({
      option: 'counting.strand',
      value: '+',
      reason: 'only the references’ own strand was counted, since no RNA was seen on the other',
    })
  return choices
}

function primerChoices({ diagnosis, hasRepeatMasking }: ReadFindings, signal: SignalChoice | null): Choice[] {
  const choices: Choice[] = []
  const length = diagnosis.randomPrimerLength.value
  if (length && signal !== 'stop') {
    const reason = `a random primer of ${length} bases was allowed for, since mismatches were more frequent near the fragments’ 3′ ends`
    choices.push({ option: 'counting.randomPrimerLength', value: length, reason })
  }
  const primers = diagnosis.primers.value ?? []
  if (primers.length > 0) {
    const amplicons = primers.length === 1 ? 'the amplicon' : `${formatCount(primers.length)} amplicons`
    choices.push({
      option: 'counting.primers',
      value: primers,
      reason: `the primer sites found at the ends of ${amplicons} were trimmed`,
    })
  }
  if (hasRepeatMasking) {
    const reason = 'lower case in the FASTA was not masked, since it lay away from any primer'
    choices.push({ option: 'reactivity.maskLowercase', value: false, reason })
  }
  return choices
}

/** The preset comes first. A signal that the request gives decides it in place of the diagnosed one. */
export function choicesFor(findings: ReadFindings, givenSignal: SignalChoice | undefined): Choice[] {
  return [
    ...presetChoices(findings, givenSignal),
    ...strandChoices(findings),
    ...primerChoices(findings, givenSignal ?? findings.diagnosis.signal.value),
    {
      option: 'reactivity.maskVariants',
      value: true,
      reason: 'positions were searched for sequence variants, which get no value',
    },
  ]
}

/** For the methods paragraph. */
export function choicesSentence(choices: readonly Pick<Choice, 'reason'>[]): string {
  return `Options were chosen from a sample of the reads: ${choices.map(({ reason }) => reason).join('; ')}.`
}
