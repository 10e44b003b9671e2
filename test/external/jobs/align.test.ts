// FASTQ through the real programs. Each read's true place is known, and samtools reads what is written.
import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { describe, expect, test } from 'vitest'
import {
  fragments,
  interleavedText,
  mateText,
  pairPaths,
  pathOf,
  randomBases,
  record,
  RNA,
  TITLES,
} from '../../support/fastq.js'
import { run } from '../../support/run.js'
import { scratchDir } from '../../support/scratch.js'
import { startService } from '../../support/service.js'

const reference = pathOf(
  'rna.fa.gz',
  gzipSync(`>other\r\n${randomBases(300, 2)}\r\n>my|rna x\r\n${RNA.replaceAll('T', 'U')}`),
)
const READS = fragments(200)
const FOREIGN = fragments(600, { name: 'f', rna: randomBases(400, 3) })

function recordsOf(bam) {
  const lines = execFileSync('samtools', ['view', bam], { encoding: 'utf8', maxBuffer: 1e8 })
    .trimEnd()
    .split('\n')
  return lines.map((line) => {
    const [name, flag, target, position, , cigar, , , , bases] = line.split('\t')
    return { name, flag: Number(flag), target, start: Number(position) - 1, cigar, bases }
  })
}

async function align(reads, alignment = {}, fasta = reference) {
  const job = await run('align', { reference: fasta, reads, alignment, figures: false })
  const [sample] = job.summary.alignment as any[]
  return { ...job, sample, records: recordsOf(job.path(sample.artifact)) }
}

const checkOf = ({ summary }, name) => summary.checks.find((check) => check.name === name)
const singles = (letters) => [pathOf('s.fq', letters.map((bases, i) => record(`s${i}x`, bases)).join(''))]

test.each(['minimap2', 'bowtie2'])(
  '%s puts each mate where it came from, in a file that samtools sorts and indexes',
  async (aligner) => {
    const { records, sample, path } = await align(pairPaths('wt', READS, TITLES.slash).toReversed(), {
      aligner,
    })
    expect(
      records.map(({ name, flag, target, start, cigar }) => [name, flag & 0xf1, target, start, cigar]),
    ).toEqual(
      READS.flatMap(({ name, start }) => [
        [name, 0x61, 'my|rna', start, '75M'],
        [name, 0x91, 'my|rna', start + 45, '75M'],
      ]),
    )
    expect(sample).toMatchObject({
      name: 'wt',
      readType: 'short',
      reads: { seen: 400, used: 400, dropped: {} },
    })
    const { name, version } = sample.programs.at(-1)
    expect(name).toBe(aligner)
    expect(execFileSync(aligner, ['--version'], { encoding: 'utf8' })).toContain(version)
    execFileSync('samtools', [
      'sort',
      '--write-index',
      '-o',
      join(scratchDir(), 'sorted.bam'),
      path('wt.bam'),
    ])
  },
)

test('interleaved reads and lanes give the records of two plain files', async () => {
  const lanes = [READS.slice(100), READS.slice(0, 100)].flatMap((reads, i) =>
    pairPaths(`b_L00${i + 1}`, reads, TITLES.casava),
  )
  const interleaved = pathOf('c.fq.gz', gzipSync(interleavedText(READS, TITLES.slash)))
  const { records } = await align(pairPaths('a', READS))
  expect((await align(lanes)).records).toEqual(records)
  expect((await align([interleaved])).records).toEqual(records)
})

test('a sample in several shards is the same on one thread and on two', () => {
  const paths = [
    ...pairPaths('a_L001', fragments(2000)),
    ...singles(fragments(2000).map(({ mates }) => mates[0])),
  ]
  const reads = paths.map((file) => JSON.stringify({ file, name: 'all' }))
  const [one, two] = ['1', '2'].map((threads) => {
    const out = scratchDir()
    const flags = [
      '--reference',
      reference,
      '--reads',
      ...reads,
      '--threads',
      threads,
      '--figures',
      'false',
      '--out',
      out,
    ]
    execFileSync(process.execPath, ['dist/cli/main.js', 'run', 'align', ...flags], { stdio: 'pipe' })
    return join(out, 'all.bam')
  })
  expect(recordsOf(two).filter(({ cigar }) => cigar === '75M')).toHaveLength(6000)
  expect(readFileSync(two).equals(readFileSync(one))).toBe(true)
})

