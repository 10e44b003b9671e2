import { describe, expect, test } from 'vitest'
import { DeletionSpreader } from '../../src/counting/tallies/deletion-spread.js'
import { PILEUP_DEFAULTS } from '../../src/options/presets.js'
import { madeUpPair } from '../support/made-up-bam.js'
import { along, countRecords } from './support/count.js'

const r = 'ACGTTGCAAGCTTCGATCAG'
const depthOf = (events, length = r.length, track = 'r +') =>
  Array.from('ACGT')
    .map((base) => along(events, base, length, track))
    .reduce((sum, counts) => sum.map((n, i) => n + counts[i]))
    .join('')

describe('ambiguous deletions', () => {
  const third = 1 / 3
  test.each([
    ['G[A]AAC', [third, third, third], [0, 0, 1], [third, third, third]],
    ['G[AC]GTG', [0, 1], [0, 1], [0.5, 0.5]],
    ['G[ACT]AG', [0, 0, 0.5, 0.5], [0, 0, 0, 1], [0.25, 0.25, 0.25, 0.25]],
    ['G[AC]CTG', [0.4, 0.6, 0.4], [third, third, third], [third, third, third]],
  ])('%s', async (marked, uniform, none, informed) => {
    const letters = marked.replace(/\W/g, '')
    const length = marked.indexOf(']') - 2
    const record = { cigar: `1M${length}D${letters.length - 1 - length}M` }
    for (const [deletionSpread, shares] of Object.entries({ uniform, none, informed })) {
      const { events } = await countRecords({ r: letters }, [record], { deletionSpread })
      const expected = [0, ...shares, 0, 0, 0].slice(0, letters.length)
      expect(along(events, 'deletion', letters.length)).toEqual(
        expected.map((share) => expect.closeTo(share, 12)),
      )
    }
  })

  test('informed spreading follows the mismatches of the whole file, also those that come later', async () => {
    const records = [{ cigar: '1M1D3M' }, { sequence: 'GATAC' }, { sequence: 'GATAC' }, { sequence: 'GAATC' }]
    const { events } = await countRecords({ r: 'GAAAC' }, records)
    expect(along(events, 'deletion', 5)).toEqual(
      [0, 0, 2 / 3, 1 / 3, 0].map((share) => expect.closeTo(share, 12)),
    )
  })

  test('a deletion counts when no base near it does', async () => {
    const long = r.repeat(10)
    const record = { cigar: '70M1D1M', qualities: Array(71).fill(2).fill(40, 0, 10) }
    const options = { filterDeletions: false, deletionSpread: 'aligner' }
    const { events } = await countRecords({ r: long }, [record], options)
    expect(along(events, 'deletion', 72)).toEqual([...Array(70).fill(0), 1, 0])
  })

  test('a deletion in a long repeat looks at each base a bounded number of times', () => {
    let looks = 0
    const source = {
      length: 100_000,
      baseAt: (position) => (looks++, position & 1),
      mismatchRate: () => 0.01,
    }
    expect(new DeletionSpreader('informed').spread(source, 0, 10)).toBe(100_000)
    expect(looks).toBeLessThan(4 * 100_000)
  })
})

