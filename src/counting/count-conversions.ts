import type { ConversionVariant, ConvertedSite, TalliedConversions } from '../core/conversions.js'
import type { InputFile, NamedFile } from '../core/files.js'
import {
  indexByName,
  type Interval,
  nearMatcher,
  type Range,
  type ReferenceList,
  suggestReference,
  toIntervals,
} from '../core/references.js'
import { formatCount, listSome, quote } from '../core/wording.js'
import type { BaseFilters } from './options.js'
import { intervalLists } from './scan/regions.js'
import type { Counter } from './scan/passes.js'
import { planScan, type Scan } from './scan/scanner.js'
import { ConversionTally } from './tallies/conversions.js'
import type { Gene } from './tallies/gene-index.js'
import { listAlignedReferences } from '../formats/alignments.js'
import { lineError } from '../formats/text.js'
import {
  loadAnnotation,
  type LoadedAnnotation,
  type Omissions,
  unalignedWarnings,
} from '../formats/transcripts/load-annotation.js'
import { readSiteList } from '../formats/transcripts/site-list.js'

export interface ConversionSettings<File = InputFile> {
  types: string[]
  trimEnds: number
  mask: Range[]
  annotation: File | null
  snps: File | null
  maskVariants: boolean
}

export interface SampleConversions extends TalliedConversions {
  /** What the annotation could not give, if there is one. */
  omissions?: Omissions
  /** With `maskVariants`, these were left out of the counts. */
  variants: ConversionVariant[]
}

/** A transcript that names no gene is a gene by itself. */
function genesOf({ transcripts, genes }: LoadedAnnotation, references: ReferenceList): Gene[] {
  const indices = indexByName(references)
  const drafts = new Map<string, Omit<Gene, 'exons'> & { pieces: Interval[] }>()
  for (const { name: transcript, chromosome, strand, exons } of transcripts) {
    const name = genes.get(transcript) ?? transcript
    const reference = indices.get(chromosome)!
    const key = `${reference}${strand}${name}`
    if (!drafts.has(key)) drafts.set(key, { name, reference, strand, pieces: [] })
    const { pieces } = drafts.get(key)!
    for (let i = 0; i < exons.length; i += 2) pieces.push({ reference, start: exons[i]!, end: exons[i + 1]! })
  }
  return Array.from(drafts.values(), ({ pieces, ...gene }) => ({
    ...gene,
    exons: intervalLists(pieces).get(gene.reference)!,
  }))
}

/** Sites on other references are passed over, so that one list serves any part of a genome. */
async function readSnps(file: InputFile, references: ReferenceList, warn: Scan['warn']): Promise<Interval[]> {
  const indices = indexByName(references)
  const sites = (await readSiteList(file)).map((site) => ({
    line: site.line,
    name: (site.position === undefined ? site.transcript : (site.chromosome ?? site.transcript))!,
    position: site.position ?? site.transcriptPosition!,
  }))
  const known = sites.filter(({ name }) => indices.has(name))
  if (sites[0] && known.length === 0) {
    const { line, name } = sites[0]
    const remedy = suggestReference(name, references.names) || ' Use the names of the FASTA.'
    throw lineError(
      'SITE_INVALID',
      file,
      line,
      `neither ${quote(name)} nor any other name here is in the FASTA.${remedy}`,
    )
  }
  const near = nearMatcher(references.names)
  const misnamed = [...new Set(sites.map(({ name }) => name))].filter(
    (name) => !indices.has(name) && near(name),
  )
  if (misnamed.length > 0) {
    const message = `The SNPs on ${listSome(misnamed.map(quote))} are not masked, because the FASTA lacks those names.`
    warn?.({
      code: 'CHROMOSOMES_SKIPPED',
      message: message + suggestReference(misnamed[0]!, references.names),
    })
  }
  return known.map(({ line, name, position }) => {
    const reference = indices.get(name)!
    const length = references.lengths[reference]!
    if (position <= length) return { reference, start: position - 1, end: position }
    const problem = `${quote(name)} has only ${formatCount(length)} bases. Give the SNPs of this reference.`
    throw lineError('SITE_INVALID', file, line, problem)
  })
}

/** Reads the SNPs and the annotation, and throws if either does not fit the FASTA. */
export async function loadMaskAndGenes(
  { mask, annotation, snps }: ConversionSettings,
  reference: NamedFile,
  references: ReferenceList,
  warn?: Scan['warn'],
): Promise<{ mask: Interval[]; annotation: LoadedAnnotation | null }> {
  return {
    mask: [...toIntervals(mask, references, 'mask'), ...(snps ? await readSnps(snps, references, warn) : [])],
    annotation:
      annotation && (await loadAnnotation({ annotation, reference }, references, 'REFERENCE_NAMES_MISMATCH')),
  }
}

function siteInterval({ reference, position }: ConvertedSite): Interval {
  return { reference, start: position, end: position + 1 }
}

function toVariant(
  site: ConvertedSite,
  names: readonly string[],
  types: readonly string[],
): ConversionVariant {
  return {
    reference: names[site.reference]!,
    strand: site.isMinus ? '-' : '+',
    position: site.position + 1,
    type: types[site.type]!,
    conversions: site.conversions,
    depth: site.depth,
  }
}

/**
 * Counts the conversions of one file of alignments, by feature. `isVariant` tells variants from labelling. They are
 * known only once every read is seen, so masking them takes a second pass.
 */
export async function conversionCounter(
  scan: Scan & { filters: BaseFilters },
  settings: ConversionSettings,
  isVariant: (site: ConvertedSite) => boolean,
): Promise<Counter<SampleConversions, ConvertedSite[]>> {
  const { sequences, filters } = scan
  const { types, trimEnds, maskVariants } = settings
  const { mask, annotation } = await loadMaskAndGenes(settings, scan.reference, sequences, scan.warn)
  const plan = planScan(scan)
  const genes = annotation && genesOf(annotation, sequences)
  const rules = { ...filters, types, trimEnds, regions: plan.regions, genes }
  if (annotation) {
    const header = await listAlignedReferences(scan.alignments)
    for (const warning of unalignedWarnings(annotation.transcripts, header)) scan.warn?.(warning)
  }
  return {
    plan,
    mayRepeat: maskVariants,
    begin(masked) {
      const tally = new ConversionTally(
        { ...rules, mask: [...mask, ...(masked ?? []).map(siteInterval)] },
        sequences,
      )
      return {
        tally,
        finish(reads) {
          const sites = masked ?? tally.convertedSites().filter(isVariant)
          if (maskVariants && !masked && sites.length > 0) return { learned: sites }
          const variants = sites.map((site) => toVariant(site, sequences.names, types))
          const omissions = annotation && { omissions: annotation.omissions }
          return { data: { ...tally.finish(), variants, ...omissions }, reads }
        },
      }
    },
  }
}