describe('options', () => {
  const inserts = READS.map(({ mates }) => mates[0].slice(0, 50))
  const lengthsOf = ({ records }) => [...new Set(records.map(({ bases }) => bases.length))]

  test('adapters are found, given or left, and a dimer is counted in the ledger', async () => {
    const known = singles([...inserts, ''].map((insert) => `${insert}AGATCGGAAGAGCACACGTCTGAAC`).concat(''))
    const found = await align(known)
    expect(lengthsOf(found)).toEqual([50])
    expect(found.sample.reads).toEqual({
      seen: 202,
      used: 200,
      dropped: { emptyRead: 1, tooShortAfterTrimming: 1 },
    })
    expect(lengthsOf(await align(known, { adapters: 'none' }))).toEqual([75, 25])
    const own = 'GGTTCCAATTGGCCTTAAGG'
    expect(
      lengthsOf(await align(singles(inserts.map((insert) => insert + own)), { adapters: [own] })),
    ).toEqual([50])
  })

  test('long reads are told from short ones, unless the request says', async () => {
    const reads = singles([RNA, RNA.slice(20), RNA.slice(5)])
    const [told, said] = [await align(reads), await align(reads, { reads: 'short' })]
    expect([told.sample.readType, said.sample.readType]).toEqual(['long', 'short'])
    expect(told.sample.programs.at(-1).arguments).not.toEqual(said.sample.programs.at(-1).arguments)
    expect(told.records.map(({ cigar }) => cigar)).toEqual(['400M', '380M', '395M'])
  })

  test('reads cross an intron only if they are spliced, as they are beside an annotation that has one', async () => {
    const genome = pathOf('g.fa', `>g\n${RNA.slice(0, 200)}GT${randomBases(496, 4)}AG${RNA.slice(200)}\n`)
    const reads = singles(Array.from({ length: 20 }, (_, i) => RNA.slice(120 + i, 270 + i)))
    const crossings = (records) => records.filter(({ cigar }) => /^\d+M500N\d+M$/.test(cigar)).length
    expect(crossings((await align(reads, {}, genome)).records)).toBe(0)
    expect(crossings((await align(reads, { spliced: true }, genome)).records)).toBe(20)

    const exon = (start, end) => `g\tx\texon\t${start}\t${end}\t.\t+\t.\tgene_id "G"; transcript_id "T";\n`
    const annotation = pathOf('g.gtf', exon(1, 200) + exon(701, 900))
    const request = { reference: genome, annotation, alignments: reads, alignment: { keep: true } }
    const { path, rows, summary } = await run('count', { ...request, tally: 'pileup' })
    expect(crossings(recordsOf(path('s.bam')))).toBe(20)
    const junction = rows(summary.outputs[0].table).filter(({ Position }) =>
      ['200', '201'].includes(Position),
    )
    expect(junction.map(({ ChrID, Depth }) => [ChrID, Depth])).toEqual(Array(2).fill(['T', '20']))
  })

  test('a UMI is cut from the read, and its copies count once', async () => {
    const tagged = READS.slice(0, 40).flatMap((read, i) =>
      ['a', 'b', 'c'].map((copy) => ({
        name: read.name + copy,
        mates: [`${randomBases(8, copy === 'c' ? i + 100 : i)}TT${read.mates[0]}`, read.mates[1]],
      })),
    )
    const request = {
      reference,
      alignments: pairPaths('u', tagged),
      alignment: { umi: { length: 8, skip: 2 }, keep: true },
    }
    const { summary, path } = await run('count', request)
    expect(recordsOf(path('u.bam'))[0]).toMatchObject({ name: `q0xa:${randomBases(8, 0)}`, cigar: '75M' })
    expect(summary.samples[0].reads).toEqual({ seen: 240, used: 160, dropped: { umiDuplicates: 80 } })
    expect((await run('count', { ...request, counting: { umi: null } })).summary.samples[0].reads.used).toBe(
      240,
    )
  })
})

