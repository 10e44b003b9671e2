import { spawnSync } from 'node:child_process'
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs'
import { hostname } from 'node:os'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { jobTypes } from '../../src/engine/registry.js'
import { madeUpBam, madeUpFasta } from '../support/made-up-bam.js'
import { scratchDir, scratchFile } from '../support/scratch.js'

const references = { 'r:1': 'ACGTTGCAAGCTTCGATCAG' }
const reference = madeUpFasta(references).path
const bam = madeUpBam(references, [{ cigar: '20M' }]).path
const probemill = (...args) =>
  spawnSync(process.execPath, ['dist/cli/main.js', ...args], { encoding: 'utf8' })

function count(args, out = join(scratchDir(), 'new', 'folder')) {
  const { status, stderr } = probemill('run', 'count', ...args, '--out', out)
  const path = join(out, 'summary.json')
  return { status, stderr, summary: existsSync(path) && JSON.parse(readFileSync(path, 'utf8')) }
}

test('flags, in either spelling, are laid over the request file', () => {
  const request = {
    reference,
    alignments: ['absent.bam'],
    counting: { collapse: 4, minMapq: 3, maxLength: 50 },
  }
  const { status, stderr, summary } = count([
    scratchFile('request.json', `\ufeff${JSON.stringify(request)}`).path,
    '--alignments',
    bam,
    ...'--counting.min-mapq 7 --counting.maxLength null --counting.insertions --pairwise'.split(' '),
    ...'--counting {"ignoreBases":"G"} --counting.deletions false --counting.regions r:1:2-9 r:1'.split(' '),
  ])
  expect([status, stderr]).toEqual([0, ''])
  expect(summary.options.counting).toMatchObject({
    collapse: 4,
    minMapq: 7,
    maxLength: null,
    insertions: true,
    deletions: false,
    ignoreBases: 'G',
    regions: [{ reference: 'r:1', start: 2, end: 9 }, { reference: 'r:1' }],
  })
  expect(summary.options.pairwise.maxDistance).toBe(null)
})

test.each([
  [['--counting.collapse', 'two'], /^REQUEST_INVALID: "counting.collapse" must be a whole number/],
  [['--counting.colapse', '2'], /^UNKNOWN_FIELD: [^]*--counting.collapse/],
  [['--counting.minMapq', '99'], /^NO_USABLE_READS: /],
  [['--alignments', 'absent.bam'], /^FILE_NOT_FOUND: /],
])('%j prints a code and fails', (args, message) => {
  const { status, stderr, summary } = count(['--reference', reference, '--alignments', bam, ...args])
  expect(stderr).toMatch(message)
  expect([status, summary]).toEqual([1, false])
})

test('a misspelt job type gets a suggestion', () => {
  const { status, stderr } = probemill('run', 'cuont', '--out', 'x')
  expect(stderr).toMatch(/^UNKNOWN_JOB_TYPE: .*Did you mean "count"/)
  expect(status).toBe(1)
})

test('every job type has help', () => {
  const { stdout, status } = probemill('run', '--help')
  for (const type of jobTypes()) expect(stdout).toContain(`  ${type} [options]`)
  expect(status).toBe(0)
})

test('what an interrupted run left behind is cleared away', () => {
  const out = scratchDir()
  mkdirSync(join(out, `.probemill-${hostname()}@${probemill('--version').pid}-abc`))
  count(['--reference', reference, '--alignments', bam], out)
  expect(readdirSync(out).sort()).toEqual(['.artifacts-probemill.json', 'counts.h5', 'summary.json'])
})
