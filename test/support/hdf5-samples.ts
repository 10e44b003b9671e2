/** Cell i holds i modulo 100, except in every third chunk, which is left out. */
export const ramp = (type, shape, chunkCells, background = NaN) => ({
  type,
  shape,
  chunkCells,
  background,
  fill(cells, start) {
    if (Math.floor(start / chunkCells) % 3 === 1) return false
    cells.forEach((_, i) => (cells[i] = (start + i) % (type === 'bool' ? 2 : 100)))
    return true
  },
})

export const CHUNKED_TYPES = ['bool', 'int8', 'uint8', 'int32', 'uint32', 'float32', 'float64']

/** Every type in every storage that the writer has, with the shapes and sizes at which a structure changes. */
export function addEveryKind(group) {
  group.setAttributes({ text: 'é'.repeat(70_000), empty: '', number: 0.1, missing: NaN, 'a näme': 'x' })
  group.add('strings', {
    strings: ['', 'a/b', 'α'.repeat(50_000), ...Array.from({ length: 9000 }, (_, i) => `r${i}`)],
  })
  group.add('no-strings', { strings: [] })
  group.add('scalar', { type: 'float64', values: [0.1], shape: [] })
  group.add('mask', { type: 'bool', values: [1, 0] })
  group.add('offsets', { type: 'int64', values: [0, 2 ** 40] })
  group.add('nothing', { type: 'uint32', values: [], shape: [0, 3] })
  // 10,000 chunks make a tree of three levels.
  group.add('vector', ramp('float32', [40_000], 4))
  group.add('cube', ramp('float64', [30, 20, 4], 40))
  group.add('cut-chunks', ramp('float32', [7, 10], 4))
  group.add('large-chunk', ramp('float32', [300, 1000], 300_000))
  group.add('no-chunks', { ...ramp('float32', [50, 50], 100), fill: () => false })
  group.add('no-rows', ramp('float32', [0, 5], 100))
  group.add('no-columns', ramp('float32', [5, 0], 100))
  for (const type of [...CHUNKED_TYPES, 'int64'])
    group.group('whole').add(type, { type, values: [1, 0, 1, 1, 0, 0], shape: [2, 3] })
  for (const type of CHUNKED_TYPES) {
    const background = type.startsWith('float') ? NaN : 1
    group.group('chunked').add(type, ramp(type, [9, 500], 1000, background))
  }
  group.group('empty').group('inner')
  for (let i = 0; i < 300; i++) group.group('many').add(`d${i}`, { type: 'int32', values: [i] })
}

const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex')

/** A filter pipeline message with gzip at level 1, after IV.A.2.l of the HDF5 File Format Specification. */
export const NAMED_FILTER = Buffer.concat([
  hex('0b00200000000000 0101000000000000 0100080001000100'),
  Buffer.from('deflate\0'),
  hex('0100000000000000'),
])

/** The message as Probemill 0.1.0 wrote it, and then a null message to fill the room. */
const NAMELESS_FILTER = hex(
  '0b00180000000000 0101000000000000 0100000001000100 0100000000000000 0000000000000000',
)

/** The bytes of a file of ours, with the filters that Probemill 0.1.0 wrote. */
export function withNamelessFilters(file) {
  const bytes = Buffer.from(file)
  for (let at = bytes.indexOf(NAMED_FILTER); at >= 0; at = bytes.indexOf(NAMED_FILTER, at)) {
    NAMELESS_FILTER.copy(bytes, at)
    // The header of a chunked dataset counts its five messages, and there are now six.
    bytes[bytes.lastIndexOf(hex('0100050001000000'), at) + 2] = 6
  }
  return bytes
}