describe('reads that do not fit', () => {
  test('a FASTA that nothing aligns to is an error with the files and a record', async () => {
    await expect(align(pairPaths('x', FOREIGN))).rejects.toMatchObject({
      code: 'TOO_FEW_ALIGNED',
      message: expect.stringMatching(/1,200 reads in "x_R1.fq", "x_R2.fq", none align to "rna.fa.gz".*"f0x"/),
    })
  })

  test.each([
    [200, 'warn'],
    [30, 'fail'],
  ])('%i fragments of the RNA among 600 others give %s', async (count, verdict) => {
    const job = await align(pairPaths('x', [...READS.slice(0, count), ...FOREIGN]))
    expect(checkOf(job, 'readsAligned')).toMatchObject({
      verdict,
      value: count / (count + 600),
      file: 'x_R1.fq',
    })
    expect(job.summary.verdict).toBe(verdict)
  })

  test('single reads that are stated to be mates fail', async () => {
    const [r1, r2] = [READS, fragments(200, { first: 90 })].map((reads, i) => [
      pathOf(`${i}.fq`, mateText(reads, 1)),
    ])
    expect(checkOf(await align([{ r1, r2 }]), 'pairsAligned')).toMatchObject({ verdict: 'fail', value: 0 })
  })

  test('a batch goes on without a cut file, and fails its verdict', async () => {
    const cut = pathOf('cut.fq', mateText(fragments(300, { name: 'c' }), 1).slice(0, -100))
    const { summary } = await run('count', { reference, alignments: [cut, ...pairPaths('whole', READS)] })
    expect(summary.samples.map(({ file }) => file)).toEqual(['whole.bam'])
    expect(summary.failedSamples).toMatchObject([
      { file: 'cut.fq', error: { code: 'FASTQ_INVALID', details: { record: 300 } } },
    ])
    expect(summary.verdict).toBe('fail')
  })
})

describe('each job type gives from FASTQ what it gives from the BAM files that it kept', async () => {
  const made = await run('simulate', { format: 'fastq', length: 150, reads: 1500, paired: true, seed: 1 })
  const fastq = (sample) => [2, 1].map((mate) => made.path(`${sample}_R${mate}.fastq.gz`))
  const conditions = (filesOf) => ({ treated: filesOf('treated'), untreated: filesOf('untreated') })

  test.each([
    ['ensemble', conditions],
    ['probnorm', conditions],
    [
      'fractions',
      (filesOf) => ({
        alignments: filesOf('treated'),
        sampleTable: pathOf('t.csv', 'sample,tl\ntreated,2\n'),
      }),
    ],
    ['detect', (filesOf) => ({ samples: ['a', 'b'].map((name) => ({ name, ...conditions(filesOf) })) })],
  ])('%s', async (type, inputsOf) => {
    const common = { reference: made.path('reference.fa'), figures: false }
    const first = await run(type, { ...common, ...inputsOf(fastq), alignment: { keep: true } })
    if (type === 'probnorm') delete common.reference
    const second = await run(type, { ...common, ...inputsOf((sample) => [first.path(`${sample}.bam`)]) })
    const tables = second.artifacts.filter((name) => /\.[ct]sv$/.test(name))
    expect(tables.length).toBeGreaterThan(0)
    for (const name of tables) expect(first.text(name), name).toBe(second.text(name))
    expect(first.summary.samples.map(({ reads }) => reads.seen)).toEqual(
      second.summary.samples.map(() => 3000),
    )
  })
})

test('the service takes FASTQ in a form, and aligns nothing again for another counting option', async () => {
  const service = await startService()
  const submit = async (minMapq) => {
    const body = new FormData()
    body.append('reference', new Blob([readFileSync(reference)]), 'rna.fa.gz')
    for (const mate of [2, 1]) body.append('treated', new Blob([mateText(READS, mate)]), `wt_R${mate}.fq`)
    body.append('treated', new Blob([gzipSync('')]), 'wt_L002_R1.fq.gz')
    body.append('alignment.adapters', 'AGATCGGAAGAGC')
    body.append('alignment.keep', 'true')
    body.append('counting.minMapq', minMapq)
    const job = await service.wait((await service.call('POST', '/v1/jobs/profile/upload', { body })).body)
    expect(job.error).toBeNull()
    return { job, summary: await service.summary(job) }
  }
  const first = await submit('1')
  const second = await submit('2')
  expect(first.summary.alignment).toMatchObject([{ cached: false }])
  expect(second.summary.alignment).toEqual([{ ...first.summary.alignment[0], cached: true }])
  expect(second.summary.checks.filter(({ name }) => name === 'readsAligned')).toHaveLength(1)
  expect(second.summary.samples).toMatchObject([
    { file: 'wt.bam', cached: false, reads: { seen: 400, used: 400 } },
  ])
  expect(recordsOf(pathOf('wt.bam', await service.artifact(second.job, 'wt.bam')))).toHaveLength(400)

  const report = (await service.artifact(second.job, 'report.html')).toString()
  for (const program of second.summary.alignment[0].programs)
    expect(report).toContain(`${program.name} ${program.version} (${program.arguments[0]}`)
})
