import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { beforeAll, describe, expect, test } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { countFiles } from '../../counting/support/count.js'
import { madeUpBam, madeUpFasta, madeUpPair } from '../../support/made-up-bam.js'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { run } from '../../support/run.js'
import { scratchDir } from '../../support/scratch.js'

const samtools = (...args) =>
  execFileSync('samtools', args, { encoding: 'utf8', maxBuffer: 2 ** 30, stdio: 'pipe' })

describeWithData('on real single-end reads', () => {
  test('depth and base counts equal those of samtools mpileup', async () => {
    const bam = referenceData('rool', 'treated.bam')
    const expected = samtools(
      'mpileup',
      '-A',
      '-B',
      '-Q0',
      '-d0',
      '--no-output-ins',
      '--no-output-ins',
      '--no-output-del',
      '--no-output-del',
      '--no-output-ends',
      bam,
    )
      .trim()
      .split('\n')
      .map((line) => {
        const [, position, , depth, bases] = line.toUpperCase().split('\t')
        return [position, depth, ...Array.from('ACGT*', (base) => bases.split(base).length - 1)].join()
      })
    const request = { reference: referenceData('rool', 'reference.fa'), alignments: [bam], tally: 'pileup' }
    const rows = (await run('count', { ...request, counting: { library: 'unstranded' } })).rows('treated.csv')
    const ours = rows.filter((row) => row.Depth !== '0')
    expect(
      ours.map((row) =>
        [row.Position, row.Depth, row.BaseA, row.BaseC, row.BaseG, row.BaseT, row.DeletionCount].join(),
      ),
    ).toEqual(expected)
    expect(expected.length).toBeGreaterThan(500)
  })
})

describe('an index', () => {
  const random = new Random(5)
  const letters = () => Array.from({ length: 400_000 }, () => 'ACGT'[random.below(4)]).join('')
  const references = { one: letters(), two: letters() }
  const fasta = madeUpFasta(references)
  const records = Array.from({ length: 10_000 }, (_, i) => {
    const position = 1 + random.below(390_000)
    const first = { reference: i & 1 ? 'one' : 'two', position, cigar: i % 50 ? '40M1D40M' : '40M5000N40M' }
    return madeUpPair(`p${i}`, first, { position: position + random.below(400), cigar: '80M' })
  }).flat()
  const regions = [
    { reference: 'one', start: 16_000, end: 17_000 },
    { reference: 'one', start: 20_000, end: 70_000 },
    { reference: 'two', start: 385_000 },
  ]
  const options = { mates: 'merge', randomPrimerLength: 6, regions }

  function sorted(some) {
    const path = join(scratchDir(), 'sorted.bam')
    samtools('sort', '-o', path, madeUpBam(references, some).path)
    samtools('index', path)
    samtools('index', '-c', path)
    return { path }
  }
  let bam
  beforeAll(() => void (bam = sorted(records)))

  test.each(['bai', 'csi'])('of kind %s gives the same counts from a part of the file', async (kind) => {
    const whole = await countFiles(fasta, bam, options)
    const indexed = await countFiles(fasta, bam, options, { index: `${bam.path}.${kind}` })
    expect([...indexed.events].join()).toBe([...whole.events].join())
    expect([...indexed.pileup].join()).toBe([...whole.pileup].join())
    expect(indexed.reads.used).toBe(whole.reads.used)
    expect(indexed.reads.used).toBeGreaterThan(1000)
    expect(indexed.reads.seen).toBeLessThan(whole.reads.seen / 2)
  })

  test('gives probnorm the same stops from a part of the file', async () => {
    const count = (sample) =>
      run('probnorm', {
        treated: [sample],
        untreated: [sample],
        regions,
        exportCounts: 'all',
        figures: false,
      })
    const whole = await count(bam.path)
    const indexed = await count({ file: bam.path, index: `${bam.path}.bai` })
    expect(indexed.text('counts.tsv')).toBe(whole.text('counts.tsv'))
    const { seen, used } = indexed.summary.samples[0].reads
    const inRegions = samtools(
      'view',
      '-c',
      '-M',
      '-F16',
      bam.path,
      'one:16000-17000',
      'one:20000-70000',
      'two:385000',
    )
    expect(used).toBe(Number(inRegions))
    expect(used).toBeGreaterThan(500)
    expect(seen).toBeLessThan(records.length / 2)
  })

  test.each([
    ['fewer records', () => records.slice(0, -200)],
    ['only the first reference', () => records.filter(({ reference }) => reference === 'one')],
  ])('made from %s is refused', async (_, some) => {
    const index = `${sorted(some()).path}.bai`
    await expect(countFiles(fasta, bam, options, { index })).rejects.toMatchObject({ code: 'INDEX_INVALID' })
  })
})
