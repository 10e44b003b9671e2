// Reads a list of sites, and places each on the transcripts.
import { InputError, type Warn } from '../../core/errors.js'
import { type ExonIndex, indexExons } from '../../core/exon-index.js'
import type { InputFile } from '../../core/files.js'
import { knownModification, standardName } from '../../core/modification-names.js'
import { suggestReference } from '../../core/references.js'
import type { ModificationSite, SiteList, TranscriptPosition } from '../../core/sites.js'
import { type Catalogue, type Transcript, transcriptIndexOf } from '../../core/transcripts.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { lineError } from '../text.js'
import { type ListedSite, readSiteList } from '../transcripts/site-list.js'

type Refuse = (problem: string) => InputError

function placeOn(transcript: Transcript, listed: ListedSite, refuse: Refuse): TranscriptPosition {
  const { chromosome, strand, position, transcriptPosition } = listed
  const name = quote(transcript.name)
  if (
    (chromosome ?? transcript.chromosome) !== transcript.chromosome ||
    (strand ?? transcript.strand) !== transcript.strand
  ) {
    throw refuse(
      `the site is not on the chromosome and strand of ${name}, which are ${quote(transcript.chromosome)} and ${transcript.strand}. Correct it.`,
    )
  }
  if (transcriptPosition !== undefined && transcriptPosition > transcript.length) {
    throw refuse(
      `position ${formatCount(transcriptPosition)} is outside ${name}, which has ${formatCount(transcript.length)} bases. Correct or remove it.`,
    )
  }
  if (position === undefined) return { transcript, index: transcriptPosition! - 1 }
  const index = transcriptIndexOf(transcript, position - 1)
  if (index < 0) {
    const span = `${formatCount(transcript.exons[0]! + 1)} to ${formatCount(transcript.exons.at(-1)!)}`
    throw refuse(
      `position ${formatCount(position)} is outside the exons of ${name}, which span ${span}. ` +
        'Correct or remove it; positions along a transcript go in a column "pos".',
    )
  }
  if (transcriptPosition !== undefined && transcriptPosition !== index + 1) {
    throw refuse(
      `genomic position ${formatCount(position)} is position ${formatCount(index + 1)} of ${name}, not ${formatCount(transcriptPosition)}. Correct one.`,
    )
  }
  return { transcript, index }
}

/** A site that names no transcript is on every transcript that has its base. */
function placesOf(
  listed: ListedSite,
  catalogue: Catalogue,
  exons: () => Map<string, ExonIndex>,
  refuse: Refuse,
): TranscriptPosition[] {
  const { chromosome, position, strand } = listed
  const reference = catalogue.referenceNumbers.get(chromosome ?? '')
  if (listed.transcript !== undefined || reference === undefined) {
    const transcript = catalogue.byName.get(listed.transcript ?? chromosome!)
    if (!transcript) return []
    // BED and GFF may be in the coordinates of transcripts, with their names in place of chromosomes.
    const along =
      listed.transcript === undefined ? { line: listed.line, transcriptPosition: position } : listed
    return [placeOn(transcript, along, refuse)]
  }
  const length = catalogue.references.lengths[reference]!
  if (position! > length) {
    throw refuse(
      `position ${formatCount(position!)} is outside ${quote(chromosome!)}, which has ${formatCount(length)} bases. Correct or remove it.`,
    )
  }
  const places: TranscriptPosition[] = []
  exons()
    .get(chromosome!)
    ?.forEachOverlap(position! - 1, position!, (id) => {
      const transcript = catalogue.transcripts[id]!
      if ((strand ?? transcript.strand) === transcript.strand)
        places.push(placeOn(transcript, listed, refuse))
    })
  return places
}

function describeUnmatched(file: InputFile, unmatched: ListedSite[], catalogue: Catalogue): string {
  const examples = unmatched.map(
    ({ transcript, chromosome, position, line }) =>
      `${quote(transcript ?? `${chromosome}:${position}`)} on line ${line}`,
  )
  const { transcript, chromosome } = unmatched[0]!
  const hint =
    transcript !== undefined
      ? suggestReference(transcript, [...catalogue.byName.keys()])
      : catalogue.referenceNumbers.has(chromosome!)
        ? ''
        : suggestReference(chromosome!, catalogue.references.names)
  return `${formatCount(unmatched.length)} of the sites in ${quote(file.name)} are on none of the transcripts: ${listSome(examples, 3)}.${hint}`
}

/** In the catalogue's order and then 5' to 3', without repeats. */
export async function loadSites(file: InputFile, catalogue: Catalogue, warn: Warn): Promise<SiteList> {
  let indexes: Map<string, ExonIndex> | undefined
  const exons = (): Map<string, ExonIndex> => (indexes ??= indexExons(catalogue.transcripts))
  const sites = new Map<string, ModificationSite>()
  const unmatched: ListedSite[] = []
  for (const listed of await readSiteList(file)) {
    const places = placesOf(listed, catalogue, exons, (problem) =>
      lineError('SITE_INVALID', file, listed.line, problem),
    )
    if (places.length === 0) unmatched.push(listed)
    const mod =
      listed.mod === undefined ? (knownModification(listed.name ?? '') ?? null) : standardName(listed.mod)
    const activity = listed.activity ?? (mod === null ? listed.name : null) ?? null
    for (const place of places) {
      const key = `${place.index}\0${mod}\0${place.transcript.name}`
      const activities = new Set([...(sites.get(key)?.activity?.split('; ') ?? []), activity].filter(Boolean))
      sites.set(key, { ...place, mod, activity: [...activities].join('; ') || null })
    }
  }
  if (sites.size === 0) {
    const problem =
      unmatched.length > 0
        ? describeUnmatched(file, unmatched, catalogue)
        : `${quote(file.name)} has no sites.`
    throw new InputError('SITE_INVALID', {
      message: `${problem} List sites by the names and positions of the annotation or, without one, of the FASTA.`,
      details: { file: file.name },
    })
  }
  if (unmatched.length > 0) {
    warn({
      code: 'SITES_UNMATCHED',
      message: `${describeUnmatched(file, unmatched, catalogue)} They are left out.`,
    })
  }
  const order = new Map(catalogue.transcripts.map((transcript, rank) => [transcript, rank]))
  const sorted = [...sites.values()].sort(
    (a, b) => order.get(a.transcript)! - order.get(b.transcript)! || a.index - b.index,
  )
  return { name: file.name, sites: sorted }
}
