// Chooses among an aligner's hits, pairs mates and gives the MAPQ. minimap2's own MAPQ goes by the number of seeds, so it
// is low for short and modified reads that fit one place only, and its pairing loses mates that overlap.
import type { AlignmentPlan, PlacementCounts } from '../../core/alignment.js'
import { settleEnds } from './ends.js'
import { type Hit, type PlacedRead, type Read, withoutCancellingGaps } from './hits.js'
import { type Family, scoreAgainst } from './members.js'
import { formatPair, formatSingle, type Outcome } from './sam.js'
import {
  GAP_EXTENSION_PENALTY,
  GAP_OPEN_PENALTY,
  MATCH_SCORE,
  MISMATCH_PENALTY,
  MOST_HITS,
  SUBSTITUTION_CHANCE,
} from './scoring.js'
import type { Targets } from './targets.js'

const HIGHEST_MAPQ = 60
/** With worse odds against its place, a read gets a MAPQ that the presets' `minMapq` of 10 rejects. */
const MOST_ODDS_AGAINST = 0.03
const REJECTED_MAPQ = 9
/** With these odds, one base decides between two places. */
const NARROW_ODDS = SUBSTITUTION_CHANCE / 2
const MISMATCH_COST = MATCH_SCORE + MISMATCH_PENALTY
const INSERTION_COST = MATCH_SCORE + GAP_OPEN_PENALTY + GAP_EXTENSION_PENALTY
/** Mates are placed apart if that scores this much more. */
const PAIRING_BONUS = 30
/** Random letters reach a score S about K × read × references × e^(−λS) times (Karlin and Altschul), at our scores. */
const CHANCE = { k: 0.62, lambda: 0.666 }
const MOST_CHANCE_HITS = 0.01
/** A hit that scores less must cover half of its read. Otherwise it is likely a primer on something else. */
const MIN_PARTIAL_SCORE = 60
const CANCELLING_GAP_REACH = 20

/** One place for a read, or for two mates. */
interface Candidate {
  reads: PlacedRead[]
  score: number
  /** The odds of the other members of its family. */
  oddsAgainst: number
  isSettled: boolean
}

export class Placer {
  readonly counts: PlacementCounts = { aligned: 0, ambiguous: 0, narrow: 0 }

  constructor(
    private readonly plan: AlignmentPlan,
    private readonly targets: Targets,
  ) {}

  /** The SAM records of whole fragments. */
  records(reads: Read[]): string {
    let text = ''
    for (const read of reads) read.hits = read.hits.filter((hit) => this.isSignificant(read, hit))
    if (!this.plan.isPaired) for (const read of reads) text += formatSingle(this.placeAlone(read))
    else for (let i = 0; i < reads.length; i += 2) text += this.placePair(reads[i]!, reads[i + 1]!)
    return text
  }

  private isSignificant({ letters }: Read, { score, start, end }: Hit): boolean {
    if (score < MIN_PARTIAL_SCORE && 2 * (end - start) < letters.length) return false
    const comparisons = letters.length * 2 * this.targets.totalBases
    return CHANCE.k * comparisons * Math.exp(-CHANCE.lambda * score) <= MOST_CHANCE_HITS
  }

  private placeAlone(read: Read): Outcome {
    if (read.hits.length === 0) return { read, hit: null, mapq: 0 }
    return this.choose(read.hits.map((hit) => this.candidate([{ read, hit }])))[0]!
  }

  private placePair(first: Read, second: Read): string {
    if (first.name !== second.name) throw new Error('The aligner gave mates out of step.')
    const candidates: Candidate[] = []
    const bestApart = bestScore(first) + bestScore(second)
    // A list that was cut short may lack the right place, and must not overrule the other mate.
    const isWhole = first.hits.length < MOST_HITS && second.hits.length < MOST_HITS
    for (const a of isWhole ? first.hits : []) {
      for (const b of second.hits) {
        if (!this.faceEachOther(a, b) || a.score + b.score + PAIRING_BONUS < bestApart) continue
        const mates: PlacedRead[] = [
          { read: first, hit: a },
          { read: second, hit: b },
        ]
        candidates.push(this.candidate(mates))
      }
    }
    if (candidates.length === 0) return formatPair(this.placeAlone(first), this.placeAlone(second), false)
    const [one, other] = this.choose(candidates)
    return formatPair(one!, other!, true)
  }

