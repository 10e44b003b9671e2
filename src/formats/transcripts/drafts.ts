import type { NamedFile } from '../../core/files.js'
import { pastLimit } from '../limits.js'
import { checkReadable, detached } from '../text.js'

/** Of transcripts, and of genes. */
const MOST_FEATURES = 2_000_000
const MOST_PIECES = 20_000_000

/** What one line says of where a feature lies. `start` is 0-based and `end` excluded. */
export interface Piece {
  line: number
  chromosome: string
  start: number
  end: number
  strand: string
}

/** Why a transcript or a gene is skipped. Each reads on from "skipped, for". */
export const SKIP_REASONS = {
  noStrand: 'having no strand',
  twoStrands: 'lying on both strands or being trans-spliced',
  badRange: 'an impossible range or list of blocks',
  overlap: 'exons that overlap',
  twoPlaces: 'having one name at several places of a chromosome',
  copy: 'being a further copy of a transcript of the same name',
  noParent: 'being an exon that names no transcript',
  geneAlone: 'being a gene with no RNA, exon or CDS',
  pastEnd: "ending past the FASTA's chromosome, as when the assembly is another",
} as const

export type SkipReason = keyof typeof SKIP_REASONS

export interface Skipped {
  name: string
  chromosome: string
  line: number
  reason: SkipReason
}

/**
 * What a line is to a transcript: its whole `extent`, one of its `exons` or `introns`, or one of the `parts` of its
 * exons, such as a CDS or a UTR.
 */
export type Role = 'extent' | 'exons' | 'parts' | 'introns'

/** All that the lines of one chromosome say about one name. Each list holds starts and ends in turn. */
export interface Draft extends Record<Role, number[]> {
  name: string
  chromosome: string
  strand: string
  /** Its first extent or exon, which gives its place in the order; until there is one, its first line. */
  line: number
  /** GFF3's `Parent` or GTF's `gene_id`. */
  parent?: string
  /** The type of its own line, if it has one. */
  type?: string
  fault?: SkipReason
}

/** Drafts by chromosome and name. */
export class DraftBook {
  private readonly byChromosome = new Map<string, { chromosome: string; drafts: Map<string, Draft> }>()
  private size = 0
  private pieces = 0

  /** `things` is what the drafts are of, for messages. */
  constructor(
    private readonly file: NamedFile,
    private readonly things: 'transcripts' | 'genes',
  ) {}

  find(chromosome: string, name: string | undefined): Draft | undefined {
    return name === undefined ? undefined : this.byChromosome.get(chromosome)?.drafts.get(name)
  }

  all(): Draft[] {
    return [...this.byChromosome.values()].flatMap(({ drafts }) => [...drafts.values()])
  }

  add(name: string, role: Role, piece: Piece): Draft {
    const draft = this.find(piece.chromosome, name) ?? this.begin(name, piece)
    // Exons say all that parts and introns would, and a large annotation has millions of those.
    if (draft.exons.length > 0 && (role === 'parts' || role === 'introns')) return draft
    if (draft.extent.length + draft.exons.length === 0 && (role === 'extent' || role === 'exons')) {
      draft.line = piece.line
    }
    if (piece.start < 0 || piece.end <= piece.start) draft.fault ??= 'badRange'
    if (piece.strand !== draft.strand) {
      draft.fault ??= isStrand(piece.strand) && isStrand(draft.strand) ? 'twoStrands' : 'noStrand'
    }
    draft[role].push(piece.start, piece.end)
    if (role !== 'extent' && ++this.pieces > MOST_PIECES) throw this.tooMany('exons', MOST_PIECES)
    return draft
  }

  private begin(name: string, { line, chromosome, strand }: Piece): Draft {
    if (++this.size > MOST_FEATURES) throw this.tooMany(this.things, MOST_FEATURES)
    if (!this.byChromosome.has(chromosome)) {
      const copy = detached(chromosome)
      this.byChromosome.set(copy, { chromosome: copy, drafts: new Map() })
    }
    const shelf = this.byChromosome.get(chromosome)!
    const draft: Draft = {
      name: detached(checkReadable(name, this.file, line)),
      chromosome: shelf.chromosome,
      strand,
      line,
      extent: [],
      exons: [],
      parts: [],
      introns: [],
    }
    shelf.drafts.set(draft.name, draft)
    return draft
  }

  private tooMany(things: string, limit: number): Error {
    return pastLimit(this.file, `has too many ${things}`, limit, things, 'Choose some `chromosomes`.')
  }
}

export function isStrand(strand: string): strand is '+' | '-' {
  return strand === '+' || strand === '-'
}

/** What a file of any format has said of its transcripts. */
export interface Drafts {
  /** `parent` is now each one's gene, if it has one. */
  transcripts: Draft[]
  /** What is known already to be no transcript, though it was meant as one. */
  skipped: Skipped[]
  /** Names whose lines were taken for the exons of one transcript, though they could be copies. */
  joined?: Set<string>
}

/** Told the chromosome of each line that describes a transcript. Returns whether that chromosome is wanted. */
export type ChromosomeFilter = (name: string) => boolean

/** A name for a feature that has none. */
export function placeName({ chromosome, start, end }: Piece): string {
  return `${chromosome}:${start + 1}-${end}`
}
