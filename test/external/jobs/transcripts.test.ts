import { execFileSync } from 'node:child_process'
import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, test } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchDir, scratchFile } from '../../support/scratch.js'
import { randomGenes, splicedReads } from '../../support/spliced-reads.js'

const random = new Random(11)
const { genome, genes } = randomGenes(random)
const transcripts = genes.flat()
const letters = Object.fromEntries(transcripts.map(({ name, letters }) => [name, letters]))
const { toGenome, toTranscripts } = splicedReads(random, genes, {
  molecules: 1500,
  isPaired: true,
  library: 'reverse',
})

const gtf = transcripts.flatMap(({ name, chromosome, strand, exons }) =>
  exons.map(
    ([start, end]) =>
      `${chromosome}\t.\texon\t${start}\t${end}\t.\t${strand}\t.\tgene_id "${name.split('.')[0]}"; transcript_id "${name}";\n`,
  ),
)
const onGenome = {
  reference: madeUpFasta(genome).path,
  annotation: scratchFile('genes.gtf', gtf.join('')).path,
}
const bam = madeUpBam(genome, toGenome).path
const options = {
  counting: { library: 'reverse', strand: '+', umi: 'RX' },
  minDepth: 10,
  signal: 'both',
  figures: false,
}
const tool = (program, ...args) =>
  execFileSync(program, args, { encoding: 'utf8', stdio: 'pipe', env: { ...process.env, LC_ALL: 'C' } })

let expected
beforeAll(async () => {
  const treated = [madeUpBam(letters, toTranscripts).path]
  expected = await run('profile', {
    reference: madeUpFasta(letters).path,
    treated,
    ...options,
    formats: ['csv', 'shape'],
  })
})

test.each(['bam', 'sam', 'cram'])(
  'a sorted %s file with UMIs gives the profiles of the same molecules on transcripts',
  async (format) => {
    const file = join(scratchDir(), `sorted.${format}`)
    tool('samtools', 'sort', '--reference', onGenome.reference, '-O', format, '-o', file, bam)
    const { text, summary } = await run('profile', {
      ...onGenome,
      treated: [file],
      ...options,
      formats: ['csv', 'shape'],
    })
    const { reads } = summary.samples[0]
    expect(reads.dropped.umiDuplicates).toBe(toTranscripts.filter(({ name }) => name.endsWith('c2')).length)
    expect(reads.seen - reads.copies).toBe(toGenome.length)
    for (const name of ['reactivity.csv', 'stop-reactivity.csv', 'references.csv', 'gene1.1.shape'])
      expect(text(name)).toBe(expected.text(name))
  },
)

test('bedtools finds the bedGraph sorted, free of overlaps, and on the bases of the profile', async () => {
  const { path, rows } = await run('profile', {
    ...onGenome,
    treated: [bam],
    ...options,
    formats: ['csv', 'bedgraph'],
  })
  for (const [strand, file] of [
    ['+', path('reactivity.plus.bedgraph')],
    ['-', path('reactivity.minus.bedgraph')],
  ]) {
    // merge refuses a file that is not sorted, and with -d -1 joins only intervals that overlap.
    const counts = tool('bedtools', 'merge', '-d', '-1', '-c', '4', '-o', 'count', '-i', file)
      .trim()
      .split('\n')
    expect(new Set(counts.map((line) => line.split('\t')[3]))).toEqual(new Set(['1']))

    const gene = transcripts.find((one) => one.strand === strand && one.exons.length > 1)
    const valued = rows('reactivity.csv').filter(
      (row) => row.reference === gene.name && row.reactivity !== '',
    )
    const sites = join(scratchDir(), 'sites.bed')
    const lineOf = ({ position, base, reactivity }) =>
      [
        gene.chromosome,
        gene.places[position - 1] - 1,
        gene.places[position - 1],
        base,
        reactivity,
        strand,
      ].join('\t')
    writeFileSync(sites, `${valued.map(lineOf).join('\n')}\n`)
    const found = tool('bedtools', 'intersect', '-wa', '-wb', '-a', sites, '-b', file).trim().split('\n')
    expect(found).toHaveLength(valued.length)
    expect(valued.filter(({ reactivity }) => Number(reactivity) > 0).length).toBeGreaterThan(20)
    for (const cells of found.map((line) => line.split('\t')))
      expect(Number(cells[9])).toBeCloseTo(Number(cells[4]), 3)
    const bases = tool('bedtools', 'getfasta', '-s', '-tab', '-fi', onGenome.reference, '-bed', sites)
      .trim()
      .split('\n')
    expect(bases.map((line) => line.at(-1))).toEqual(valued.map(({ base }) => base.replace('U', 'T')))
  }
})

test('an ensemble is of transcripts, with its tracks on the genome', async () => {
  const request = {
    counting: { library: 'reverse', strand: '+' },
    method: 'duet',
    minDepth: 10,
    figures: false,
  }
  const own = await run('ensemble', { ...onGenome, treated: [bam], ...request, formats: ['bedgraph'] })
  const treated = [madeUpBam(letters, toTranscripts).path]
  const plain = await run('ensemble', { reference: madeUpFasta(letters).path, treated, ...request })
  expect(own.rows('duet_summary.csv').length).toBeGreaterThan(0)
  expect(own.text('duet_summary.csv')).toBe(plain.text('duet_summary.csv'))
  expect(own.text('reactivity.minus.bedgraph')).toMatch(/\nchr1\t/)
})
