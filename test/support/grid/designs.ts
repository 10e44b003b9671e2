// The seeded experiments on which the diagnosis is measured. docs/methods/diagnosis-accuracy.md describes them.
import { Random } from '../../../src/stats/random.js'

export const PRIMINGS = {
  mutation: ['random', 'random 6', 'random 9', 'amplicon', 'one primer', 'tiles'],
  stop: ['random', 'random 6', 'random 9', 'gene-specific'],
} as const
/** A read of an unstranded stop library would not tell which of its ends is the stop. */
const LIBRARIES = { mutation: ['unstranded', 'forward', 'reverse'], stop: ['forward', 'reverse'] } as const
export const DEPTHS = [300, 1500, 5000]

export interface Design {
  probe: 'shape' | 'dms'
  signal: 'mutation' | 'stop'
  library: 'unstranded' | 'forward' | 'reverse'
  priming: (typeof PRIMINGS)[keyof typeof PRIMINGS][number]
  /** The mean number of treated fragments over a position. */
  depth: number
  hasControl: boolean
}

/** A request for `simulate`. */
export type Simulation = Record<string, any>

export interface Experiment {
  design: Design
  simulation: Simulation
}

/** The simulator's own defaults, around which the dose varies. */
const UNPAIRED_RATES = { mutation: 0.03, stop: 0.01 }
const BACKGROUND_RATE = 0.002
/** Deletions as a share of the signal in real SHAPE-MaP and DMS-MaP reads. */
const REAL_DELETION_SHARES = { shape: [0.41, 0.47], dms: [0.07, 0.1] } as const
const VARIANT_CHANCE = 0.2
const TILES = 3
/** A stream that the simulator does not use, so that the draws here are independent of its own. */
const DESIGN_STREAM = 2 ** 30

const from = (random: Random, least: number, most: number): number => least + random.below(most - least + 1)
const oneOf = <Item>(random: Random, items: readonly Item[]): Item => items[random.below(items.length)]!
const rounded = (value: number): number => Number(value.toPrecision(3))

function drawPrimers(random: Random, priming: Design['priming']): Simulation {
  const forward = { forwardPrimerLength: from(random, 17, 26) }
  const reverse = { reversePrimerLength: from(random, 17, 26) }
  if (priming === 'gene-specific') return reverse
  return priming === 'one primer' ? oneOf(random, [forward, reverse]) : { ...forward, ...reverse }
}

/** The reference, the fragments and the reads. Reads cover the whole of an amplicon, as its designer would see to. */
function drawLayout(random: Random, { priming, signal }: Design, paired: boolean): Simulation {
  if (priming.startsWith('random')) {
    return {
      length: from(random, 300, 450),
      readLength: oneOf(random, [100, 150]),
      randomPrimerLength: Number(priming.slice('random'.length)),
      unevenCoverage: oneOf(random, [1, 3]),
    }
  }
  const flankLength = random.chance(0.5) ? from(random, 10, 40) : 0
  const amplicons = {
    fragments: 'amplicon',
    flankLength,
    readLength: paired ? 150 : 300,
    ...drawPrimers(random, priming),
  }
  const size = from(random, signal === 'stop' ? 180 : 140, 240)
  if (priming !== 'tiles') return { ...amplicons, length: size + 2 * flankLength }
  const tileOverlap = from(random, 55, 70)
  const length = TILES * size - (TILES - 1) * tileOverlap + 2 * flankLength
  return { ...amplicons, length, tiles: TILES, tileOverlap, unevenCoverage: oneOf(random, [1, 2]) }
}

/** How many fragments give a mean depth of 1. */
function fragmentsPerDepth({ signal, probe }: Design, simulation: Simulation): number {
  const { length, readLength, paired, fragments, flankLength = 0, tiles = 1, unpairedRate } = simulation
  if (signal === 'mutation') return fragments ? tiles : length / (readLength * (paired ? 1.5 : 1))
  // About half of the bases are unpaired, and DMS marks half of those.
  const stopRate = BACKGROUND_RATE + unpairedRate * 0.55 * (probe === 'dms' ? 0.5 : 1)
  const basesRead = (room: number): number =>
    -Math.expm1(-stopRate * Math.min(room, readLength * (paired ? 2 : 1))) / stopRate
  if (fragments) return (length - flankLength) / basesRead(length - flankLength)
  let total = 0
  for (let room = 1; room <= length; room++) total += basesRead(room)
  return length ** 2 / total
}

/** What the design leaves open is drawn from the seed. `fixed` overrides the draws. */
export function experimentOf(design: Design, seed: number, fixed: Simulation = {}): Experiment {
  const { probe, signal, library, hasControl, depth } = design
  const random = new Random(seed, DESIGN_STREAM)
  // A single antisense read begins at the primer, so a reverse stop library needs its mate to show the stop.
  const paired = fixed.paired ?? (random.chance(0.5) || (signal === 'stop' && library === 'reverse'))
  const simulation: Simulation = {
    seed,
    probe,
    signal,
    library,
    withUntreated: hasControl,
    paired,
    sorted: random.chance(0.5),
    qualities: oneOf(random, ['binned', 'full']),
    unpairedRate: rounded(UNPAIRED_RATES[signal] * random.between(2 / 3, 4 / 3)),
    ...drawLayout(random, design, paired),
  }
  if (signal === 'mutation' && random.chance(0.5)) {
    const [least, most] = REAL_DELETION_SHARES[probe]
    simulation.deletionShare = rounded(random.between(least, most))
  }
  if (signal === 'mutation' && random.chance(VARIANT_CHANCE))
    simulation.variants = [variantIn(simulation, rounded(random.between(0.3, 1)))]
  simulation.reads = Math.round(depth * fragmentsPerDepth(design, simulation))
  return { design, simulation: { ...simulation, ...fixed } }
}

/** The middle of the reference is under no primer in any design. */
export function variantIn({ length }: Simulation, share: number): { position: number; share: number } {
  return { position: Math.round(length / 2), share }
}

export function* designs(depths: readonly number[]): Generator<Design> {
  for (const signal of ['mutation', 'stop'] as const)
    for (const probe of ['shape', 'dms'] as const)
      for (const priming of PRIMINGS[signal])
        for (const library of LIBRARIES[signal])
          for (const depth of depths)
            for (const hasControl of [true, false])
              yield { probe, signal, library, priming, depth, hasControl }
}

/** One experiment of every design, with the seeds that follow `seedOffset`. */
export function grid(seedOffset: number): Experiment[] {
  return [...designs(DEPTHS)].map((design, index) => experimentOf(design, seedOffset + index + 1))
}
