import {
  conditionsOf,
  type CopyingOptions,
  type MixturePart,
  type PlantedPair,
  type ProbingOptions,
} from '../../analysis/simulation/options.js'
import { InputError } from '../../core/errors.js'
import { formatCount } from '../../core/wording.js'
import { refusePastLimit } from './limits.js'
import { PROBING_LIMITS, type ProbingRequest } from './probing-schema.js'
import { conflict, refuseUnused } from '../conflicts.js'

function resolveMixture(request: ProbingRequest): MixturePart[] {
  if (request.mixture)
    refuseUnused(request, ['structure'], 'beside "mixture", whose parts carry the structures')
  const parts = request.mixture ?? [{ structure: request.structure, share: 1 }]
  const total = parts.reduce((sum, { share }) => sum + share, 0)
  return parts.map(({ structure = null, share }) => ({ structure, share: share / total }))
}

function resolveLength(request: ProbingRequest, mixture: MixturePart[]): number {
  const given = [request.sequence, ...mixture.map(({ structure }) => structure)]
  const lengths = [...new Set(given.flatMap((text) => (text ? [text.length] : [])))]
  if (lengths.length === 0) return request.length ?? 200
  if (lengths.length > 1) {
    throw new InputError('STRUCTURE_MISMATCH', {
      message: `The sequence and the structures have different lengths: ${lengths.join(', ')}. Give one mark for each base.`,
      details: { lengths },
    })
  }
  if (request.length !== lengths[0])
    refuseUnused(request, ['length'], 'when a sequence or structure is given')
  if (request.sequence && request.references !== 1)
    refuseUnused(request, ['references'], 'when "sequence" is given')
  return lengths[0]!
}

function resolvePairs({ correlatedPairs = [] }: ProbingRequest, length: number): PlantedPair[] {
  return correlatedPairs.map(({ first, second, rate = 0.02 }, index) => {
    if (first !== second && Math.max(first, second) <= length) return { first, second, rate }
    const field = `correlatedPairs[${index}]`
    throw new InputError('RANGE_INVALID', {
      message: `${field} joins ${first} and ${second}. Give two different positions from 1 to ${formatCount(length)}.`,
      details: { field, first, second, length },
    })
  })
}

function resolveCopying(request: ProbingRequest, readLength: number, references: number): CopyingOptions {
  const { signal = 'mutation', fragments = 'random', unevenCoverage = 1, paired } = request
  const { deletionShare = 0.15, insertionShare = 0.03 } = request
  if (signal === 'stop') refuseUnused(request, ['deletionShare', 'insertionShare'], 'on stops')
  if (signal !== 'mutation')
    refuseUnused(request, ['fragmentLength', 'correlatedPairs'], 'where the enzyme stops')
  if (fragments === 'amplicon') refuseUnused(request, ['fragmentLength'], 'on an amplicon')
  if (fragments === 'amplicon' && references === 1 && request.strand !== 'both' && unevenCoverage > 1) {
    refuseUnused(request, ['unevenCoverage'], 'on a single amplicon')
  }
  if (deletionShare + insertionShare > 1) {
    throw conflict(
      'deletionShare',
      `"deletionShare" (${deletionShare}) and "insertionShare" (${insertionShare}) sum to more than 1. Lower one.`,
    )
  }
  const isFragmented = signal === 'mutation' && fragments === 'random'
  const fragmentLength = request.fragmentLength ?? Math.round(readLength * (paired ? 1.5 : 1))
  return {
    signal,
    deletionShare: signal === 'stop' ? 0 : deletionShare,
    insertionShare: signal === 'stop' ? 0 : insertionShare,
    fragments,
    fragmentLength: isFragmented ? fragmentLength : null,
    unevenCoverage,
  }
}

function checkSize(options: ProbingOptions): void {
  const { references, length, mixture, strand, reads, signal, backgroundRate } = options
  // Background marks alone end a cDNA after about this many bases.
  const reach = signal === 'mutation' ? Infinity : 2 / backgroundRate
  const copied = Math.min(length, options.fragmentLength ?? reach)
  const read = Math.min(copied, options.readLength) * (options.paired ? 2 : 1)
  refusePastLimit(
    references * length * mixture.length * (strand === 'both' ? 2 : 1),
    PROBING_LIMITS.positions,
    'positions (references × length × structures × strands)',
    'Make fewer or shorter references.',
  )
  refusePastLimit(
    reads * Math.max(copied, read) * conditionsOf(options).length,
    PROBING_LIMITS.bases,
    'bases over all samples',
    'Ask for fewer reads, and for more in further jobs with another "replicate".',
  )
}

export function resolveProbing(request: ProbingRequest, seed: number): ProbingOptions {
  const mixture = resolveMixture(request)
  const length = resolveLength(request, mixture)
  const { readLength = 150, references = 1 } = request
  const copying = resolveCopying(request, readLength, references)
  const { unpairedRate = copying.signal === 'stop' ? 0.01 : 0.03 } = request
  const options: ProbingOptions = {
    seed,
    replicate: request.replicate ?? 1,
    referenceName: request.referenceName ?? 'rna',
    references,
    length,
    sequence: request.sequence ?? null,
    mixture,
    strand: request.strand ?? '+',
    probe: request.probe ?? 'shape',
    unpairedRate,
    pairedRate: request.pairedRate ?? unpairedRate / 10,
    backgroundRate: request.backgroundRate ?? 0.002,
    correlatedPairs: resolvePairs(request, length),
    ...copying,
    reads: request.reads ?? 20_000,
    readLength,
    paired: request.paired ?? false,
    library: request.library ?? (copying.signal === 'mutation' ? 'unstranded' : 'forward'),
    qualities: request.qualities ?? 'binned',
    poorEnds: request.poorEnds ?? 0,
    sorted: request.sorted ?? false,
    untreated: request.untreated ?? true,
    denatured: request.denatured ?? false,
    truth: request.truth ?? true,
  }
  checkSize(options)
  return options
}
