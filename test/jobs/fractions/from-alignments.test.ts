import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta, madeUpPair } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const COMPLEMENTS = { A: 'T', C: 'G', G: 'C', T: 'A', N: 'N' }

function fractionsOf(references, records, request = {}) {
  const alignments = [madeUpBam(references, records, { name: 's.bam' }).path]
  return run('fractions', { reference: madeUpFasta(references).path, alignments, figures: false, ...request })
}

/** The cB table's lines, without the sample. */
async function cBOf(...args) {
  return (await fractionsOf(...args))
    .text('cB.csv')
    .trim()
    .split('\n')
    .map((line) => line.replace(/^\w+,/, ''))
}

describe('one read', () => {
  const references = { r: 'TTATGTCATTAA' }
  const converted = { sequence: 'CTATGCCGTCAA' }

  test.each([
    ['counts reference T, and those read as C', [converted], {}, 'r,3,6,1'],
    [
      'on the minus strand counts A>G',
      [{ ...converted, flag: 16 }],
      { counting: { library: 'forward' } },
      'r,1,4,1',
    ],
    ['of a reverse library does too', [converted], { counting: { library: 'reverse' } }, 'r,1,4,1'],
    ['loses a poor base from both counts', [{ ...converted, qualities: '##IIIIIIIIII' }], {}, 'r,2,4,1'],
    [
      'loses a masked base from both',
      [converted],
      { mask: [{ reference: 'r', start: 4, end: 6 }] },
      'r,2,4,1',
    ],
    ['loses its ends from both', [converted], { trimEnds: 3 }, 'r,1,3,1'],
    [
      'is kept with indels, clips, an intron and an N',
      [{ cigar: '2S1M1D2M1I1M3N2M', sequence: 'CCCATCGNC' }],
      {},
      'r,2,3,1',
    ],
    [
      'counts an overlap once, by the better base',
      madeUpPair(
        'p',
        { sequence: 'TTACGC', qualities: 'IIII55' },
        { position: 4, sequence: 'TGTCATC', qualities: 30 },
      ),
      {},
      'r,2,6,1',
    ],
    [
      'is left out if secondary, supplementary or unmapped',
      [0, 0x100, 0x800, 4, 0x400].map((flag) => ({ ...converted, flag })),
      {},
      'r,3,6,2',
    ],
  ])('%s', async (_, records, request, line) => {
    expect(await cBOf(references, records, request)).toEqual(['feature,TC,nT,n', line])
  })

  test.each([
    ['snps.csv', 'reference,position\nr,1\nr,2\nother,5\n'],
    ['snps.bed', 'r\t0\t1\nr\t1\t2\n'],
    [
      'snps.vcf',
      '##fileformat=VCFv4.2\n##contig=<ID=r,length=12>\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\nr\t1\t.\tT\tC\t50\tPASS\tDP=9;AF=1\nr\t2\t.\tT\tC,G\t50\tPASS\tDP=9\n',
    ],
  ])('loses the positions in %s', async (name, text) => {
    expect((await cBOf(references, [converted], { snps: scratchFile(name, text).path }))[1]).toBe('r,2,4,1')
  })

  test.each([
    ['REQUEST_INVALID', { reference: undefined }],
    ['RANGE_INVALID', { mask: [{ reference: 'r', end: 13 }] }],
    ['SITE_INVALID', { snps: scratchFile('s.csv', 'reference,position\nchrr,1\n').path }],
    ['SITE_INVALID', { snps: scratchFile('s.csv', 'reference,position\nr,13\n').path }],
    [
      'REFERENCE_NAMES_MISMATCH',
      { annotation: scratchFile('a.gtf', 'x\t.\texon\t1\t9\t.\t+\t.\ttranscript_id "t";\n').path },
    ],
    ['SAMPLE_MISSING', { labelTime: { other: 1 } }],
    ['OPTION_CONFLICT', { features: ['XF'] }],
    ['NO_USABLE_READS', { counting: { minMapq: 61 } }],
  ])('%s for %j', async (code, request) => {
    await expect(fractionsOf(references, [converted], request)).rejects.toMatchObject({ code })
  })

  test.each([
    ['SAMPLE_MISSING', { unlabeledRate: { other: 0.002 } }],
    ['SAMPLE_MISSING', { rates: scratchFile('r.csv', 'sample,pold,pnew\nother,0.002,0.05\n').path }],
    ['TABLE_INVALID', { rates: scratchFile('r.csv', 'sample,pold,pnew\ns,0.05,0.002\n').path }],
  ])('%s for %j comes before the counting, which would find no read', async (code, request) => {
    const failing = fractionsOf(references, [converted], { ...request, counting: { minMapq: 61 } })
    await expect(failing).rejects.toMatchObject({ code })
  })
})

