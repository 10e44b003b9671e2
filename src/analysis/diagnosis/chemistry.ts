// What a sample of the reads says of the probe, the signal and the library. docs/methods/diagnosis.md has the method.
import type { Chemistry, ReadFindings } from '../../core/diagnosis.js'
import type { ExperimentSample } from '../../core/read-sample.js'
import { countChanges } from './chemistry/change-counts.js'
import { countEnds } from './chemistry/end-counts.js'
import {
  assumedSense,
  findLibrary,
  findStrandedness,
  type Sense,
  type Strandedness,
} from './chemistry/library.js'
import { findLocusStrands } from './chemistry/locus-strands.js'
import { measureMutations, type MutationPattern } from './chemistry/mutation-pattern.js'
import { isFirstReverse, type Orientation } from './orientation.js'
import { PositionIndex, type StrandChoice } from './position-index.js'
import { agreedProbe, probeOfMutations, probeOfStops, reactsAlikeAtAAndC } from './chemistry/probe.js'
import { type EndPatterns, findSignal, type SignalFindings, suspectedStopEnd } from './chemistry/signal.js'
import { measureStops } from './chemistry/stop-pattern.js'

/** The reads are counted on one strand of each locus. Whether that is the RNA's or its opposite is decided afterwards. */
interface Patterns {
  mutations: MutationPattern
  ends: EndPatterns
  /** Whether that strand may be the RNA's at some loci and the opposite at others. */
  mayMixStrands: boolean
  /** Whether unstranded reads show RNA on both strands of the FASTA. */
  hasBothStrands: boolean
}

const allOnPlus: StrandChoice = ({ records }) => new Uint8Array(records.flag.length)

const asFirstRead: StrandChoice = ({ records: { flag } }) => {
  const onMinus = new Uint8Array(flag.length)
  for (let record = 0; record < flag.length; record++) onMinus[record] = isFirstReverse(flag[record]!) ? 1 : 0
  return onMinus
}

function measure(
  { treated, untreated }: ExperimentSample,
  { isStranded, orientation }: Strandedness,
): Patterns {
  const index = new PositionIndex(treated)
  let strands = isStranded ? asFirstRead : allOnPlus
  let changes = countChanges(treated, index, strands)
  let mayMixStrands = false
  if (!isStranded) {
    const loci = findLocusStrands(index, changes)
    mayMixStrands = orientation.chromosomeShare > 0.5 && loci.toldShare < 0.5
    if (loci.strands) {
      strands = loci.strands
      changes = countChanges(treated, index, strands)
    }
  }
  const hasControl = untreated.length > 0
  const mutations = measureMutations(
    index.bases,
    changes,
    hasControl ? countChanges(untreated, index, strands) : null,
  )
  const { first, last, areLinked } = countEnds(treated, index, strands)
  const control = hasControl ? countEnds(untreated, index, strands) : null
  const shared = { index, mutationRates: mutations.rates }
  const ends = {
    first: measureStops({ ...shared, treated: first, control: control?.first ?? null, outwards: -1 }),
    last: measureStops({ ...shared, treated: last, control: control?.last ?? null, outwards: 1 }),
    areLinked,
  }
  return { mutations, ends, mayMixStrands, hasBothStrands: !isStranded && strands !== allOnPlus }
}

/** `expected` is the sense if the FASTA holds the RNAs themselves. */
function senseOfMutations(mutations: MutationPattern, expected: boolean | undefined): Sense | null {
  const likeDms = [false, true].filter(
    (isOpposite) => probeOfMutations(mutations, isOpposite).value === 'dms',
  )
  if (likeDms.length !== 1) return null
  const isOpposite = likeDms[0]!
  const basis = 'The sense rests on the mutations, which DMS puts at the A and C of the RNA.'
  if (expected === undefined || isOpposite === expected) return { isOpposite, basis }
  if (!reactsAlikeAtAAndC(mutations, isOpposite)) return null
  return {
    isOpposite,
    basis: `${basis} A probe of G and U alike, on the FASTA's own strand, would look the same.`,
  }
}

/** Stops come before the bases that react, since a probe of G and U on one strand looks like DMS on the other. */
function senseOfSignal(
  { mutations }: Patterns,
  found: SignalFindings,
  { isStranded, orientation }: Strandedness,
): Sense | null {
  if (found.stopEnds.length === 1) {
    const basis = "The sense rests on the stops, which are at a fragment's 5' end."
    return { isOpposite: found.stopEnds[0] === 'last', basis }
  }
  if (!found.hasMutations) return null
  return senseOfMutations(mutations, isStranded ? assumedSense(orientation)?.isOpposite : false)
}

/** For a stranded library whose introns and signal do not tell. */
function likelySense({ ends }: Patterns, found: SignalFindings, orientation: Orientation): Sense | null {
  const assumed = assumedSense(orientation)
  if (!assumed && ends.areLinked && found.stopEnds.length > 0)
    return {
      isOpposite: false,
      basis: 'The sense rests on the stops, which a single read shows only by starting at them.',
    }
  const suspected = found.signal.value === null ? suspectedStopEnd(ends) : null
  return suspected === (assumed?.isOpposite ? 'first' : 'last') ? null : assumed
}

function findProbe(
  patterns: Patterns,
  { hasMutations, stopEnds }: SignalFindings,
  sense: Sense | null,
): Chemistry['probe'] {
  const isOpposite = sense?.isOpposite ?? false
  const end = isOpposite ? 'last' : 'first'
  const findings = [
    ...(hasMutations ? [probeOfMutations(patterns.mutations, isOpposite)] : []),
    ...(stopEnds.length > 0
      ? [probeOfStops(patterns.ends[stopEnds.includes(end) ? end : stopEnds[0]!])]
      : []),
  ]
  if (findings.length === 0)
    return { value: null, evidence: 'No signal was seen, so there is nothing to tell the probe by.' }
  const probe = agreedProbe(findings)
  if (probe.value !== 'shape' || !patterns.mayMixStrands) return probe
  return {
    value: null,
    evidence: `${probe.evidence} But DMS on genes of both strands would look the same in so few unstranded reads.`,
  }
}

export function findChemistry(
  experiment: ExperimentSample,
): Chemistry & Pick<ReadFindings, 'isUnstrandedOnMinus'> {
  const strandedness = findStrandedness(experiment.treated)
  const patterns = measure(experiment, strandedness)
  const found = findSignal(patterns.mutations, patterns.ends)
  const shown = senseOfSignal(patterns, found, strandedness)
  const sense = strandedness.isStranded
    ? (strandedness.spliceSense ?? shown ?? likelySense(patterns, found, strandedness.orientation))
    : shown
  return {
    probe: findProbe(patterns, found, sense),
    signal: found.signal,
    library: findLibrary(strandedness, sense),
    isUnstrandedOnMinus:
      strandedness.isStranded === false && (patterns.hasBothStrands || sense?.isOpposite === true),
  }
}
