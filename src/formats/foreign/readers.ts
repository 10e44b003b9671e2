import type { InputFile } from '../../core/files.js'
import { quote } from '../../core/wording.js'
import { openBamReadcount } from './bam-readcount.js'
import { isStrandedBedGraph, openBedGraph } from './bedgraph.js'
import { openIcshape } from './icshape.js'
import { identifyForeign, isDigestedMpileup } from './identify.js'
import { openDigestedMpileup, openMpileup } from './mpileup.js'
import type { ForeignFormat } from '../../core/foreign-formats.js'
import type { ForeignOptions } from './options.js'
import { openRctools } from './rctools.js'
import { openShapeMapperCounts } from './shapemapper-counts.js'
import type { PileupInput } from '../pileup/ordered-rows.js'
import { openPileupTable, type PileupSource } from '../pileup/read.js'
import { openIcshapeOut, openValueList } from '../reactivity/read-list.js'
import { openRdat } from '../reactivity/read-rdat.js'
import { openBedGraphReactivities, openWiggle } from '../reactivity/read-tracks.js'
import { openReactivityXml } from '../reactivity/read-xml.js'
import { type ReactivityReading, type ReactivitySource, signalAssumed } from '../reactivity/source.js'
import { openReactivityTable } from '../reactivity/table.js'

/** The options that only some formats have a use for. */
export type FormatOption =
  'strand' | 'counting.strand' | 'counting.library' | 'referenceName' | 'signal' | 'sample'

/** What a reader needs of the request. */
export interface ReaderNeeds {
  /** The options that have an effect on the file. */
  takes: FormatOption[]
  needsFasta?: boolean
  /** All rows go on `strand`, so a filter may be given but can only keep them all. */
  hasOneStrand?: boolean
}

/** How one file is read. */
export type ForeignReader = ReaderNeeds &
  (
    | { pileups(options: ForeignOptions): Promise<PileupInput[]> }
    | { reactivities(options: ForeignOptions): ReactivitySource | Promise<ReactivitySource> }
  )

function pileupReader(
  file: InputFile,
  takes: FormatOption[],
  open: (file: InputFile, options: ForeignOptions) => PileupSource | Promise<PileupSource>,
): ForeignReader {
  return { takes, pileups: async (options) => [{ file, source: await open(file, options) }] }
}

function xmlReader(file: InputFile): ForeignReader {
  return {
    takes: ['strand', 'signal'],
    reactivities: ({ strand, signal, warn }) =>
      openReactivityXml(file, { strand, warn, forcedSignal: signal }),
  }
}

type OpenReactivities = (
  file: InputFile,
  reading: ReactivityReading,
) => ReactivitySource | Promise<ReactivitySource>

/** The reader takes the options for what the file does not say itself, and those in `more`. */
async function reactivityReader(
  file: InputFile,
  open: OpenReactivities,
  more: FormatOption[] = [],
): Promise<ForeignReader> {
  const { states, usualSignal } = await open(file, {})
  const needed = { referenceName: !states.name, strand: !states.strand, signal: !states.signal }
  return {
    takes: [...(['referenceName', 'strand', 'signal'] as const).filter((option) => needed[option]), ...more],
    reactivities: (options) => {
      if (!states.signal && !usualSignal && !options.signal) options.warn(signalAssumed(file, 'signal'))
      return open(file, { ...options, sequences: options.book.sequences })
    },
  }
}

function reactivityTableReader(file: InputFile): ForeignReader | Promise<ForeignReader> {
  return file.format === 'xml' ? xmlReader(file) : reactivityReader(file, openReactivityTable)
}

async function bedGraphReader(file: InputFile): Promise<ForeignReader> {
  if (await isStrandedBedGraph(file)) return pileupReader(file, ['counting.strand'], openBedGraph)
  return { ...pileupReader(file, ['strand'], openBedGraph), hasOneStrand: true }
}

function rctoolsReader(file: InputFile): ForeignReader {
  return pileupReader(file, ['strand', 'signal'], (_, options) => {
    if (options.signal === undefined) {
      options.warn({
        code: 'SIGNAL_ASSUMED',
        message: `${quote(file.name)} does not say what was counted, and was read as stops. Set "signal" to say which it is.`,
      })
    }
    return openRctools(file, options, options.signal ?? 'stop')
  })
}

const READERS: Record<ForeignFormat, (file: InputFile) => ForeignReader | Promise<ForeignReader>> = {
  bamreadcount: (file) => pileupReader(file, ['strand'], openBamReadcount),
  'samtools-mpileup': async (file) =>
    (await isDigestedMpileup(file))
      ? pileupReader(file, [], openDigestedMpileup)
      : pileupReader(file, ['counting.library'], openMpileup),
  'rf-rctools': rctoolsReader,
  'rf-norm-xml': xmlReader,
  'rf-norm': reactivityTableReader,
  'shapemapper-profile': reactivityTableReader,
  shapemapper2: (file) => ({
    ...pileupReader(file, ['strand', 'referenceName'], openShapeMapperCounts),
    needsFasta: true,
  }),
  'icSHAPE-rt': (file) => ({
    ...pileupReader(file, ['counting.strand', 'sample'], openIcshape),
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

function joinedReader(mutations: InputFile, stops: InputFile): ForeignReader {
  return {
    takes: ['strand'],
    pileups: async (options) => [
      { file: mutations, source: openRctools(mutations, options, 'mutation') },
      { file: stops, source: openRctools(stops, options, 'stop-with-own-depth') },
    ],
  }
}

/** Reads the first lines of the input. `stops` is given if `file` has the mutations of a pair of rf-rctools files. */
export async function chooseReader(
  file: InputFile,
  stops: InputFile | null,
  givenFormat: ForeignFormat | undefined,
): Promise<{ format: ForeignFormat; reader: ForeignReader }> {
  if (stops) return { format: 'rf-rctools', reader: joinedReader(file, stops) }
  const format = givenFormat ?? (await identifyForeign(file))
  return { format, reader: await READERS[format](file) }
}
