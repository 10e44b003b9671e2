import { spawnSync } from 'node:child_process'
import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { madeUpBam, madeUpFasta } from '../support/made-up-bam.js'
import { randomLetters } from '../support/made-up-transcripts.js'
import { run } from '../support/run.js'
import { scratchDir, scratchFile } from '../support/scratch.js'

/** An argument may be a list of words. */
function probemill(type, ...args) {
  const out = scratchDir()
  const { status, stderr } = spawnSync(
    process.execPath,
    ['dist/cli/main.js', 'run', type, '--out', out, ...args.flat()],
    {
      encoding: 'utf8',
    },
  )
  const path = join(out, 'summary.json')
  return { status, stderr, summary: existsSync(path) && JSON.parse(readFileSync(path, 'utf8')) }
}

const NAME = 'gene:11-70'
const references = { [NAME]: randomLetters(60), 'other:1-5': randomLetters(20), other: randomLetters(30) }
const reference = madeUpFasta(references).path
const reads = Array.from({ length: 60 }, () => ({ cigar: '60M' }))
const [a, b, c] = ['a.bam', 'b.bam', 'c.bam'].map((name) => madeUpBam(references, reads, { name }).path)
const request = { reference, treated: [a], normalization: { factor: 1 }, figures: false }
const earlier = await run('profile', { ...request, formats: ['hdf5', 'csv', 'counts'] })
const [h5, csv, counts] = ['reactivity.h5', 'reactivity.csv', 'counts.h5'].map(earlier.path)
const normalize = (...args) => probemill('normalize', '--figures', 'false', ...args)

describe('a flag that takes one value', () => {
  test.each([
    ['an HDF5 file', ['--profile', h5, counts], /--profile takes one value, but .*counts.h5/],
    ['a table', [`--profile=${h5}`, csv], /--profile takes one value, but .*reactivity.csv/],
    ['the same file twice more', ['--profile', h5, h5, h5], /--profile takes one value/],
    ['a word', ['--profile', h5, '--label', 'my', 'sample'], /--label takes one value, but "sample"/],
  ])('is not followed by %s', (_, args, message) => {
    const { status, stderr } = normalize('--normalization.factor', '2', ...args)
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^REQUEST_INVALID: /)])
    expect(stderr).toMatch(message)
  })

  test('may be followed by the request file', () => {
    const file = scratchFile('job', '{"normalization": {"factor": 3}}').path
    expect(normalize('--profile', h5, file).summary.options.normalization.factor).toBe(3)
  })

  test.each([
    ['profile', ['--profile', csv]],
    ['profile.file', ['--profile.file', csv]],
    ['reference', ['--reference', reference, '--reference', madeUpFasta(references).path]],
  ])('is refused a second file: %s', (field, args) => {
    const { status, stderr } = normalize('--profile', h5, '--normalization.factor', '2', ...args)
    expect([status, stderr]).toEqual([
      1,
      expect.stringContaining(`REQUEST_INVALID: --${field} is given twice`),
    ])
  })

  test.each([
    [['--reactivity.min-depth', '1', '--reactivity.minDepth', '2']],
    [['--reactivity', '{"minDepth": 1}', '--reactivity.minDepth', '2']],
    [['--reactivity', '{"minDepth": 1}', '--reactivity', '{"minDepth": 2}']],
  ])('takes the later of two options, and says so: %j', (args) => {
    const { stderr, summary } = normalize('--profile', h5, '--normalization.factor', '2', ...args)
    expect(stderr).toContain('--reactivity.minDepth is given twice, as 1 and as 2. The second is used.')
    expect(summary.options.reactivity.minDepth).toBe(2)
  })

  test('writes to the later of two folders, and says so', () => {
    const out = scratchDir()
    const { stderr, summary } = normalize('--profile', h5, '--normalization.factor', '2', '--out', out)
    expect([summary, existsSync(join(out, 'summary.json'))]).toEqual([false, true])
    expect(stderr).toContain('Warning: --out is given twice')
  })
})

test('a repeated list adds in order, a repeated group merges, and the same value may be repeated', () => {
  const { summary } = probemill(
    'profile',
    ['--reference', reference, '--reference', reference, '--figures', 'false'],
    ['--treated', c, '--treated', JSON.stringify([a]), '--treated', b],
    ['--formats', 'csv,map', '--formats', 'shape'],
    ['--reactivity', '{"minDepth": 7}', '--reactivity', '{"blank5p": 2}'],
    ['--normalization.factor.A', '0.5', '--normalization.factor', '{"T": 2}'],
  )
  expect(summary.samples.map(({ file }) => file)).toEqual(['c.bam', 'a.bam', 'b.bam'])
  expect(summary.options).toMatchObject({
    formats: ['csv', 'map', 'shape'],
    reactivity: { minDepth: 7, blank5p: 2 },
    normalization: { factor: { A: 0.5, C: null, G: null, U: 2 } },
  })
})

test('both spellings of a list add to it', () => {
  const lists = [
    '--tracks.data-types',
    'end5',
    '--tracks.dataTypes',
    'nonsense',
    '--tracks.data-types',
    'coverage',
  ]
  expect(probemill('plot', '--scores', h5, ...lists).stderr).toMatch(/"tracks.dataTypes\[1\]" must be one of/)
})

describe('a range that is the name of a reference', () => {
  const whole = [{ reference: NAME }]

  test('is that reference in every option of a profile', () => {
    const { summary } = probemill('profile', scratchFile('request.json', JSON.stringify(request)).path, [
      '--counting.regions',
      NAME,
      '--pairwise.regions',
      NAME,
      '--reactivity.mask',
      `${NAME}:1-10`,
    ])
    expect(summary.options).toMatchObject({
      counting: { regions: whole },
      pairwise: { regions: whole },
      reactivity: { mask: [{ reference: NAME, start: 1, end: 10 }] },
    })
    expect(summary.references[0].scored).toBe(50)
  })

  test.each([
    [
      'count',
      ['--reference', reference, '--alignments', a, '--counting.regions'],
      { counting: { regions: whole } },
    ],
    [
      'ensemble',
      ['--reference', reference, '--treated', a, '--figures', 'false', '--regions'],
      { regions: whole },
    ],
    [
      'normalize',
      ['--profile', csv, '--normalization.factor', '1', '--figures', 'false', '--reactivity.mask'],
      { reactivity: { mask: whole } },
    ],
    ['plot', ['--profile', h5, '--ranges'], { ranges: whole }],
    ['plot', ['--counts.file', counts, '--ranges'], { ranges: whole }],
  ])('is that reference in %s', (type, args, options) => {
    expect(probemill(type, ...args, NAME).summary.options).toMatchObject(options)
  })

  test('wins, with a warning, over a range of another reference, which JSON still gives', () => {
    const range = { reference: 'other', start: 1, end: 5 }
    const masks = ['--reactivity.mask', 'other:1-5', JSON.stringify(range), 'other:2-5']
    const { stderr, summary } = normalize('--profile', h5, '--normalization.factor', '1', ...masks)
    expect(summary.options.reactivity.mask).toEqual([
      { reference: 'other:1-5' },
      range,
      { ...range, start: 2 },
    ])
    expect(stderr).toContain('"other:1-5" was taken for the reference of that name')
  })
})
