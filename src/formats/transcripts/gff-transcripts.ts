// The lines of GFF3 and GTF may come in any order, so nothing is decided until the file has ended.
import type { NamedFile } from '../../core/files.js'
import { checkReadable, detached } from '../text.js'
import { type ChromosomeFilter, type Draft, DraftBook, type Drafts, placeName, type Role } from './drafts.js'
import { attributeReader, forEachFeature, type GffFeature } from './gff.js'

type Kind = Exclude<Role, 'extent'> | 'rna' | 'gene' | 'protein' | 'other'

const KINDS: [RegExp, Kind][] = [
  // SGD lists the spacers of a pre-rRNA beside its exons.
  [/(^|_)exon$|_transcribed_spacer_region$/i, 'exons'],
  [/^(CDS|(start|stop)_codon|([35]'?|(five|three)_prime_)?_?UTR)$/i, 'parts'],
  [/^(\w+_UTR_)?intron$/i, 'introns'],
  // FlyBase lists CRISPR reagents beside its genes.
  [/^sgRNA$/i, 'other'],
  [/(RNA|transcript)$/i, 'rna'],
  [/gene$/i, 'gene'],
  // TAIR gives a CDS its protein as a second parent.
  [/^(protein|polypeptide)$/i, 'protein'],
]
const MESSENGER = /^(mRNA|transcript)$/i
/** Some of NCBI's GTF files give this one name to every transcript that has no accession. */
const NO_TRANSCRIPT_ID = /^unknown_transcript_\d+$/

const idOf = attributeReader('ID')
const nameOf = attributeReader('Name')
const parentsOf = attributeReader('Parent')
const transcriptIdOf = attributeReader('transcript_id')
const geneIdOf = attributeReader('gene_id')

function kindOf(type: string): Kind {
  return KINDS.find(([pattern]) => pattern.test(type))?.[1] ?? 'other'
}

/** AUGUSTUS writes a gene's or a transcript's name alone in the last column. */
function idsOf(feature: GffFeature): string[] {
  return /^[^\s=;.][^\s=;]*$/.test(feature.attributes) ? [feature.attributes] : idOf(feature)
}

class GffCollector {
  private readonly transcripts: DraftBook
  private readonly genes: DraftBook
  /** Exons that name no transcript. */
  private readonly strays: DraftBook
  private readonly proteins: DraftBook
  private readonly types = new Map<string, { type: string; kind: Kind }>()

  constructor(
    private readonly file: NamedFile,
    private readonly isWanted: ChromosomeFilter,
  ) {
    this.transcripts = new DraftBook(file, 'transcripts')
    this.genes = new DraftBook(file, 'genes')
    this.proteins = new DraftBook(file, 'transcripts')
    this.strays = new DraftBook(file, 'transcripts')
  }

  add(feature: GffFeature): void {
    const { type, kind } = this.typeOf(feature)
    if (kind === 'other') return this.addOther(feature)
    if (!this.isWanted(feature.chromosome)) return
    if (kind === 'gene') this.addGene(feature)
    else if (kind === 'protein') for (const name of idOf(feature)) this.proteins.add(name, 'extent', feature)
    else if (feature.isGtf) this.addGtfLine(feature, type, kind)
    else if (kind === 'rna') this.addRna(feature, type)
    else this.addPiece(feature, kind)
  }

  finish(): Drafts {
    const drafts = this.transcripts.all()
    const replaced = new Set(drafts.flatMap((draft) => this.inheritFromGene(draft) ?? []))
    const transcripts = drafts.filter((draft) => {
      if (draft.exons.length > 0 || draft.type) return true
      return (
        draft.parts.length > 0 && !replaced.has(draft) && !this.proteins.find(draft.chromosome, draft.name)
      )
    })
    const usedGenes = new Set<Draft | undefined>()
    const geneNames = transcripts.map((draft) => {
      const own = draft.type ? undefined : this.genes.find(draft.chromosome, draft.name)
      if (own && draft.exons.length === 0) draft.extent = own.extent
      const gene = this.geneNameOf(draft, own)
      usedGenes.add(own).add(this.genes.find(draft.chromosome, gene))
      return gene
    })
    transcripts.forEach((draft, i) => (draft.parent = geneNames[i]))
    const genesAlone = this.genes.all().filter((gene) => !usedGenes.has(gene))
    return {
      transcripts,
      skipped: [
        ...genesAlone.map((gene) => ({ ...gene, reason: 'geneAlone' as const })),
        ...this.strays.all().map((exon) => ({ ...exon, reason: 'noParent' as const })),
      ],
    }
  }

  private typeOf(feature: GffFeature): { type: string; kind: Kind } {
    let known = this.types.get(feature.type)
    if (!known) {
      known = { type: detached(feature.type), kind: kindOf(feature.type) }
      // A real annotation has a few dozen types.
      if (this.types.size < 1000) this.types.set(known.type, known)
    }
    return known
  }

  private addGene(feature: GffFeature): void {
    const [name = nameOf(feature)[0] ?? placeName(feature)] = (feature.isGtf ? geneIdOf : idsOf)(feature)
    this.setParent(this.genes.add(name, 'extent', feature), parentsOf(feature)[0])
  }

  /** A feature of any type may have exons, as a V_gene_segment does. Its line is needed only for its gene. */
  private addOther(feature: GffFeature): void {
    if (feature.isGtf) return
    const [parent] = parentsOf(feature)
    const [name] = parent === undefined ? [] : idOf(feature)
    if (name === undefined || /match|primer|oligo/i.test(feature.type) || !this.isWanted(feature.chromosome))
      return
    this.setParent(this.transcripts.add(name, 'extent', feature), parent)
  }

  private addRna(feature: GffFeature, type: string): void {
    const ids = idsOf(feature)
    for (const name of ids.length > 0 ? ids : [nameOf(feature)[0] ?? placeName(feature)]) {
      const draft = this.transcripts.add(name, 'extent', feature)
      draft.type = type
      this.setParent(draft, parentsOf(feature)[0])
      noteTransSplicing(draft, feature)
    }
  }

  private addPiece(feature: GffFeature, role: Role): void {
    const parents = parentsOf(feature)
    for (const name of parents) noteTransSplicing(this.transcripts.add(name, role, feature), feature)
    if (parents.length > 0) return
    if (role === 'exons') this.strays.add(idOf(feature)[0] ?? placeName(feature), role, feature)
    // Prokka and Prodigal write a CDS with no gene above it.
    if (/^CDS$/i.test(feature.type))
      this.transcripts.add(idOf(feature)[0] ?? placeName(feature), role, feature)
  }

  private addGtfLine(feature: GffFeature, type: string, kind: Role | 'rna'): void {
    const [gene] = geneIdOf(feature)
    const [id] = transcriptIdOf(feature)
    const name = id === undefined || NO_TRANSCRIPT_ID.test(id) ? (gene ?? id) : id
    if (name === undefined) {
      if (kind !== 'introns') this.strays.add(placeName(feature), 'exons', feature)
      return
    }
    const draft = this.transcripts.add(name, kind === 'rna' ? 'extent' : kind, feature)
    if (kind === 'rna') draft.type = type
    this.setParent(draft, gene)
    const isSecondPlace = kind === 'rna' && feature.start !== draft.extent[0]
    if (isSecondPlace || (gene !== undefined && gene !== draft.parent)) draft.fault ??= 'twoPlaces'
    noteTransSplicing(draft, feature)
  }

  private setParent(draft: Draft, parent: string | undefined): void {
    if (parent !== undefined) draft.parent ??= detached(checkReadable(parent, this.file, draft.line))
  }

  /** What hangs from a gene belongs to its RNAs. Returns the gene's draft if an mRNA stands for its CDS. */
  private inheritFromGene(draft: Draft): Draft | undefined {
    const ofGene = this.transcripts.find(draft.chromosome, draft.parent)
    if (!draft.type || !ofGene || ofGene.type) return undefined
    if (draft.introns.length === 0) draft.introns = ofGene.introns
    if (!MESSENGER.test(draft.type)) return undefined
    if (draft.parts.length === 0) draft.parts = ofGene.parts
    return ofGene
  }

  /** `own` is the gene that the draft is itself. A miRNA's parent is its precursor, whose parent is the gene. */
  private geneNameOf(draft: Draft, own: Draft | undefined): string | undefined {
    if (own) return draft.parent ?? this.genes.find(own.chromosome, own.parent)?.name ?? own.name
    const seen = new Set([draft])
    let name = draft.parent
    for (;;) {
      const precursor = this.transcripts.find(draft.chromosome, name)
      if (precursor?.parent === undefined || seen.has(precursor) || this.genes.find(draft.chromosome, name))
        return name
      seen.add(precursor)
      name = precursor.parent
    }
  }
}

/** The exons of such a transcript need not be in the order of the genome, even on one strand. */
function noteTransSplicing(draft: Draft, { attributes }: GffFeature): void {
  if (attributes.includes('trans-splicing') && /exception[= ]"?[^;]*trans-splicing/.test(attributes)) {
    draft.fault = 'twoStrands'
  }
}

export async function readGffDrafts(file: NamedFile, isWanted: ChromosomeFilter): Promise<Drafts> {
  const collector = new GffCollector(file, isWanted)
  await forEachFeature(file, 'ANNOTATION_INVALID', (feature) => collector.add(feature))
  return collector.finish()
}