describe('events', () => {
  test("a run of mismatches is one event at its 3' base, and near changes collapse into it", async () => {
    const { events } = await countRecords({ r }, [{ sequence: 'AAGAAGCAAC' }], { collapse: 4 })
    expect([...events.keys()].filter((key) => /^r \+ [1349] /.test(key))).toEqual([
      'r + 1 C',
      'r + 3 T',
      'r + 4 A',
      'r + 9 C',
    ])
  })

  test('N is neither deletion nor coverage, and MAPQ 255 passes', async () => {
    const { events } = await countRecords({ r }, [{ cigar: '2S3=4N3M2H', mapq: 255 }])
    expect(depthOf(events)).toBe('11100001110000000000')
    expect(along(events, 'deletion', 20)).toEqual(Array(20).fill(0))
  })

  test('in the overlap of mates a good base beats a poor one, and two good ones that differ give no call', async () => {
    const qualities = [40, 40, 40, 40, 40, 40, 5, 40, 40, 40]
    const pair = madeUpPair(
      'p',
      { sequence: 'ACGTAGCAAT', qualities },
      { position: 3, sequence: 'GTAGGAAGCT' },
    )
    const { events, reads } = await countRecords({ r }, pair, { mates: 'merge', qualityWindow: 0 })
    expect(depthOf(events)).toBe('11111111101100000000')
    expect([events.get('r + 4 A'), events.get('r + 6 G'), events.get('r + 0 termination')]).toEqual([1, 1, 1])
    expect(events.has('r + 2 termination')).toBe(false)
    expect(reads).toEqual({ seen: 2, used: 2, dropped: {} })
  })

  test("a random primer of n costs n + 1 bases at the fragment's 3' end, on either strand", async () => {
    const records = [
      ...madeUpPair('p', { cigar: '6M' }, { position: 9, cigar: '6M' }),
      { flag: 16, position: 3, cigar: '8M' },
    ]
    const { events } = await countRecords({ r }, records, {
      mates: 'merge',
      library: 'forward',
      randomPrimerLength: 2,
    })
    expect(depthOf(events)).toBe('11111100111000000000')
    expect(depthOf(events, 20, 'r -')).toBe('00000111110000000000')
  })

  test("a tiled amplicon covers its neighbour's primer sites", async () => {
    const primers = [
      { reference: 'r', forward: [1, 2], reverse: [11, 13] },
      { reference: 'r', forward: [6, 8], reverse: [19, 20] },
    ]
    const { events } = await countRecords({ r }, [{ cigar: '13M' }, { position: 6, cigar: '15M' }], {
      primers,
    })
    expect(depthOf(events)).toBe('00111111221111111100')
  })

  test.each([
    [[1, 3], null, '00011111111110000000'],
    [null, [10, 13], '11111111100000000000'],
  ])('the primer sites %j and %j trim one end alone', async (forward, reverse, depth) => {
    const primers = [{ reference: 'r', forward, reverse }]
    const { events } = await countRecords({ r }, [{ cigar: '13M' }], { primers })
    expect(depthOf(events)).toBe(depth)
  })

  test('a pair of primers with neither site is refused', async () => {
    const primers = [{ reference: 'r', forward: null, reverse: null }]
    await expect(countRecords({ r }, [{ cigar: '13M' }], { primers })).rejects.toMatchObject({
      code: 'RANGE_INVALID',
      message: expect.stringContaining('counting.primers[0] has no site'),
    })
  })

  test('a CIGAR of over 65,535 operations is read from its tag', async () => {
    const letters = 'ACG'.repeat(40_000)
    const record = { cigar: `${'2M1D'.repeat(35_000)}5M`, tags: { XS: 'before the tag', NM: 35_000 } }
    const { events } = await countRecords({ r: letters }, [record], {
      maxLength: null,
      maxEdits: null,
      deletionSpread: 'aligner',
    })
    expect([...events.keys()].filter((key) => key.endsWith('deletion')).length).toBe(35_000)
    expect([
      events.get('r + 104999 deletion'),
      events.get('r + 105004 C'),
      events.get('r + 105005 G'),
    ]).toEqual([1, 1, undefined])
  })

  test('downsampling keeps the same number of fragments of each reference', async () => {
    const records = ['r', 'q'].flatMap((reference, many) =>
      Array.from({ length: many ? 50 : 3 }, (_, i) =>
        madeUpPair(`n${i}`, { reference, cigar: '5M' }, { cigar: '5M' }),
      ).flat(),
    )
    const { events, reads } = await countRecords({ r, q: r }, records, { mates: 'merge', downsample: 10 })
    expect([events.get('r + 0 A'), events.get('q + 0 A')]).toEqual([3, 10])
    expect(reads).toEqual({ seen: 106, used: 26, dropped: { downsample: 80 } })
  })

  test('records that cannot be counted are accounted for', async () => {
    const records = [
      { cigar: '5M' },
      { cigar: '5M', sequence: '*' },
      { position: 18, cigar: '5M' },
      { cigar: '*', sequence: 'ACGT' },
    ]
    const { reads } = await countRecords({ r }, records)
    expect(reads).toEqual({ seen: 4, used: 1, dropped: { noSequence: 1, pastReferenceEnd: 1, unmapped: 1 } })
  })

  test.each([{}, { mateBytes: 1024 }])(
    'thousands of unpaired records of one name are refused, not mispaired: %o',
    async (scan) => {
      const records = Array.from({ length: 3000 }, () => ({
        name: 'same',
        flag: 99,
        cigar: '10M',
        matePosition: 5,
      }))
      await expect(countRecords({ r }, records, { mates: 'merge' }, scan)).rejects.toMatchObject({
        code: 'DUPLICATE_NAME',
      })
    },
  )
})

