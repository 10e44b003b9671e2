// How a finding is scored against the truth of a simulation.
import type { Diagnosis, PrimerSites, Variant } from '../../../src/core/diagnosis.js'
import type { Experiment } from './designs.js'

export type Score = 'right' | 'unsure' | 'wrong'

export const FINDINGS = [
  'probe',
  'signal',
  'library',
  'priming',
  'randomPrimerLength',
  'primers',
  'variants',
] as const
export type FindingName = (typeof FINDINGS)[number]

/** A site that is too short leaves primer bases in the counts. One that is too long only costs positions. */
const SITE_MAY_LACK = 3
const SITE_MAY_EXCEED = 6
const RANDOM_PRIMER_MAY_EXCEED = 4

/** 1-based and inclusive. */
export interface TrueSites {
  forward: number[][]
  reverse: number[][]
}

export function sitesInBed(bed: string): TrueSites {
  const rows = bed.split('\n').map((line) => line.split('\t'))
  const on = (strand: string): number[][] =>
    rows.filter((row) => row[5] === strand).map((row) => [Number(row[1]) + 1, Number(row[2])])
  return { forward: on('+'), reverse: on('-') }
}

function isNear(found: number[], truth: number[]): boolean {
  const excesses = [truth[0]! - found[0]!, found[1]! - truth[1]!]
  return excesses.every((excess) => excess >= -SITE_MAY_LACK && excess <= SITE_MAY_EXCEED)
}

/** Every true site must be found, and no other. */
function areTrueSites(found: PrimerSites[], truth: TrueSites): boolean {
  return (['forward', 'reverse'] as const).every((side) => {
    const sites = found.flatMap((pair) => (pair[side] ? [pair[side]] : []))
    return (
      sites.every((site) => truth[side].some((other) => isNear(site, other))) &&
      truth[side].every((other) => sites.some((site) => isNear(site, other)))
    )
  })
}

function truePriming({ fragments, tiles }: Experiment['simulation']): string {
  if (fragments !== 'amplicon') return 'random'
  return tiles > 1 ? 'tiled' : 'amplicon'
}

export function scoresOf(
  diagnosis: Diagnosis,
  { design, simulation }: Experiment,
  sites: TrueSites,
): Record<FindingName, Score> {
  const { randomPrimerLength = 0, variants = [] } = simulation
  const longestPrimer = randomPrimerLength > 0 ? randomPrimerLength + RANDOM_PRIMER_MAY_EXCEED : 0
  const positionsOf = (all: Pick<Variant, 'position'>[]): string => all.map(({ position }) => position).join()
  const score = <Value>({ value }: { value: Value | null }, isRight: (value: Value) => boolean): Score => {
    if (value === null) return 'unsure'
    return isRight(value) ? 'right' : 'wrong'
  }
  return {
    probe: score(diagnosis.probe, (value) => value === design.probe),
    signal: score(diagnosis.signal, (value) => value === design.signal),
    library: score(diagnosis.library, (value) => value === design.library),
    priming: score(diagnosis.priming, (value) => value === truePriming(simulation)),
    randomPrimerLength: score(
      diagnosis.randomPrimerLength,
      (value) => value >= randomPrimerLength && value <= longestPrimer,
    ),
    primers: score(diagnosis.primers, (value) => areTrueSites(value, sites)),
    variants: score(diagnosis.variants, (value) => positionsOf(value) === positionsOf(variants)),
  }
}
