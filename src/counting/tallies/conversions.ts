import { BASE_LETTERS, complementCode, OTHER_BASE } from '../../core/bases.js'
import type { ConvertedSite, TalliedConversions } from '../../core/conversions.js'
import { InputError } from '../../core/errors.js'
import type { Interval, Sequences } from '../../core/references.js'
import { RowCounter } from '../../core/row-counter.js'
import { formatCount } from '../../core/wording.js'
import { BaseCalls } from '../calls/base-calls.js'
import { DELETION, MISMATCH } from '../change-list.js'
import { IntervalList } from '../interval-list.js'
import type { BaseFilters, ReadFilters } from '../options.js'
import type { AlignedRead, Fragment } from '../scan/fragment.js'
import { ReferenceBases } from '../reference-bases.js'
import { intervalLists } from '../scan/regions.js'
import { ConversionSites, type SavedPiece } from './conversion-sites.js'
import { type Gene, GeneIndex } from './gene-index.js'
import { addInto, type Tally } from './tally.js'

export interface ConversionRules extends BaseFilters, Pick<ReadFilters, 'library'> {
  /** Such as `TC`, in the RNA's sense. */
  types: readonly string[]
  /** Aligned positions at each end of each read that are not counted. */
  trimEnds: number
  /** Positions that are not counted. */
  mask: readonly Interval[]
  /** Fragments that touch none of these are left out. Empty is everywhere. */
  regions: readonly Interval[]
  /** Without them, each reference is a feature. */
  genes: readonly Gene[] | null
}

const MOST_DISTINCT_ROWS = 2 ** 25

interface SavedConversions extends TalliedConversions {
  sites: SavedPiece[]
}

/** Counts fragments by their feature and their numbers of convertible and converted bases. */
export class ConversionTally implements Tally<SavedConversions> {
  private readonly calls: BaseCalls
  private readonly mask: Map<number, IntervalList>
  private readonly regions: Map<number, IntervalList>
  private readonly genes: GeneIndex | null
  private readonly counter: RowCounter
  private readonly row: Uint32Array
  private readonly from: number[]
  private readonly to: number[]
  private readonly substitutions = new Float64Array(16)
  private readonly substitutionPairs = new Float64Array(16)
  private readonly sites: ConversionSites

  /** The current fragment's bases, and its substitutions, in the reference's orientation. */
  private readonly bases = new Int32Array(OTHER_BASE + 1)
  private readonly changed = new Int32Array(16)
  private readonly fasta: ReferenceBases
  private readonly excluded = new IntervalList()
  private counted = new IntervalList()
  private spare = new IntervalList()

  constructor(
    private readonly rules: ConversionRules,
    sequences: Sequences,
  ) {
    this.fasta = new ReferenceBases(sequences)
    this.calls = new BaseCalls(rules, sequences)
    this.mask = intervalLists(rules.mask)
    this.regions = intervalLists(rules.regions)
    this.genes = rules.genes && new GeneIndex(rules.genes)
    this.from = rules.types.map((type) => BASE_LETTERS.indexOf(type[0]!))
    this.to = rules.types.map((type) => BASE_LETTERS.indexOf(type[1]!))
    this.sites = new ConversionSites(this.fasta, this.from)
    this.row = new Uint32Array((this.genes ? 2 : 1) + 2 * rules.types.length)
    this.counter = new RowCounter(this.row.length)
  }

  add(fragment: Fragment): string | void {
    const { calls, genes, row, regions } = this
    const { reference, start, end } = fragment
    if (regions.size > 0 && !regions.get(reference)?.overlaps(start, end)) return 'regions'
    calls.call(fragment)
    let { isMinus } = fragment
    row[0] = reference
    if (genes) {
      const isStranded = this.rules.library !== 'unstranded'
      genes.assign(reference, isStranded ? (isMinus ? '-' : '+') : null, calls.covered)
      if (!isStranded && genes.strand === null) return 'unknownStrand'
      if (!isStranded) isMinus = genes.strand === '-'
      row[0] = genes.anyPart
      row[1] = genes.exonsOnly
    }
    this.findCountedPositions(fragment)
    this.countBases(reference, isMinus)
    this.record(isMinus)
  }

  save(): SavedConversions {
    return { ...this.finish(), sites: this.sites.save() }
  }

  merge({ featureNames, rows, substitutions, substitutionPairs, sites }: SavedConversions): void {
    const { row } = this
    const numbers = this.genes?.numbersOf(featureNames)
    for (let i = 0; i < rows.weights.length; i++) {
      for (let column = 0; column < row.length; column++) row[column] = rows.values[i * row.length + column]!
      if (numbers) {
        row[0] = numbers[row[0]!]!
        row[1] = numbers[row[1]!]!
      }
      this.countRow(rows.weights[i]!)
    }
    addInto(this.substitutions, substitutions)
    addInto(this.substitutionPairs, substitutionPairs)
    this.sites.merge(sites)
  }

