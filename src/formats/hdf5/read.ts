import { stat } from 'node:fs/promises'
import { resolve } from 'node:path'
import type { Dataset, File, Group } from 'h5wasm/node'
import { InputError } from '../../core/errors.js'
import type { NamedFile } from '../../core/files.js'
import { listSome, quote, suggest } from '../../core/wording.js'
import { LIMITS, pastLimit } from '../limits.js'
import { blockShape, blocksOf, cellCount, type ChunkedDataset, type NumberArray } from './datasets.js'
import { type Hdf5Library, isCrash, withDeadline, withHdf5 } from './library.js'

const MOST_OBJECTS = 250_000
/** A small file can declare any shape, so what is read whole is bounded. */
const MOST_WHOLE_CELLS = 50_000_000
const MOST_STRINGS = 2 * LIMITS.references
/** Room for the 4 × 7 counts of both strands of any genome up to 15 Gb. */
const MOST_SCANNED_CELLS = 1e12
/** Many times what a sound file takes, however well it is compressed. */
const LEAST_SECONDS = 20
const SECONDS_PER_MEGABYTE = 20
const BLOCK_CELLS = 1 << 20
const NUMBER_CLASSES = [0, 1, 8]
const STRING_CLASS = 3

function asNumbers(value: unknown): NumberArray {
  if (value instanceof BigInt64Array || value instanceof BigUint64Array)
    return Float64Array.from(value, Number)
  if (ArrayBuffer.isView(value)) return value as NumberArray
  return Float64Array.from(Array.isArray(value) ? value : [value], Number)
}

/** A group of an uploaded file. Whatever is missing or malformed is an `InputError`. */
export class GroupReader {
  readonly #members: Set<string>

  constructor(
    readonly file: NamedFile,
    private readonly group: Group,
  ) {
    this.#members = new Set(group.keys())
  }

  /** Without the leading slash: empty for the root. */
  get path(): string {
    return this.group.path.replace(/^\/+/, '')
  }

  has(name: string): boolean {
    return this.#members.has(name)
  }

  attribute(name: string): string | number | undefined {
    const value = this.group.attrs[name]?.json_value
    return typeof value === 'string' || typeof value === 'number' ? value : undefined
  }

  invalid(problem: string): InputError {
    return new InputError('HDF5_INVALID', {
      message: `${quote(this.file.name)}${this.path && `, group ${quote(this.path)},`} ${problem}. Send the file as Probemill or cmuts wrote it.`,
      details: { file: this.file.name, group: this.path },
    })
  }

  /** The group named `wanted`, or else the only one, among those that hold one of the `marks` datasets. */
  choose(marks: readonly string[], wanted: string | undefined, kind: string): GroupReader {
    const isMark = (path: string): boolean =>
      marks.includes(path.split('/').at(-1)!) && 'slice' in (this.group.get(path) ?? {})
    const holders = this.group.paths().filter(isMark)
    const paths = [...new Set(holders.map((path) => path.split('/').slice(0, -1).join('/')))]
    if (paths.length === 0)
      throw this.invalid(`holds no ${kind}: it has no dataset ${marks.map(quote).join(' or ')}`)
    const chosen = wanted?.replace(/^\/+|\/+$/g, '') ?? (paths.length === 1 ? paths[0] : undefined)
    if (chosen !== undefined && paths.includes(chosen)) {
      return chosen === '' ? this : new GroupReader(this.file, this.group.get(chosen) as Group)
    }
    const problem =
      wanted === undefined
        ? `holds ${kind} in several groups.`
        : `has no group ${quote(wanted)}.${suggest(wanted, paths)}`
    throw new InputError('GROUP_NOT_FOUND', {
      message: `${quote(this.file.name)} ${problem} Choose among ${listSome(
        paths.map((path) => quote(path || '/')),
        10,
      )} with {"file": …, "group": …}.`,
      details: { file: this.file.name, group: wanted ?? null, groups: paths.slice(0, 100) },
    })
  }

  shape(name: string): number[] {
    return this.#dataset(name).shape ?? [0]
  }