describe('regions and large references', () => {
  const letters = 'ACGTTGCA'.repeat(1_100_000)
  const records = [
    ...madeUpPair('p', { position: 8_000_001, cigar: '100M' }, { position: 8_000_201, cigar: '100M' }),
    { position: 5_001, cigar: '20M500000N30M' },
  ]

  test('only the places with reads are laid out', async () => {
    const { tracks, pileup } = await countRecords({ r: letters }, records, { mates: 'merge' })
    expect(tracks.letters.length).toBeLessThan(1000)
    expect([...pileup.keys()].filter((key) => key.endsWith('depth')).length).toBe(250)
    expect([pileup.get('r + 505020 T'), pileup.get('r + 7999999 stops')]).toEqual([1, 1])
  })

  test('inside a region the counts are those of the whole run', async () => {
    const options = { mates: 'merge', randomPrimerLength: 9 }
    const whole = await countRecords({ r: letters }, records, options)
    const regions = [{ reference: 'r', start: 7_999_991, end: 8_000_120 }]
    const part = await countRecords({ r: letters }, records, { ...options, regions })
    const isInside = ([key]) => Math.abs(Number(key.split(' ')[2]) - 8_000_054.5) < 65
    expect([...part.events]).toEqual([...whole.events].filter(isInside))
    expect([...part.pileup]).toEqual([...whole.pileup].filter(isInside))
    expect(part.events.size).toBe(101)
    expect(part.reads).toEqual({ seen: 3, used: 2, dropped: { regions: 1 } })
  })

  test.each([4000, letters.length])(
    'a read of - that only passes over a region counts, in %i bases',
    async (length) => {
      const options = { library: 'forward', regions: [{ reference: 'r', start: 201, end: 210 }] }
      const read = { flag: 16, position: 1, cigar: '400M' }
      const { events, pileup } = await countRecords({ r: letters.slice(0, length) }, [read], options)
      const positions = Array.from({ length: 10 }, (_, i) => 200 + i)
      expect(positions.map((position) => pileup.get(`r - ${position} depth`))).toEqual(Array(10).fill(1))
      expect([...events.values()]).toEqual(Array(10).fill(1))
    },
  )
})

test('pileup: where mates overlap the higher quality speaks, and only the sense read gives a stop', async () => {
  const pair = madeUpPair(
    'p',
    { position: 3, sequence: 'GTAGCA', qualities: 20 },
    { position: 5, sequence: 'TGGAAG', qualities: 30 },
  )
  const { pileup } = await countRecords({ r }, pair, PILEUP_DEFAULTS)
  expect(along(pileup, 'depth', 11).join('')).toBe('00111111110')
  expect(along(pileup, 'mutations', 11).join('')).toBe('00000010000')
  expect([...pileup.keys()].filter((key) => key.endsWith('stops'))).toEqual(['r + 1 stops'])
})
