import { expect, test } from 'vitest'
import { emptyOutcome } from '../../src/engine/outcomes.js'
import { composeSummary } from '../../src/engine/summary.js'

const check = (name, verdict, more = {}) => ({
  name,
  verdict,
  value: 1,
  threshold: 2,
  message: `${name} was measured.`,
  likelyCause: verdict === 'pass' ? null : `The cause of ${name}.`,
  ...more,
})
const task = (checks, file?, more = {}) => ({
  ...emptyOutcome({ id: '0.0', stage: 'count', sample: file && { condition: null, file, bytes: 1 } }),
  checks,
  ...more,
})
const summaryOf = (...outcomes) => composeSummary({ type: 'any', options: {}, inputs: [] }, outcomes)
const verdictsOf = ({ checks }) => checks.map(({ name, verdict }) => `${name} ${verdict}`)

test.each([
  [[], null],
  [['pass', 'pass'], 'pass'],
  [['warn', 'pass'], 'warn'],
  [['pass', 'fail', 'warn'], 'fail'],
])('checks that are %j give the verdict %s, and a warning for each failure', (verdicts, verdict) => {
  const summary = summaryOf(...verdicts.map((one, i) => task([check(`c${i}`, one)])))
  expect(summary.verdict).toBe(verdict)
  expect(summary.warnings).toEqual(
    verdict === 'fail' ? [{ code: 'CHECK_FAILED', message: 'c1 was measured. The cause of c1.' }] : [],
  )
})

test('a failure keeps the checks that it upsets from naming causes, in its own file only', () => {
  const summary = summaryOf(
    task([check('reference', 'fail', { upsets: 'all' }), check('mates', 'fail')], 'a.bam'),
    task([check('duplicates', 'fail')], 'b.bam'),
    task([
      check('variants', 'fail', { option: 'mask', upsets: ['depth'] }),
      check('depth', 'fail'),
      check('strand', 'pass'),
    ]),
  )
  expect(verdictsOf(summary)).toEqual([
    'variants warn',
    'depth warn',
    'strand pass',
    'reference fail',
    'mates warn',
    'duplicates fail',
  ])
  const text = JSON.stringify(summary)
  expect(text.match(/The cause of \w+/g)).toEqual(
    [...Array(2)].flatMap(() => ['The cause of reference', 'The cause of duplicates']),
  )
  expect(text).not.toMatch(/upsets|"option"/)
  expect(summary.checks[1].message).toContain('while the check reference fails')
})

test('failures that upset one another in a ring all stand', () => {
  const ring = ['a', 'b', 'c'].map((name, i, names) => check(name, 'fail', { upsets: [names[(i + 1) % 3]] }))
  expect(verdictsOf(summaryOf(task(ring)))).toEqual(['a fail', 'b fail', 'c fail'])
})

test('a large batch lists few checks, but hides no failure and no file that was left out', () => {
  const files = Array.from({ length: 500 }, (_, i) =>
    task([check('reference', i === 400 ? 'fail' : 'pass')], `${i}.bam`),
  )
  expect(summaryOf(...files).checks).toMatchObject([
    { message: '499 files passed.' },
    { verdict: 'fail', file: '400.bam' },
  ])
  const unread = task([], 'cut.bam', { failure: { code: 'ALIGNMENTS_CORRUPT', message: 'It is cut.' } })
  expect(summaryOf(files[0], unread)).toMatchObject({
    verdict: 'fail',
    checks: [{ name: 'filesLeftOut', value: 1 }, { verdict: 'pass' }],
  })
})