  numbers(name: string): NumberArray {
    return asNumbers(this.#whole(name, NUMBER_CLASSES, 'numbers') ?? [])
  }

  strings(name: string): string[] {
    return [this.#whole(name, [STRING_CLASS], 'text') ?? []].flat() as string[]
  }

  /** Reads a dataset in row-major runs of cells, skipping those for which `isWanted` is false. */
  scan(
    name: string,
    isWanted: (start: number, length: number) => boolean,
    visit: (cells: NumberArray, start: number) => void,
    { blockCells = BLOCK_CELLS, nextCell }: { blockCells?: number } & Pick<ChunkedDataset, 'nextCell'> = {},
  ): void {
    const dataset = this.#dataset(name, NUMBER_CLASSES, 'numbers')
    const shape = this.shape(name)
    const { chunks } = dataset.metadata
    this.#limit(name, cellCount(shape), MOST_SCANNED_CELLS)
    // Whole chunks, since h5wasm keeps none between two reads.
    const chunkCells = Math.min(chunks ? cellCount(chunks) : 1, 16 * BLOCK_CELLS)
    const box = blockShape(shape, Math.ceil(blockCells / chunkCells) * chunkCells)
    for (const { start, length, origin, extent } of blocksOf(shape, box, nextCell)) {
      if (!isWanted(start, length)) continue
      visit(asNumbers(dataset.slice(origin.map((first, axis) => [first, first + extent[axis]!]))), start)
    }
  }

  #dataset(name: string, classes?: number[], content?: string): Dataset {
    const member = this.has(name) ? this.group.get(name) : null
    if (!member || !('slice' in member)) throw this.invalid(`has no dataset ${quote(name)}`)
    if (classes && !classes.includes(member.metadata.type)) {
      throw this.invalid(`does not have ${content} in its dataset ${quote(name)}`)
    }
    return member
  }

  #limit(name: string, cells: number, most: number): void {
    if (cells > most)
      throw pastLimit(
        this.file,
        `has too many values in ${quote(name)}`,
        most,
        'values',
        'Split it by reference.',
      )
  }

  #whole(name: string, classes: number[], content: string): unknown {
    const dataset = this.#dataset(name, classes, content)
    const { total_size: cells, size } = dataset.metadata
    this.#limit(
      name,
      cells * Math.max(1, size / 64),
      classes === NUMBER_CLASSES ? MOST_WHOLE_CELLS : MOST_STRINGS,
    )
    return cells === 0 ? null : dataset.value
  }
}

function unsafe(file: NamedFile, what: string): InputError {
  return new InputError('HDF5_UNSAFE', {
    message: `${quote(file.name)} ${what}, which could make the service read other files. Copy its data into a self-contained file, for example with h5py.`,
    details: { file: file.name },
  })
}

function refuseOutsideData(file: NamedFile, root: File, library: Hdf5Library): void {
  const paths = root.paths()
  if (paths.length > MOST_OBJECTS)
    throw pastLimit(file, 'has too many groups and datasets', MOST_OBJECTS, 'objects', 'Split it.')
  const link = paths.find((path) => root.get_external_link(path).filename !== undefined)
  if (link !== undefined) throw unsafe(file, `has an external link at ${quote(link)}`)
  for (const path of paths) {
    const member = root.get(path)
    if (!member || !('slice' in member)) continue
    const { virtual_sources: sources, chunks, shape, total_size: cells } = member.metadata
    if (sources) throw unsafe(file, `has a virtual dataset at ${quote(path)}`)
    if (chunks || !shape || cells === 0) continue
    // h5wasm does not report external storage, but reading one cell makes HDF5 reach for it.
    const refusedBefore = library.refusedOpens()
    try {
      if (shape.length > 0) member.slice(shape.map(() => [0, 1]))
      else member.to_array()
    } catch (error) {
      // A dataset that is merely unreadable matters only if it is used.
      if (isCrash(error)) throw error
    }
    if (library.refusedOpens() > refusedBefore) throw unsafe(file, `has external storage at ${quote(path)}`)
  }
}

/** Opens an uploaded file, refuses it if it points at other files, and hands its root to `read`. */
export async function readHdf5<Result>(
  file: NamedFile,
  read: (root: GroupReader) => Result,
): Promise<Result> {
  const seconds = LEAST_SECONDS + SECONDS_PER_MEGABYTE * ((await stat(file.path)).size / 1e6)
  return withHdf5((library) => {
    try {
      return library.withFile(resolve(file.path), (root) =>
        withDeadline(seconds, () => {
          refuseOutsideData(file, root, library)
          return read(new GroupReader(file, root))
        }),
      )
    } catch (cause) {
      if (cause instanceof InputError) throw cause
      throw new InputError('HDF5_INVALID', {
        message: `${quote(file.name)} cannot be read as HDF5: it is cut short, damaged, or compressed with something other than gzip. Send it again, whole.`,
        details: { file: file.name },
        cause,
      })
    }
  })
}