test('the tally equals a plain walk over the bases, for any reads in any order', async () => {
  const letters = 'TGCATTGGNATCGTTAGCAGTTGACCTGATGCTAGGTTCAGTACG'
  const types = ['GA', 'TC', 'TG']
  const base = fc.record({
    operation: fc.constantFrom(...'MMMMMMIDN'.split('')),
    letter: fc.constantFrom(...'ACGTN'.split('')),
    quality: fc.constantFrom(5, 30),
  })
  const read = fc.record({
    position: fc.integer({ min: 1, max: 20 }),
    flag: fc.constantFrom(0, 16),
    steps: fc.array(base, { minLength: 3, maxLength: 22, size: 'max' }),
  })
  const property = fc.asyncProperty(
    fc.array(read, { minLength: 40, maxLength: 40 }),
    fc.nat(2),
    async (reads, trimEnds) => {
      const expected = new Map()
      const records = reads.map(({ position, flag, steps }) => {
        steps = steps.map((step, i) =>
          i === 0 || i === steps.length - 1 ? { ...step, operation: 'M' } : step,
        )
        const last = position + steps.filter(({ operation }) => operation !== 'I').length - 1
        const sense = (letter) => (flag ? COMPLEMENTS[letter] : letter)
        const seen = []
        let at = position
        for (const { operation, letter, quality } of steps) {
          const isCounted = operation === 'M' && quality >= 20 && letter !== 'N' && (at < 18 || at > 21)
          if (isCounted && at >= position + trimEnds && at <= last - trimEnds)
            seen.push(sense(letters[at - 1]) + sense(letter))
          if (operation !== 'I') at++
        }
        const key = [...types, 'G', 'T']
          .map((start) => seen.filter((pair) => pair.startsWith(start)).length)
          .join()
        expected.set(key, (expected.get(key) ?? 0) + 1)
        const stored = steps.filter(({ operation }) => 'MI'.includes(operation))
        const cigar = steps.map(({ operation }) => `1${operation}`).join('')
        return {
          position,
          flag,
          cigar,
          sequence: stored.map(({ letter }) => letter).join(''),
          qualities: stored.map(({ quality }) => quality),
        }
      })
      const request = {
        populations: types,
        trimEnds,
        mask: [{ reference: 'r', start: 18, end: 21 }],
        counting: { library: 'forward' },
      }
      const [header, ...lines] = await cBOf({ r: letters }, records, request)
      expect(header).toBe('feature,GA,TC,TG,nG,nT,n')
      expect(lines.toSorted()).toEqual([...expected].map(([key, n]) => `r,${key},${n}`).sort())
      expect((await cBOf({ r: letters }, records.toReversed(), request)).slice(1)).toEqual(lines)
    },
  )
  await fc.assert(property, { seed: 1, numRuns: 10 })
})

