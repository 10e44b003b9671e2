import type { InputFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import { openBamReadcount } from '../../formats/foreign/bam-readcount.js'
import { isStrandedBedGraph, openBedGraph } from '../../formats/foreign/bedgraph.js'
import { openIcshape } from '../../formats/foreign/icshape.js'
import { identifyForeign, isDigestedMpileup } from '../../formats/foreign/identify.js'
import { openDigestedMpileup, openMpileup } from '../../formats/foreign/mpileup.js'
import type { ForeignFormat } from '../../formats/foreign/names.js'
import type { ForeignOptions } from '../../formats/foreign/options.js'
import { openRctools } from '../../formats/foreign/rctools.js'
import { openShapeMapperCounts } from '../../formats/foreign/shapemapper-counts.js'
import type { PileupInput } from '../../formats/pileup/ordered-rows.js'
import { openPileupTable, type PileupSource } from '../../formats/pileup/read.js'
import { openIcshapeOut, openValueList } from '../../formats/reactivity/read-list.js'
import { openRdat } from '../../formats/reactivity/read-rdat.js'
import { openBedGraphReactivities, openWiggle } from '../../formats/reactivity/read-tracks.js'
import { openReactivityXml } from '../../formats/reactivity/read-xml.js'
import {
  type ReactivityReading,
  type ReactivitySource,
  signalAssumed,
} from '../../formats/reactivity/source.js'
import { openReactivityTable } from '../../formats/reactivity/table.js'
import { conflict, refuseUnused } from '../../options/conflicts.js'
import type { ConvertRequest } from '../../options/convert/schema.js'

export interface Conversion {
  request: ConvertRequest
  /** One file, or the mutation file and the stop file. */
  inputs: [InputFile] | [InputFile, InputFile]
  fasta: InputFile | undefined
}

const FORMAT_OPTIONS = [
  'strand',
  'filterStrand',
  'library',
  'chrName',
  'rfCountMutations',
  'rfNormSignal',
  'sample',
] as const

export type FormatOption = (typeof FORMAT_OPTIONS)[number]

/** How one file is read. `takes` lists the options that have an effect on it. */
export type Reader = { takes: FormatOption[]; needsFasta?: boolean } & (
  | { pileups(options: ForeignOptions): Promise<PileupInput[]> }
  | { reactivities(options: ForeignOptions): ReactivitySource | Promise<ReactivitySource> }
)

function pileupReader(
  file: InputFile,
  takes: FormatOption[],
  open: (file: InputFile, options: ForeignOptions) => PileupSource | Promise<PileupSource>,
): Reader {
  return { takes, pileups: async (options) => [{ file, source: await open(file, options) }] }
}

function xmlReader(file: InputFile): Reader {
  return {
    takes: ['strand', 'rfNormSignal'],
    reactivities: ({ strand, signal, warn }) =>
      openReactivityXml(file, { strand, warn, forcedSignal: signal, signalOption: 'rfNormSignal' }),
  }
}

type OpenReactivities = (
  file: InputFile,
  reading: ReactivityReading,
) => ReactivitySource | Promise<ReactivitySource>

/** It takes the options for what the file does not say itself, and `more`. */
async function reactivityReader(
  file: InputFile,
  open: OpenReactivities,
  more: FormatOption[] = [],
): Promise<Reader> {
  const { states, usualSignal } = await open(file, {})
  const needed = { chrName: !states.name, strand: !states.strand, rfNormSignal: !states.signal }
  return {
    takes: [...(['chrName', 'strand', 'rfNormSignal'] as const).filter((option) => needed[option]), ...more],
    reactivities: (options) => {
      if (!states.signal && !usualSignal && !options.signal) options.warn(signalAssumed(file, 'rfNormSignal'))
      return open(file, { ...options, sequences: options.book.sequences })
    },
  }
}

function reactivityTableReader(file: InputFile): Reader | Promise<Reader> {
  return file.format === 'xml' ? xmlReader(file) : reactivityReader(file, openReactivityTable)
}

async function bedGraphReader(
  file: InputFile,
  { strand = '+', filterStrand }: ConvertRequest,
): Promise<Reader> {
  if (await isStrandedBedGraph(file)) return pileupReader(file, ['filterStrand'], openBedGraph)
  if (filterStrand === undefined) return pileupReader(file, ['strand'], openBedGraph)
  if (filterStrand === 'both' || filterStrand === strand)
    return pileupReader(file, ['strand', 'filterStrand'], openBedGraph)
  throw conflict(
    'filterStrand',
    `${quote(file.name)} has no strands, so "filterStrand" would drop every row. Give "strand" instead.`,
  )
}

function rctoolsReader(file: InputFile, { rfCountMutations }: ConvertRequest): Reader {
  return pileupReader(file, ['strand', 'rfCountMutations'], (_, options) => {
    if (rfCountMutations === undefined) {
      options.warn({
        code: 'SIGNAL_ASSUMED',
        message: `${quote(file.name)} does not say what was counted, and was read as stops. Set "rfCountMutations" to say which it is.`,
      })
    }
    return openRctools(file, options, rfCountMutations ? 'mutation' : 'stop')
  })
}

const READERS: Record<ForeignFormat, (file: InputFile, request: ConvertRequest) => Reader | Promise<Reader>> =
  {
    bamreadcount: (file) => pileupReader(file, ['strand'], openBamReadcount),
    'samtools-mpileup': async (file) =>
      (await isDigestedMpileup(file))
        ? pileupReader(file, [], openDigestedMpileup)
        : pileupReader(file, ['library'], openMpileup),
    'rf-rctools': rctoolsReader,
    'rf-norm-xml': xmlReader,
    'rf-norm': reactivityTableReader,
    'shapemapper-profile': reactivityTableReader,
    shapemapper2: (file) => ({
      ...pileupReader(file, ['strand', 'chrName'], openShapeMapperCounts),
      needsFasta: true,
    }),
    'icSHAPE-rt': (file) => ({
      ...pileupReader(file, ['filterStrand', 'sample'], openIcshape),
      needsFasta: true,
    }),
    bedgraph: bedGraphReader,
    pileup: (file) => pileupReader(file, [], openPileupTable),
    shape: reactivityTableReader,
    dreem: reactivityTableReader,
    seismic: reactivityTableReader,
    'icSHAPE-out': (file) => reactivityReader(file, openIcshapeOut),
    rdat: (file) => reactivityReader(file, openRdat, ['sample']),
    wig: (file) => reactivityReader(file, openWiggle),
    'bedgraph-reactivity': (file) => reactivityReader(file, openBedGraphReactivities),
    list: (file) => reactivityReader(file, openValueList),
  }

function dualReader(mutations: InputFile, stops: InputFile): Reader {
  return {
    takes: ['strand'],
    pileups: async (options) => [
      { file: mutations, source: openRctools(mutations, options, 'mutation') },
      { file: stops, source: openRctools(stops, options, 'stop-with-own-depth') },
    ],
  }
}

/** Reads the first lines of the input, and refuses options that its format has no use for. */
export async function chooseReader({
  request,
  inputs: [file, stops],
  fasta,
}: Conversion): Promise<{ format: ForeignFormat; reader: Reader }> {
  const format = request.format ?? (stops ? 'rf-rctools' : await identifyForeign(file))
  const reader = stops ? dualReader(file, stops) : await READERS[format](file, request)
  const unused = FORMAT_OPTIONS.filter((option) => !reader.takes.includes(option))
  refuseUnused(request, unused, `on ${quote(file.name)}, which is read as ${format}`)
  if (reader.needsFasta && !fasta) {
    throw conflict(
      'reference',
      `${quote(file.name)} is read as ${format}, which takes its bases from a FASTA. Give one as "reference".`,
    )
  }
  return { format, reader }
}
