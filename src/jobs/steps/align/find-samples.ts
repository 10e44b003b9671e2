// Sorts a request's FASTQ files into samples, lanes and mates, by a look at the start of each.
import { InputError, type Warn } from '../../../core/errors.js'
import { groupBy } from '../../../core/group-by.js'
import { listSome, quote } from '../../../core/wording.js'
import type { FileOpener, JobFile } from '../../../engine/task.js'
import { readFastqHead } from '../../../formats/fastq/head.js'
import { findLanes, type Lane, type PeekedFile, statedLanes } from '../../../formats/fastq/mates.js'
import {
  type FastqSample,
  librariesOf,
  refuseRepeatedReads,
  sampleOf,
  samplesOf,
} from '../../../formats/fastq/samples.js'
import { refuseSharedNames } from '../../inputs/sample-names.js'
import type { ReadEntry, ReadList } from './read-lists.js'

export interface ListedSample extends FastqSample<JobFile> {
  /** The place in its list of the first entry that it has a file from. */
  place: number
  /** The request gives its name. */
  isNamed: boolean
}

type Peek = (files: JobFile[]) => PeekedFile<JobFile>[]

const filesOf = ({ firsts, seconds }: ReadEntry): JobFile[] => [...firsts, ...(seconds ?? [])]

function withReads(lanes: Lane<JobFile>[], entries: ReadEntry[]): Lane<JobFile>[] {
  if (lanes.length > 0) return lanes
  const files = entries.flatMap(filesOf).map(({ name }) => name)
  throw new InputError('FILE_EMPTY', {
    message: `There are no reads in ${listSome(files.map(quote))}. Send the whole files, or leave the sample out.`,
    details: { file: files[0], files },
  })
}

function statedSample(entry: ReadEntry, peek: Peek, warn: Warn): ListedSample {
  const { place, name, firsts, seconds } = entry
  const lanes = withReads(statedLanes(peek(firsts), seconds && peek(seconds), warn), [entry])
  return { ...sampleOf(lanes, name), place, isNamed: name !== undefined }
}

/** The entries all have one name, or none. */
function plainSamples(entries: ReadEntry[], isSummed: boolean, peek: Peek, warn: Warn): ListedSample[] {
  const { name } = entries[0]!
  const lanes = withReads(findLanes(peek(entries.flatMap(filesOf)), warn), entries)
  const samples =
    name !== undefined ? [sampleOf(lanes, name)] : isSummed ? librariesOf(lanes) : samplesOf(lanes)
  const places = new Map(entries.map(({ firsts, place }) => [firsts[0]!.$file, place]))
  return samples.map((sample) => ({
    ...sample,
    place: Math.min(...sample.lanes.flatMap(({ files }) => files.map(({ file }) => places.get(file.$file)!))),
    isNamed: name !== undefined,
  }))
}

function warnOfContents(all: PeekedFile<JobFile>[], warn: Warn): void {
  const namesOf = (some: PeekedFile[]): string => listSome(some.map(({ file }) => quote(file.name)))
  const empty = all.filter(({ head }) => head.reads.length === 0)
  if (empty.length > 0)
    warn({ code: 'EMPTY_LANES_LEFT_OUT', message: `There are no reads in ${namesOf(empty)}.` })
  const old = all.filter(({ head }) => head.qualityOffset === 64)
  if (old.length > 0)
    warn({ code: 'QUALITIES_CONVERTED', message: `The qualities of ${namesOf(old)} were read as Phred+64.` })
}

/** In the order of the list. */
export async function findSamples(context: FileOpener, list: ReadList, warn: Warn): Promise<ListedSample[]> {
  const peeked = new Map<string, PeekedFile<JobFile>>()
  const files = list.entries.flatMap(filesOf)
  for (const file of files)
    peeked.set(file.$file, { file, head: await readFastqHead(await context.open(file)) })
  const peek: Peek = (some) => some.map((file) => peeked.get(file.$file)!)
  refuseRepeatedReads(peek(files))
  warnOfContents(peek(files), warn)

  const plain = groupBy(
    list.entries.filter(({ isStated }) => !isStated),
    ({ name }) => name,
  )
  const samples = [
    ...list.entries.filter(({ isStated }) => isStated).map((entry) => statedSample(entry, peek, warn)),
    ...[...plain.values()].flatMap((entries) => plainSamples(entries, list.isSummed, peek, warn)),
  ].toSorted((a, b) => a.place - b.place)
  // Only the samples of a list without a condition are told apart by their names.
  if (list.condition === null)
    refuseSharedNames(samples.map(({ name, lanes }) => ({ name, file: lanes[0]!.files[0]!.file.name })))
  return samples
}
