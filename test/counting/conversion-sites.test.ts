import { expect, test } from 'vitest'
import { BASE_LETTERS } from '../../src/core/bases.js'
import { IntervalList } from '../../src/counting/interval-list.js'
import { ReferenceBases } from '../../src/counting/reference-bases.js'
import { ConversionSites } from '../../src/counting/tallies/conversion-sites.js'

test('depth is exact on both sides of a boundary between pieces, whether they are listed or counted', () => {
  const read = (_, start, end) => Buffer.alloc(end - start, 'T')
  const fasta = new ReferenceBases({ names: ['r'], lengths: [65_556], read } as any)
  const sites = new ConversionSites(fasta, [BASE_LETTERS.indexOf('T')])
  const span = new IntervalList()
  for (let i = 0; i < 40; i++) {
    span.clear()
    span.push(65_530, i < 30 ? 65_540 : 65_536)
    sites.addDepth(0, false, span)
    if (i < 20) for (const position of [65_535, 65_536]) sites.addConversion(0, false, position, 0)
  }
  expect(sites.finish().map(({ position, conversions, depth }) => [position, conversions, depth])).toEqual([
    [65_535, 20, 40],
    [65_536, 20, 30],
  ])
})