  finish(): TalliedConversions {
    const { width, values, weights } = this.counter.rows()
    return {
      featureColumns: this.genes ? 2 : 1,
      featureNames: this.genes?.names ?? this.fasta.sequences.names,
      rows: { width, values: values.slice(), weights: weights.slice() },
      substitutions: this.substitutions,
      substitutionPairs: this.substitutionPairs,
    }
  }

  convertedSites(): ConvertedSite[] {
    return this.sites.finish()
  }

  /** A position that is left out counts as neither convertible nor converted, so no rate is biased. */
  private findCountedPositions({ reference, start, end, first, second }: Fragment): void {
    const { excluded } = this
    this.counted.setToClipped(this.calls.good, start, end)
    const mask = this.mask.get(reference)
    if (mask) {
      excluded.clear()
      for (let i = mask.rank(start) & ~1; i < mask.size && mask.bounds[i]! < end; i += 2) {
        excluded.push(mask.bounds[i]!, mask.bounds[i + 1]!)
      }
      this.exclude()
    }
    if (this.rules.trimEnds === 0) return
    this.excludeEnds(first)
    if (second) this.excludeEnds(second)
  }

  private excludeEnds({ start, end }: AlignedRead): void {
    const length = Math.min(this.rules.trimEnds, end - start)
    this.excluded.clear()
    this.excluded.push(start, start + length)
    this.excluded.push(end - length, end)
    this.exclude()
  }

  private exclude(): void {
    const kept = this.spare
    kept.setToDifference(this.counted, this.excluded)
    this.spare = this.counted
    this.counted = kept
  }

  private countBases(reference: number, isMinus: boolean): void {
    const { bases, changed, counted, fasta } = this
    const { changes } = this.calls
    bases.fill(0)
    changed.fill(0)
    this.sites.addDepth(reference, isMinus, counted)
    for (let i = 0; i < counted.size; i += 2) {
      fasta.countInto(bases, reference, counted.bounds[i]!, counted.bounds[i + 1]!)
    }
    for (let i = 0; i < changes.size; i++) {
      const kind = changes.kinds[i]!
      if (kind !== MISMATCH && kind !== DELETION) continue
      const start = changes.positions[i]!
      for (let position = start; position < start + changes.lengths[i]!; position++) {
        if (!counted.has(position)) continue
        const own = fasta.baseAt(reference, position)
        // A deleted base and an N say nothing about conversion.
        if (kind === DELETION || changes.bases[i] === OTHER_BASE) bases[own]!--
        else this.countSubstitution(reference, isMinus, position, 4 * own + changes.bases[i]!)
      }
    }
  }

  private countSubstitution(reference: number, isMinus: boolean, position: number, cell: number): void {
    const { from, to } = this
    this.changed[cell]!++
    const inRna = isMinus ? 15 - cell : cell
    for (let type = 0; type < from.length; type++) {
      if (inRna === 4 * from[type]! + to[type]!) this.sites.addConversion(reference, isMinus, position, type)
    }
  }

  private record(isMinus: boolean): void {
    const { bases, changed, row, from, to, substitutions, substitutionPairs } = this
    const first = row.length - 2 * from.length
    for (let type = 0; type < from.length; type++) {
      const own = isMinus ? complementCode(from[type]!) : from[type]!
      row[first + type] = changed[4 * own + (isMinus ? complementCode(to[type]!) : to[type]!)]!
      row[first + from.length + type] = bases[own]!
    }
    // Complementing both bases reverses the 4 × 4 table.
    for (let cell = 0; cell < 16; cell++) {
      const diagonal = 5 * (cell >> 2)
      const count = cell === diagonal ? bases[cell >> 2]! : changed[cell]!
      if (count === 0) continue
      substitutions[isMinus ? 15 - cell : cell]! += count
      substitutionPairs[isMinus ? 15 - cell : cell]! += count * (count - 1)
      substitutions[isMinus ? 15 - diagonal : diagonal]! -= changed[cell]!
    }
    this.countRow(1)
  }

  private countRow(weight: number): void {
    if (this.counter.add(this.row, weight) < MOST_DISTINCT_ROWS - 1) return
    throw new InputError('LIMIT_EXCEEDED', {
      message: `The reads make more than ${formatCount(MOST_DISTINCT_ROWS)} distinct rows. Name fewer mutation types, or give regions.`,
      details: { limit: MOST_DISTINCT_ROWS },
    })
  }
}
