import type { Strand } from '../../core/references.js'
import type { IntervalList } from '../interval-list.js'

export interface Gene {
  name: string
  reference: number
  strand: Strand
  /** The exons of all its transcripts. */
  exons: IntervalList
}

const NO_FEATURE = '__no_feature'

const BIN_BITS = 14

function holdsAll(exons: IntervalList, { bounds, size }: IntervalList): boolean {
  for (let i = 0; i < size; i += 2) {
    const rank = exons.rank(bounds[i]!)
    if ((rank & 1) === 0 || exons.bounds[rank]! < bounds[i + 1]!) return false
  }
  return true
}

/** Assigns fragments to genes. `assign` refills the fields. */
export class GeneIndex {
  /** Feature numbers index this. Several genes are one feature, `a+b`. */
  readonly names: string[]
  /** The genes that the fragment touches, introns included. 0 is none. */
  anyPart = 0
  /** Those whose exons hold all of it. */
  exonsOnly = 0
  /** Of the genes that it touches. Null if there are none, or some on each strand. */
  strand: Strand | null = null

  /** For each reference, the genes that reach into each bin. */
  private readonly bins = new Map<number, number[][]>()
  private readonly joined = new Map<string, number>()
  private readonly touched: number[] = []
  private readonly holding: number[] = []

  constructor(private readonly genes: readonly Gene[]) {
    this.names = [NO_FEATURE, ...genes.map(({ name }) => name)]
    genes.forEach(({ reference, exons: { bounds, size } }, gene) => {
      const bins = this.bins.get(reference) ?? this.bins.set(reference, []).get(reference)!
      for (let bin = bounds[0]! >> BIN_BITS; bin <= (bounds[size - 1]! - 1) >> BIN_BITS; bin++) {
        ;(bins[bin] ??= []).push(gene)
      }
    })
  }

  /** `strand` is the RNA's, or null if the library does not tell. */
  assign(reference: number, strand: Strand | null, covered: IntervalList): void {
    const { touched, holding } = this
    const bins = this.bins.get(reference)
    touched.length = holding.length = 0
    this.strand = null
    for (let i = 0; bins && i < covered.size; i += 2) {
      for (let bin = covered.bounds[i]! >> BIN_BITS; bin <= (covered.bounds[i + 1]! - 1) >> BIN_BITS; bin++) {
        const genes = bins[bin]
        if (genes) for (const gene of genes) this.consider(gene, strand, covered)
      }
    }
    this.anyPart = this.featureOf(touched)
    this.exonsOnly = this.featureOf(holding)
  }

  /** The number here of each feature that another index of the same genes has named. */
  numbersOf(names: readonly string[]): number[] {
    return names.map((name, number) => (number <= this.genes.length ? number : this.joinedFeature(name)))
  }

  private consider(gene: number, wanted: Strand | null, covered: IntervalList): void {
    const { exons, strand } = this.genes[gene]!
    if ((wanted ?? strand) !== strand || this.touched.includes(gene)) return
    if (!covered.overlaps(exons.bounds[0]!, exons.bounds[exons.size - 1]!)) return
    this.strand = this.touched.length === 0 || this.strand === strand ? strand : null
    this.touched.push(gene)
    if (holdsAll(exons, covered)) this.holding.push(gene)
  }

  private featureOf(genes: readonly number[]): number {
    if (genes.length <= 1) return (genes[0] ?? -1) + 1
    const name = genes
      .map((gene) => this.genes[gene]!.name)
      .sort()
      .join('+')
    return this.joinedFeature(name)
  }

  private joinedFeature(name: string): number {
    if (!this.joined.has(name)) this.joined.set(name, this.names.push(name) - 1)
    return this.joined.get(name)!
  }
}
