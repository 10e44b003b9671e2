// How a container's records are stored (CRAM specification, "Compression header block").
import type { Cursor } from './cursor.js'
import { type BlockId, blocksOf, type Encoding, NO_ENCODING, readEncoding } from './encodings.js'

/** In the order of `Series` in kernel/cram/slice.ts. */
const DATA_SERIES =
  'BF CF RI RL AP RG RN MF NS NP TS NF TL FN FC FP DL BB QQ BS IN RS PD HC SC MQ BA QS'.split(' ')

const BASES = 'ACGTN'
const TAG_KEY_BYTES = 3
/** htslib's note to itself on whether MD and NM are to be computed. It is no tag of the read. */
const PRIVATE_TAG = 'cFC'

export interface Tag {
  /** Its name and its type, as in "RXZ". */
  key: string
  encoding: Encoding
  isWanted: boolean
}

export interface CompressionHeader {
  hasNames: boolean
  hasPositionSteps: boolean
  /** For each of A, C, G, T and N in the reference, the letters of the four substitution codes. */
  substitutions: Uint8Array
  /** One for each of `DATA_SERIES`. */
  series: Encoding[]
  /** The lists of tags that a record can have, without the tags that need not be read. */
  tagLists: Tag[][]
  /** The blocks that the series and those tags are in. */
  neededBlocks: Set<BlockId>
}

/** A byte for each base of the reference has two bits for each other base, which are its code. */
function readSubstitutions(matrix: Uint8Array): Uint8Array {
  const letters = Buffer.alloc(4 * BASES.length, 'N')
  for (const [row, codes] of matrix.entries()) {
    const others = BASES.replace(BASES[row]!, '')
    for (let i = 0; i < 4; i++) letters[4 * row + ((codes >> (6 - 2 * i)) & 3)] = others.charCodeAt(i)
  }
  return letters
}

/** Each list of keys ends in a zero. */
function readTagDictionary({ bytes }: Cursor): string[][] {
  const lists = bytes.toString('latin1').replace(/\0$/, '').split('\0')
  return lists.map((list) => list.match(/.{3}/gs) ?? [])
}

type Preserved = Pick<CompressionHeader, 'hasNames' | 'hasPositionSteps' | 'substitutions'> & {
  dictionary: string[][]
}

function readPreservationMap(cursor: Cursor): Preserved {
  const flags = new Map<string, boolean>()
  let substitutions: Uint8Array | undefined
  let dictionary: string[][] = [[]]
  cursor.list(() => {
    const key = cursor.take(2).toString('latin1')
    if (key === 'SM') substitutions = readSubstitutions(cursor.take(BASES.length))
    else if (key === 'TD') dictionary = readTagDictionary(cursor.section())
    else flags.set(key, cursor.byte() !== 0)
  })
  if (!substitutions) throw new RangeError('a container has no substitution matrix')
  return {
    hasNames: flags.get('RN') ?? true,
    hasPositionSteps: flags.get('AP') ?? true,
    substitutions,
    dictionary,
  }
}

function readEncodingMap(cursor: Cursor, readKey: (cursor: Cursor) => string): Map<string, Encoding> {
  return new Map(cursor.list(() => [readKey(cursor), readEncoding(cursor)]))
}

function readTagKey(cursor: Cursor): string {
  const key = Buffer.alloc(TAG_KEY_BYTES)
  key.writeUIntBE(cursor.itf8(), 0, TAG_KEY_BYTES)
  return key.toString('latin1')
}

/**
 * A tag that nobody wants must still be read if it shares a block with something that is, since its values lie among
 * the others. Adds the blocks of the tags to be read to `blocks`.
 */
function tagsToRead(tags: Tag[], blocks: Set<BlockId>): Set<Tag> {
  const tagsByBlock = new Map<BlockId, Tag[]>()
  for (const tag of tags) {
    for (const block of blocksOf(tag.encoding)) {
      if (!tagsByBlock.has(block)) tagsByBlock.set(block, [])
      tagsByBlock.get(block)!.push(tag)
      if (tag.isWanted) blocks.add(block)
    }
  }
  const read = new Set(tags.filter((tag) => tag.isWanted))
  // The loop also visits the blocks that it adds.
  for (const block of blocks) {
    for (const tag of tagsByBlock.get(block) ?? []) {
      read.add(tag)
      for (const other of blocksOf(tag.encoding)) blocks.add(other)
    }
  }
  return read
}

export function readCompressionHeader(
  cursor: Cursor,
  wantsTag: (name: string) => boolean,
): CompressionHeader {
  const { dictionary, ...preserved } = readPreservationMap(cursor.section())
  const seriesEncodings = readEncodingMap(cursor.section(), (map) => map.take(2).toString('latin1'))
  const tagEncodings = readEncodingMap(cursor.section(), readTagKey)

  const series = DATA_SERIES.map((key) => seriesEncodings.get(key) ?? NO_ENCODING)
  const tags = new Map<string, Tag>()
  for (const key of new Set(dictionary.flat())) {
    const isWanted = key !== PRIVATE_TAG && wantsTag(key.slice(0, 2))
    tags.set(key, { key, encoding: tagEncodings.get(key) ?? NO_ENCODING, isWanted })
  }
  const neededBlocks = new Set(series.flatMap(blocksOf))
  const read = tagsToRead([...tags.values()], neededBlocks)
  const tagLists = dictionary.map((keys) => keys.map((key) => tags.get(key)!).filter((tag) => read.has(tag)))
  return { ...preserved, series, tagLists, neededBlocks }
}
