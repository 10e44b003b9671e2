import { InputError } from '../../core/errors.js'
import type { InputFile } from '../../core/files.js'
import type { Strand } from '../../core/references.js'
import { formatCount, listSome, quote } from '../../core/wording.js'
import { pastLimit } from '../limits.js'
import { openTable, type Table } from '../table/reader.js'
import { forEachLine, lineError } from '../text.js'
import { CHROMOSOME_COLUMN, TRANSCRIPT_COLUMN } from './annotation.js'
import { isBed, isTrackLine } from './bed.js'
import { attributeReader, forEachFeature } from './gff.js'

const MOST_SITES = 1_000_000

/** A site as its file gives it. Both positions are 1-based, and at least one is there. */
export interface ListedSite {
  line: number
  transcript?: string
  transcriptPosition?: number
  chromosome?: string
  position?: number
  strand?: Strand
  mod?: string
  activity?: string
  /** Free text, such as BED's name, which may or may not be a modification's. */
  name?: string
}

type SiteFile = Pick<InputFile, 'name' | 'path' | 'format'>
type AddSite = (site: ListedSite) => void

const MOD_COLUMN = ['mod', 'modification'] as const
const SITE_COLUMNS = [
  ...TRANSCRIPT_COLUMN,
  ...CHROMOSOME_COLUMN,
  ...MOD_COLUMN,
  'transcript_position',
  'pos',
  'position',
  'strand',
  'activity',
]

const [parentsOf, transcriptIdOf, modOf, activityOf, nameOf] = [
  attributeReader('Parent'),
  attributeReader('transcript_id'),
  attributeReader('mod'),
  attributeReader('Activity'),
  attributeReader('Name'),
]

function notOneBase(file: SiteFile, line: number, bases: number, remedy: string): InputError {
  return lineError(
    'SITE_INVALID',
    file,
    line,
    `a site is one base, but this is ${formatCount(bases)}. ${remedy}`,
  )
}

function readGffSites(file: SiteFile, add: AddSite): Promise<void> {
  return forEachFeature(file, 'SITE_INVALID', (feature) => {
    const { line, chromosome, start, end, strand } = feature
    if (start < 0 || end <= start) {
      throw lineError(
        'SITE_INVALID',
        file,
        line,
        `${start + 1} to ${end} is not a range. Give the site's 1-based position as both.`,
      )
    }
    if (end - start !== 1) throw notOneBase(file, line, end - start, 'Give it the same start and end.')
    const parents = [...parentsOf(feature), ...transcriptIdOf(feature)]
    for (const transcript of parents.length > 0 ? parents : [undefined]) {
      add({
        line,
        transcript,
        chromosome,
        position: end,
        strand: strand === '+' || strand === '-' ? strand : undefined,
        mod: modOf(feature)[0],
        activity: activityOf(feature).join(',') || undefined,
        name: nameOf(feature)[0],
      })
    }
  })
}

/** bedRMod may name modifications by codes, which its header explains. */
async function bedRModNames(file: SiteFile): Promise<Map<string, string>> {
  const names = new Map<string, string>()
  if (file.format === 'xlsx') return names
  await forEachLine(file, (line) => {
    for (const entry of /^#modification_names=(.*)/.exec(line)?.[1]?.split(',') ?? []) {
      const [code, name] = entry.trim().split(':')
      if (code && name) names.set(code, name)
    }
    return line.startsWith('#')
  })
  return names
}

async function readBedSites(file: SiteFile, table: Table, add: AddSite): Promise<void> {
  const names = await bedRModNames(file)
  await table.forEachRow((row) => {
    if (isTrackLine(row.text(0))) return
    const [start, end] = [row.integer(1), row.integer(2)]
    if (end - start !== 1) {
      throw notOneBase(file, row.line, end - start, 'BED counts from 0, so position 10 is written 9, 10.')
    }
    const name = row.text(3).replace(/^\.$/, '')
    add({
      line: row.line,
      chromosome: row.name(0),
      position: end,
      strand: /^\.?$/.test(row.text(5)) ? undefined : row.strand(5),
      mod: names.get(name.split(',')[0]!),
      name: name || undefined,
    })
  })
}

async function readTableSites(table: Table, add: AddSite): Promise<void> {
  const transcript = table.find(...TRANSCRIPT_COLUMN)
  const chromosome = transcript < 0 ? table.require(...CHROMOSOME_COLUMN) : table.find(...CHROMOSOME_COLUMN)
  // `pos` is along the transcript, as in a counts table, unless it stands beside a chromosome.
  const isPosGenomic = chromosome >= 0 && table.find('position') < 0
  const along = transcript < 0 ? -1 : table.find('transcript_position', ...(isPosGenomic ? [] : ['pos']))
  const genomicNames: [string, ...string[]] = ['position', ...(isPosGenomic ? ['pos'] : [])]
  // A range of one base ends at that base, whether it is counted from 0 or from 1.
  const start = along < 0 && table.find(...genomicNames) < 0 ? table.find('start') : -1
  if (start >= 0) genomicNames.push('end')
  const genomic = along < 0 ? table.require(...genomicNames) : table.find(...genomicNames)
  const [strand, mod, activity] = [table.find('strand'), table.find(...MOD_COLUMN), table.find('activity')]
  await table.forEachRow((row) => {
    if (start >= 0 && ![0, 1].includes(row.integer(genomic) - row.integer(start))) {
      throw row.error('a site is one base, but this range is not. Give each base a row.', 'SITE_INVALID')
    }
    const isAlong = genomic < 0 || (!row.isEmpty(along) && !row.isEmpty(transcript))
    const needsTranscript = isAlong || row.isEmpty(chromosome)
    add({
      line: row.line,
      transcript:
        needsTranscript && transcript >= 0 ? row.name(transcript) : row.text(transcript) || undefined,
      transcriptPosition: isAlong ? row.integer(along, 1) : undefined,
      chromosome: transcript < 0 ? row.name(chromosome) : row.text(chromosome) || undefined,
      position: isAlong && row.isEmpty(genomic) ? undefined : row.integer(genomic, 1),
      strand: /^[.*]?$/.test(row.text(strand)) ? undefined : row.strand(strand),
      mod: row.text(mod) || undefined,
      activity: row.text(activity) || undefined,
    })
  })
}

/** Reads a table with a header, BED, bedRMod or GFF3. */
export async function readSiteList(file: SiteFile): Promise<ListedSite[]> {
  const sites: ListedSite[] = []
  const add: AddSite = (site) => {
    if (sites.push(site) > MOST_SITES)
      throw pastLimit(file, 'has too many sites', MOST_SITES, 'sites', 'Split it.')
  }
  if (file.format === 'gff') return readGffSites(file, add).then(() => sites)
  const table = await openTable(file, {
    columns: [...SITE_COLUMNS, 'chromStart', 'chromEnd'],
    header: 'optional',
    readsVcf: true,
  })
  if (isBed(table)) await readBedSites(file, table, add)
  else if (table.header.length > 0) await readTableSites(table, add)
  else {
    throw new InputError('COLUMN_MISSING', {
      message:
        `${quote(file.name)} is not BED, and has no header that says what its columns are. Name them ` +
        `"transcript" and "pos", or "chromosome" and "position". It starts ${listSome(table.sample[0]?.map(quote) ?? [])}.`,
      details: { file: file.name },
    })
  }
  return sites
}
