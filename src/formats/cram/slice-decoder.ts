import { LIMITS } from '../limits.js'
import type { Tag } from './compression-header.js'
import type { CramFile } from './cram-file.js'
import type { BlockId, Encoding } from './encodings.js'
import { type Address, CramModule, MOST_READ_LENGTH } from './module.js'
import type { CramReference } from './reference.js'
import type { Slice } from './slices.js'

/** In the order of the fields of `Slice` in kernel/cram/slice.ts. */
const SLICE_FIELDS = [
  'records',
  'reference',
  'start',
  'hasNames',
  'hasPositionSteps',
  'mostReadLength',
  'encodings',
  'substitutions',
  'embedded',
  'embeddedSize',
  'tagLists',
  'tagListCount',
  'readGroups',
  'readGroupCount',
] as const

/** The offset of each entry and of their end, and then the entries. */
function tableOf(entries: (Uint8Array | Int32Array)[]): Buffer {
  const offsets = new Int32Array(entries.length + 1)
  offsets[0] = offsets.byteLength
  for (const [i, entry] of entries.entries()) offsets[i + 1] = offsets[i]! + entry.byteLength
  return Buffer.concat(
    [offsets, ...entries].map((part) => new Uint8Array(part.buffer, part.byteOffset, part.byteLength)),
  )
}

/** Turns slices into BAM records. */
export class SliceDecoder {
  private readonly module: CramModule
  private readonly readGroups: Buffer
  private readonly readGroupCount: number
  /** The module's reader of each block of the current slice. Series that share a block must share its reader. */
  private readonly streams = new Map<BlockId | null, Address>()
  private readonly encodings = new Map<Encoding, Address>()

  constructor(
    cram: CramFile,
    private readonly reference: CramReference,
    wantsReadGroups: boolean,
  ) {
    this.module = new CramModule(cram.file, cram.header.references.lengths, (id, start, letters) =>
      reference.load(id, start, letters),
    )
    const ids = wantsReadGroups ? cram.readGroups : []
    this.readGroups = tableOf(ids.map((id) => Buffer.from(`RGZ${id}\0`)))
    this.readGroupCount = ids.length
  }

  /** Batches of about `batchBytes`, or more where mates are attached. Each is valid until the next. */
  *decode(slice: Slice, batchBytes: number): Generator<Uint8Array> {
    const { module } = this
    const reader = module.exports.newRecordReader(this.putSlice(slice), slice.firstNumber)
    for (;;) {
      const size = module.exports.readBatch(reader, batchBytes)
      if (size === 0) return
      yield module.bytes(module.exports.batchAddress(reader), size)
    }
  }

  private putSlice(slice: Slice): Address {
    const { module, streams } = this
    const { compression, blocks } = slice
    module.exports.resetArena(LIMITS.cramSliceBytes)
    this.encodings.clear()
    streams.clear()
    streams.set(null, module.exports.newStream(0, 0))
    let embedded = 0
    let embeddedSize = 0
    for (const [id, block] of blocks) {
      const content = module.putBlock(block)
      streams.set(id, module.exports.newStream(content, block.size))
      if (id !== slice.embeddedBlock || slice.reference < 0) continue
      embedded = content
      embeddedSize = block.size
    }
    if (slice.reference >= 0 && slice.embeddedBlock >= 0 && embedded === 0) {
      throw new RangeError('the reference that a slice should hold is missing')
    }
    this.reference.checkSlice(slice, embedded === 0 ? undefined : module.bytes(embedded, embeddedSize))

    const fields: Record<(typeof SLICE_FIELDS)[number], number> = {
      records: slice.records,
      reference: slice.reference,
      start: slice.start,
      hasNames: Number(compression.hasNames),
      hasPositionSteps: Number(compression.hasPositionSteps),
      mostReadLength: MOST_READ_LENGTH,
      encodings: module.put(Int32Array.from(compression.series, (encoding) => this.addressOf(encoding))),
      substitutions: module.put(compression.substitutions),
      embedded,
      embeddedSize,
      tagLists: module.put(tableOf(compression.tagLists.map((tags) => this.tagWords(tags)))),
      tagListCount: compression.tagLists.length,
      readGroups: module.put(this.readGroups),
      readGroupCount: this.readGroupCount,
    }
    return module.put(Int32Array.from(SLICE_FIELDS, (name) => fields[name]))
  }

  /** As `TagReader` in kernel/cram/tags.ts takes them. */
  private tagWords(tags: Tag[]): Int32Array {
    return Int32Array.from(
      tags.flatMap(({ key, encoding, isWanted }) => [
        isWanted ? Buffer.from(key, 'latin1').readUIntLE(0, key.length) : 0,
        this.addressOf(encoding),
      ]),
    )
  }

  private addressOf(encoding: Encoding): Address {
    if (!this.encodings.has(encoding)) this.encodings.set(encoding, this.putEncoding(encoding))
    return this.encodings.get(encoding)!
  }

  private putEncoding(encoding: Encoding): Address {
    const { exports } = this.module
    switch (encoding.form) {
      case 'constant':
        return exports.newConstant(this.streamOf(null), encoding.value)
      case 'huffman':
        return exports.newHuffman(this.streamOf('core'), this.module.put(encoding.codes))
      case 'sizedArray':
        return exports.newSizedArray(
          this.streamOf(null),
          this.addressOf(encoding.sizes),
          this.addressOf(encoding.values),
        )
      case 'plain':
        return exports.newEncoding(
          encoding.kind,
          this.streamOf(encoding.block),
          encoding.offset,
          encoding.parameter,
        )
    }
  }

  /** A slice leaves out the blocks that would be empty. */
  private streamOf(block: BlockId | null): Address {
    return this.streams.get(block) ?? this.streams.get(null)!
  }
}
