import type { TalliedConversions } from '../core/conversions.js'
import type { ReadLedger } from '../core/counts.js'
import type { Warning } from '../core/errors.js'
import type { InputFile } from '../core/files.js'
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
import { type Scan, scanAlignments } from './scan/scanner.js'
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

export interface ConversionSettings {
  types: string[]
  trimEnds: number
  mask: Range[]
  annotation: InputFile | null
  snps: InputFile | null
}

export interface SampleConversions extends TalliedConversions {
  /** What the annotation could not give, if there is one. */
  omissions?: Omissions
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
async function readSnps(file: InputFile, { sequences: references, warn }: Scan): Promise<Interval[]> {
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

/** Counts the conversions of one file of alignments, by feature. */
export async function countConversions(
  scan: Scan & { filters: BaseFilters },
  { types, trimEnds, mask, annotation, snps }: ConversionSettings,
): Promise<{ data: SampleConversions; reads: ReadLedger; warnings: Warning[] }> {
  const { sequences, reference } = scan
  const masked = [...toIntervals(mask, sequences, 'mask'), ...(snps ? await readSnps(snps, scan) : [])]
  const loaded =
    annotation && (await loadAnnotation({ annotation, reference }, sequences, 'REFERENCE_NAMES_MISMATCH'))
  const rules = {
    ...scan.filters,
    types,
    trimEnds,
    mask: masked,
    regions: toIntervals(scan.filters.regions, sequences, 'counting.regions'),
    genes: loaded && genesOf(loaded, sequences),
  }
  const tally = new ConversionTally(rules, scan.sequences)
  const reads = await scanAlignments(scan, tally)
  if (!loaded) return { data: tally.finish(), reads, warnings: [] }
  const warnings = unalignedWarnings(loaded.transcripts, await listAlignedReferences(scan.alignments))
  return { data: { ...tally.finish(), omissions: loaded.omissions }, reads, warnings }
}
