// Which FASTQ files are mates, lanes and samples, and what is refused before any program is needed.
import { gzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { findLocalFile } from '../../src/engine/local/files.js'
import { openFile, prepareJob, runCheck } from '../../src/engine/prepare.js'
import { loadJobType } from '../../src/engine/registry.js'
import { findSamples } from '../../src/jobs/steps/align/find-samples.js'
import type { PlanArgs } from '../../src/jobs/steps/align/plan-alignment.js'
import { fragments, interleavedText, mateText, pairPaths, pathOf, RNA, TITLES } from '../support/fastq.js'

async function submit(type, request) {
  const reference = pathOf('rna.fa', `>rna\n${RNA}\n`)
  const job = await prepareJob(
    await loadJobType(type),
    JSON.parse(JSON.stringify({ reference, ...request })),
    findLocalFile,
  )
  await runCheck(job)
  return job
}

/** Each sample as `name: a+b, c+d`, and the codes of the warnings. */
async function sorted(entries, type = 'count') {
  const job = await submit(type, type === 'count' ? { alignments: entries } : { treated: entries })
  const warnings = []
  const context = { open: (file) => openFile(job.files.get(file.$file)) }
  const found = await findSamples(context, (job.tasks[0].args as PlanArgs).lists[0], ({ code }) =>
    warnings.push(code),
  )
  const laneText = ({ files }) => files.map(({ file }) => file.name).join('+')
  return { samples: found.map(({ name, lanes }) => `${name}: ${lanes.map(laneText).join(', ')}`), warnings }
}

const [A, B, C] = ['a', 'b', 'c'].map((name, i) => fragments(30, { name, first: i + 1 }))
/** Other reads under the names of `A`, as a simulator or an archive gives them. */
const LIKE_A = fragments(30, { name: 'a', first: 5 })
const file = (name, reads, mate = 1, title?) => pathOf(name, mateText(reads, mate, title))
const indexFile = (name) =>
  file(
    name,
    A.map((read) => ({ ...read, mates: ['ACGTACGT'] })),
    1,
    TITLES.casava,
  )

test.each(['slash', 'casava', 'sra'])(
  'mates with %s names are paired against their files’ names and order',
  async (style) => {
    const entries = [file('x_R1.fq', A, 2, TITLES[style]), file('x_R2.fq', A, 1, TITLES[style])]
    expect(await sorted(entries)).toEqual({ samples: ['x: x_R2.fq+x_R1.fq'], warnings: [] })
  },
)

test('mates whose reads do not say which is first go by their files’ names, or get a warning', async () => {
  expect(await sorted([file('SRR7_2.fastq', A, 2), file('SRR7_1.fastq', A)])).toEqual({
    samples: ['SRR7: SRR7_1.fastq+SRR7_2.fastq'],
    warnings: [],
  })
  expect(await sorted([file('x.rev.fq', A, 2), file('x.fwd.fq', A)])).toEqual({
    samples: ['x: x.fwd.fq+x.rev.fq'],
    warnings: ['MATE_ORDER_ASSUMED'],
  })
})

test('a folder of Illumina’s files gives its samples, without index reads and empty lanes', async () => {
  const lane = (stem, reads) =>
    [2, 1].map((mate) => file(`${stem}_R${mate}_001.fastq`, reads, mate, TITLES.casava))
  const entries = [
    ...lane('wt_S1_L002', B),
    indexFile('wt_S1_L001_I1_001.fastq'),
    ...lane('ko_S2_L001', C),
    ...lane('wt_S1_L001', A),
    pathOf('wt_S1_L003_R1_001.fastq.gz', gzipSync('')),
    pathOf('wt_S1_L003_R2_001.fastq', ''),
  ]
  const pair = (stem) => `${stem}_R1_001.fastq+${stem}_R2_001.fastq`
  const expected = {
    samples: [`wt: ${pair('wt_S1_L001')}, ${pair('wt_S1_L002')}`, `ko: ${pair('ko_S2_L001')}`],
    warnings: ['EMPTY_LANES_LEFT_OUT', 'INDEX_READS_LEFT_OUT'],
  }
  expect(await sorted(entries)).toEqual(expected)
  expect(await sorted(entries.toReversed())).toEqual(expected)
})

test.each([
  [
    ['worm_L1', 'worm_L2'],
    ['worm_L1', 'worm_L2'],
  ],
  [
    ['sample_1', 'sample_2'],
    ['sample_1', 'sample_2'],
  ],
  [
    ['wt_R1', 'wt_R2'],
    ['wt_R1', 'wt_R2'],
  ],
  [
    ['wt_S1_L001_R1_001', 'wt_S2_L001_R1_001'],
    ['wt_S1', 'wt_S2'],
  ],
  [['wt_lane1', 'wt_lane2'], ['wt']],
  [['wt_HXXXXDSX5_L1', 'wt_HXXXXDSX5_L2'], ['wt_HXXXXDSX5']],
  [['FAX1_pass_barcode01_0a1b2c3d_0', 'FAX1_pass_barcode01_0a1b2c3d_1'], ['FAX1_pass_barcode01_0a1b2c3d']],
])('single reads in %j are the samples %j', async (stems, names) => {
  const { samples } = await sorted(stems.map((stem, i) => file(`${stem}.fq`, [A, B][i], 1, TITLES.casava)))
  expect(samples.map((sample) => sample.split(':')[0])).toEqual(names)
})

test('samples whose reads are numbered alike stay apart', async () => {
  expect((await sorted([file('x.fq', A), file('y.fq', LIKE_A)])).samples).toEqual(['x: x.fq', 'y: y.fq'])
  expect((await sorted([...pairPaths('x', A), ...pairPaths('y', LIKE_A)])).samples).toEqual([
    'x: x_R1.fq+x_R2.fq',
    'y: y_R1.fq+y_R2.fq',
  ])
})

test('a condition’s files are one sample, unless they are named as replicates or stated apart', async () => {
  const [a, b] = [pairPaths('wt_a', A), pairPaths('wt_b', B)]
  expect((await sorted([...b, ...a], 'profile')).samples).toEqual([
    'wt: wt_a_R1.fq+wt_a_R2.fq, wt_b_R1.fq+wt_b_R2.fq',
  ])
  expect((await sorted([...pairPaths('rep1', A), ...pairPaths('rep2', B)], 'profile')).samples).toHaveLength(
    2,
  )
  expect(
    (
      await sorted(
        [a, b].map(([r1, r2]) => ({ r1: [r1], r2: [r2] })),
        'profile',
      )
    ).samples,
  ).toHaveLength(2)
})

test('the request can state mates, lanes and names', async () => {
  const [a, b] = [pairPaths('a', A), pairPaths('b', B)]
  const entries = [
    { r1: [a[0], b[0]], r2: [b[1], a[1]], name: 'both' },
    ...pairPaths('c', C).map((path) => ({ file: path, name: 'third' })),
    { r1: [pathOf('i.fq', interleavedText(LIKE_A))] },
  ]
  expect((await sorted(entries)).samples).toEqual([
    'both: a_R1.fq+a_R2.fq, b_R1.fq+b_R2.fq',
    'third: c_R1.fq+c_R2.fq',
    'i: i.fq',
  ])
})

test('a lane that lacks read 2 among paired ones gets a warning', async () => {
  expect((await sorted([...pairPaths('a', A), file('b_R1.fq', B)], 'profile')).warnings).toEqual([
    'MATE_FILE_MISSING',
  ])
})

test.each([
  ['one file twice', () => Array(2).fill(file('a.fq', A)), 'SAME_READS_TWICE', /"a.fq" and "a.fq".*record 1/],
  [
    'a compressed copy as read 2',
    () => [{ r1: [file('a.fq', A)], r2: [pathOf('b.gz', gzipSync(mateText(A, 1)))] }],
    'SAME_READS_TWICE',
    /"a.fq" and "b.gz"/,
  ],
  [
    'mates of two samples',
    () => [file('a_R1.fq', A), file('b_R2.fq', B, 2)],
    'MATES_OUT_OF_STEP',
    /record 1 is "a0x".*"b0x"/,
  ],
  [
    'a lost first mate',
    () => [file('x.fq', A), file('y.fq', A.slice(1), 2)],
    'MATES_OUT_OF_STEP',
    /record 1 is "a0x".*"a1x"/,
  ],
  [
    'stated mates that are none',
    () => [{ r1: [file('x.fq', A)], r2: [file('y.fq', B, 2)] }],
    'MATES_OUT_OF_STEP',
    /"x.fq" and "y.fq"/,
  ],
  [
    'an empty read 2',
    () => [file('a_R1.fq', A), pathOf('a_R2.fq', '')],
    'MATES_UNEQUAL',
    /"a_R2.fq" is empty/,
  ],
  [
    'a lane without read 1',
    () => [...pairPaths('a', A), file('b_R2.fq', B, 2)],
    'MATES_UNEQUAL',
    /"b_R2.fq" holds read 2/,
  ],
  [
    'more of r1 than of r2',
    () => [{ r1: [file('a.fq', A), file('b.fq', B)], r2: [file('c.fq', A, 2)] }],
    'MATES_UNEQUAL',
    /2 files in r1 but 1/,
  ],
  [
    'three files with the same names',
    () => [file('x.fq', A), file('y.fq', A, 2), file('z.fq', LIKE_A)],
    'MATES_AMBIGUOUS',
    /"r1"/,
  ],
  ['index reads alone', () => [indexFile('a_I1.fq')], 'WRONG_FILE_FORMAT', /only index reads/],
  [
    'index reads as r2',
    () => [{ r1: [file('a_R1.fq', A)], r2: [indexFile('a_I1.fq')] }],
    'WRONG_FILE_FORMAT',
    /"a_I1.fq"/,
  ],
  ['only empty lanes', () => [pathOf('a.fq.gz', gzipSync(''))], 'FILE_EMPTY', /"a.fq.gz"/],
  ['two samples of one name', () => [file('a.fq', A), file('a.fq', B)], 'DUPLICATE_NAME', /"a"/],
])('%s: refused at submission', async (_, entries, code, message) => {
  await expect(sorted(entries())).rejects.toMatchObject({ code, message: expect.stringMatching(message) })
})

test('options that cannot apply are refused at submission', async () => {
  const treated = pairPaths('a', A)
  const sam = pathOf('a.sam', '@SQ\tSN:rna\tLN:400\n')
  const refusals: [string, object, string][] = [
    ['profile', { treated: [sam], alignment: { aligner: 'bowtie2' } }, 'no effect unless a file is FASTQ'],
    ['profile', { treated, alignment: { aligner: 'bowtie2', spliced: true } }, 'cannot align across introns'],
    ['profile', { treated, counting: { secondary: true } }, 'only the primary alignments'],
    ['profile', { treated, counting: { regions: [{ reference: 'other' }] } }, '"other"'],
    ['profile', { treated, alignment: { adapters: ['--help'] } }, 'An adapter is 6 to 100 bases'],
    ['align', { reads: treated, alignment: { keep: false } }, 'Leave out alignment.keep'],
    ['probnorm', { reference: undefined, treated, untreated: [sam] }, 'Give the FASTA to align it to'],
  ]
  for (const [type, request, message] of refusals)
    await expect(submit(type, request)).rejects.toThrow(message)
  const { tasks } = await submit('profile', { treated: [sam], alignment: { aligner: 'auto' } })
  expect(tasks.map(({ stage }) => stage)).not.toContain('align')
})