describe('on a genome', () => {
  const random = new Random(1)
  const genome = { chr: Array.from({ length: 40_000 }, () => 'ACGT'[random.below(4)]).join('') }
  const exons = [
    ['plus', 'p1', 1, 500, '+'],
    ['plus', 'p1', 20_001, 20_500, '+'],
    ['plus', 'p2', 401, 700, '+'],
    ['inner', 'i1', 17_001, 17_500, '+'],
    ['minus', 'm1', 20_401, 21_500, '-'],
  ]
  const line = (type, start, end, strand, attributes) =>
    `chr\t.\t${type}\t${start}\t${end}\t.\t${strand}\t.\t${attributes}\n`
  const gtf = exons.map(([gene, id, ...place]) =>
    line('exon', ...place, `gene_id "${gene}"; transcript_id "${id}";`),
  )
  const gff = exons.map(
    ([gene, id, ...place]) =>
      line('mRNA', ...place, `ID=${id};Parent=${gene}`) + line('exon', ...place, `Parent=${id}`),
  )
  const annotation = scratchFile('genes.gtf', gtf.join('')).path

  test.each([
    ['genes.gtf', gtf.join('')],
    ['genes.gff3', `##gff-version 3\n${gff.join('')}`],
  ])('reads get the genes of %s that they touch, and those whose exons hold them', async (name, text) => {
    const records = [
      { position: 451, cigar: '50M19500N50M' },
      { position: 451, cigar: '100M' },
      { position: 651, cigar: '100M' },
      { position: 17_101, cigar: '100M' },
      { position: 20_401, cigar: '100M', flag: 16 },
      { position: 30_001, cigar: '100M' },
    ]
    const { rows } = await fractionsOf(genome, records, {
      annotation: scratchFile(name, text).path,
      counting: { library: 'forward' },
    })
    expect(
      rows('cB.csv')
        .flatMap(({ GF, XF, n }) => Array(Number(n)).fill(`${GF} ${XF}`))
        .sort((a, b) => a.localeCompare(b)),
    ).toEqual([
      '__no_feature __no_feature',
      'inner+plus inner',
      'minus minus',
      'plus __no_feature',
      'plus plus',
      'plus plus',
    ])
  })

  /** Reads of a forward library, of which a share is labelled. */
  function labeledReads(first, strand, share) {
    const [from, to] = strand === '+' ? 'TC' : 'AG'
    return Array.from({ length: 1500 }, (_, i) => {
      const position = first + random.below(300)
      const rate = i < 1500 * share ? 0.08 : 0.002
      const sequence = genome.chr
        .slice(position - 1, position + 149)
        .replaceAll(from, () => (random.chance(rate) ? to : from))
      return { position, sequence, flag: strand === '+' ? 0 : 16 }
    })
  }
  const records = [
    ...labeledReads(1, '+', 0.2),
    ...labeledReads(20_601, '-', 0.7),
    { position: 30_001, cigar: '100M' },
  ]

  test.each([
    ['forward', {}],
    ['unstranded', { unknownStrand: 1 }],
  ])('planted fractions come back on both strands (%s library)', async (library, dropped) => {
    const request = { annotation, counting: { library }, features: ['XF'], labelTime: 2, figures: true }
    const { rows, summary } = await fractionsOf(genome, records, request)
    const [minus, plus] = rows('fractions.csv')
    expect(Math.abs(minus.fraction_highTC - 0.7)).toBeLessThan(0.025)
    expect(Math.abs(plus.fraction_highTC - 0.2)).toBeLessThan(0.025)
    expect([summary.samples[0].reads.dropped, summary.warnings]).toEqual([dropped, []])
    const rates = Object.fromEntries(rows('substitutions.csv').map(({ type, rate }) => [type, Number(rate)]))
    expect([rates.TC, rates.AG]).toEqual([expect.closeTo(0.45 * 0.08 + 0.55 * 0.002, 2), 0])
  })

  test.each([{ counting: { library: 'reverse' } }, {}])(
    'a wrong strand is called out (%j)',
    async (request) => {
      const { summary } = await fractionsOf(genome, records, request)
      expect(summary.warnings.map(({ code }) => code)).toContain('WRONG_STRAND')
    },
  )

  test('regions keep only the fragments that touch them', async () => {
    const { rows } = await fractionsOf(genome, records, {
      counting: {
        regions: [
          { reference: 'chr', start: 29_000 },
          { reference: 'chr', start: 900, end: 950 },
        ],
      },
    })
    expect(rows('fractions.csv').map(({ n }) => n)).toEqual(['1'])
  })
})
