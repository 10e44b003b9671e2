// The module that decodes CRAM slices. `CramModule` in src/formats/cram/module.ts describes these functions.
import { allocate, resetArena, setPageSlots } from './arena'
import { Encoding, Kind } from './encodings'
import { decodeNames } from './name-tokens'
import { decodeRans4x8 } from './rans-4x8'
import { decodeRansNx16 } from './rans-nx16'
import { RecordReader } from './records'
import { Slice } from './slice'
import { Stream } from './stream'

export { allocate, resetArena, setPageSlots }

export function rans4x8(stored: usize, storedSize: usize, size: usize): usize {
  const out = allocate(size)
  decodeRans4x8(Stream.over(stored, storedSize), out, size)
  return out
}

export function ransNx16(stored: usize, storedSize: usize, size: usize): usize {
  const out = allocate(size)
  decodeRansNx16(Stream.over(stored, storedSize), out, size)
  return out
}

export function nameTokens(stored: usize, storedSize: usize, size: usize): usize {
  return decodeNames(Stream.over(stored, storedSize), size)
}

export function newStream(start: usize, size: usize): Stream {
  return Stream.over(start, size)
}

export function newEncoding(kind: Kind, stream: Stream, offset: i32, parameter: i32): Encoding {
  return new Encoding(kind, stream, offset, parameter)
}

export function newConstant(stream: Stream, value: i32): Encoding {
  return new Encoding(Kind.Constant, stream, 0, value)
}

export function newHuffman(stream: Stream, codes: usize): Encoding {
  const encoding = new Encoding(Kind.Huffman, stream, 0, 0)
  encoding.codes = codes
  return encoding
}

export function newSizedArray(stream: Stream, sizes: Encoding, values: Encoding): Encoding {
  const encoding = new Encoding(Kind.ByteArrayLength, stream, 0, 0)
  encoding.sizes = sizes
  encoding.values = values
  return encoding
}

export function newRecordReader(slice: Slice, firstNumber: f64): RecordReader {
  return new RecordReader(slice, <u64>firstNumber)
}

export function readBatch(reader: RecordReader, bytes: usize): usize {
  reader.readBatch(bytes)
  return reader.output.size
}

export function batchAddress(reader: RecordReader): usize {
  return reader.output.start
}