  private faceEachOther(a: Hit, b: Hit): boolean {
    if (a.reference !== b.reference || a.isReverse === b.isReverse) return false
    const forward = a.isReverse ? b : a
    const reverse = a.isReverse ? a : b
    return forward.start < reverse.end && reverse.start - forward.end <= this.plan.longestInnerGap
  }

  private candidate(reads: PlacedRead[]): Candidate {
    const family = this.targets.familyOf(reads[0]!.hit.reference)
    if (!family) return { reads, score: totalScore(reads), oddsAgainst: 0, isSettled: false }
    const asAligned = this.onBestMember(reads, family)
    // A design that changes several neighbouring bases can fit the consensus better with two gaps.
    const ungapped = reads.map(({ hit }) => withoutCancellingGaps(hit, CANCELLING_GAP_REACH))
    if (ungapped.every((hit) => hit === null)) return asAligned
    const redrawn = reads.map((placed, i) => ({ ...placed, hit: ungapped[i] ?? placed.hit }))
    const other = this.onBestMember(redrawn, family)
    return other.score > asAligned.score ? other : asAligned
  }

  private onBestMember(onConsensus: PlacedRead[], family: Family): Candidate {
    const reads = onConsensus.map((placed) => ({ ...placed, hit: { ...placed.hit } }))
    const { consensus } = family
    settleEnds(reads, this.plan.ends, {
      length: consensus.length,
      codes: (start, end) => consensus.subarray(start, end),
    })
    const { reference, oddsAgainst } = family.choose(reads)
    for (const { hit } of reads) hit.reference = reference
    this.settle(reads)
    for (const placed of reads) placed.hit.score = scoreAgainst(placed, this.targets.codes(reference))
    return { reads, score: totalScore(reads), oddsAgainst, isSettled: true }
  }

  private settle(reads: PlacedRead[]): void {
    const { reference } = reads[0]!.hit
    settleEnds(reads, this.plan.ends, {
      length: this.targets.lengths[reference]!,
      codes: (start, end) => this.targets.codes(reference, start, end),
    })
  }

  private choose(candidates: Candidate[]): Outcome[] {
    const best = candidates.reduce((a, b) => (b.score > a.score ? b : a))
    const { reads } = best
    let odds = best.oddsAgainst
    for (const other of candidates) {
      if (other === best) continue
      const lead = (best.score - other.score) * shareReadOnce(reads)
      odds += (1 + other.oddsAgainst) * SUBSTITUTION_CHANCE ** mutationsFor(lead)
    }
    if (!best.isSettled) this.settle(reads)
    const mapq = Math.min(
      mapqOf(odds),
      this.plan.isLibrary ? HIGHEST_MAPQ : Math.max(...reads.map(mapqInRepeat)),
    )
    this.counts.aligned += reads.length
    if (mapq <= REJECTED_MAPQ) this.counts.ambiguous += reads.length
    else if (odds >= NARROW_ODDS) this.counts.narrow += reads.length
    return reads.map(({ read, hit }) => ({ read, hit, mapq }))
  }
}

function totalScore(reads: PlacedRead[]): number {
  return reads.reduce((sum, { hit }) => sum + hit.score, 0)
}

function bestScore({ hits }: Read): number {
  return hits.reduce((best, { score }) => Math.max(best, score), 0)
}

/** Mates that overlap show one mutation twice, and it is still one piece of evidence. */
function shareReadOnce([first, second]: PlacedRead[]): number {
  if (!second) return 1
  const a = first!.hit
  const b = second.hit
  const overlap = Math.max(0, Math.min(a.end, b.end) - Math.max(a.start, b.start))
  return 1 - overlap / (a.end - a.start + b.end - b.start)
}

/** The fewest mutations that could give one place such a lead. A gap costs more than a mismatch, but is no rarer. */
function mutationsFor(lead: number): number {
  return lead <= INSERTION_COST ? Math.min(1, lead / MISMATCH_COST) : lead / MISMATCH_COST
}

function mapqOf(oddsAgainst: number): number {
  const phred = Math.floor(10 * Math.log10(1 + 1 / oddsAgainst))
  return Math.min(phred, oddsAgainst > MOST_ODDS_AGAINST ? REJECTED_MAPQ : HIGHEST_MAPQ)
}

/** minimap2 did not look at every copy of a frequent repeat, so there its own caution stands. */
function mapqInRepeat({ read }: PlacedRead): number {
  return 2 * read.repetitiveBases > read.letters.length ? read.mapq : HIGHEST_MAPQ
}
