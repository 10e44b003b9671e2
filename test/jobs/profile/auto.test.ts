// The preset auto, and the checks that hold other presets against the reads. The truth is what was simulated.
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { simulateExperiment } from '../../support/experiment.js'
import { run } from '../../support/run.js'
import { scratchDir, scratchFile } from '../../support/scratch.js'

const simulated = new Map()
async function filesOf(design) {
  const key = JSON.stringify(design)
  if (!simulated.has(key))
    simulated.set(key, await simulateExperiment(scratchDir(), { length: 160, reads: 4000, ...design }))
  const { reference, treated, untreated } = simulated.get(key)
  return { reference, treated: [treated], untreated: [untreated], figures: false }
}
const profile = async (design, options = {}) => run('profile', { ...(await filesOf(design)), ...options })
const alarms = ({ summary }) =>
  summary.checks
    .filter(({ verdict, message }) => verdict !== 'pass' && !message.includes('cannot be judged'))
    .map(({ name, option }) => `${name} ${option}`)

const DMS_AMPLICON = {
  probe: 'dms',
  fragments: 'amplicon',
  readLength: 160,
  forwardPrimerLength: 22,
  reversePrimerLength: 20,
  unpairedRate: 0.05,
}
const RANDOM = { readLength: 100, randomPrimerLength: 9 }
const STOPS = { signal: 'stop', readLength: 100, reads: 8000 }
const MINUS = { probe: 'dms', strand: '-', library: 'forward', readLength: 100 }

test.each([
  [DMS_AMPLICON, {}, ['probe preset', 'primers counting.primers'], { preset: 'dms-map' }],
  [RANDOM, {}, ['randomPrimer counting.randomPrimerLength'], { preset: 'shape-map' }],
  [STOPS, {}, ['signal preset'], { preset: 'rt-stop', counting: { library: 'forward' } }],
  [
    MINUS,
    { preset: 'dms-map' },
    ['strand counting.library'],
    { counting: { library: 'forward', strand: 'both' } },
  ],
])('%j under %j names what to set, and passes under auto', async (design, options, named, chosen) => {
  expect(alarms(await profile(design, options))).toEqual(named)
  const auto = await profile(design, { preset: 'auto' })
  expect([alarms(auto), auto.summary.verdict]).toEqual([[], 'pass'])
  expect(auto.summary.options).toMatchObject(chosen)
  const again = await profile(design, auto.summary.options)
  expect(again.text('reactivity.csv')).toBe(auto.text('reactivity.csv'))
})

test('auto gives no value in a primer site, and the report says what it chose', async () => {
  const job = await profile(DMS_AMPLICON, { preset: 'auto', figures: true })
  const scored = job
    .rows('reactivity.csv')
    .filter(({ reactivity }) => reactivity !== '')
    .map(({ position }) => Number(position))
  expect(Math.min(...scored)).toBeGreaterThan(22 - 3)
  expect(Math.max(...scored)).toBeLessThanOrEqual(140 + 3)
  expect(scored.length).toBeGreaterThan(40)
  for (const { reason } of job.summary.auto) expect(job.text('report.html')).toContain(reason)
  expect(job.text('report.html')).toMatch(/\d+ of \d+ checks passed/)
})

test('an option that is given wins over auto, and is still checked', async () => {
  const job = await profile(RANDOM, { preset: 'auto', counting: { randomPrimerLength: 0 } })
  expect(job.summary.options.counting.randomPrimerLength).toBe(0)
  expect(job.summary.auto.map(({ option }) => option)).not.toContain('counting.randomPrimerLength')
  expect(alarms(job)).toEqual(['randomPrimer counting.randomPrimerLength'])
})

test('auto is refused for counts, and says so when its choice does not suit another option', async () => {
  const files = await filesOf(STOPS)
  const counts = await run('count', { reference: files.reference, alignments: files.treated, preset: 'auto' })
  expect(counts.summary.options).toMatchObject({ preset: 'rt-stop', tally: 'pileup' })
  const earlier = { ...files, treated: [counts.path('counts.h5')], untreated: [] }
  await expect(run('profile', { ...earlier, preset: 'auto' })).rejects.toThrow('already counted')
  expect(alarms(await run('profile', { ...earlier, preset: 'rt-stop' }))).toContain('diagnosis undefined')
  await expect(profile(STOPS, { preset: 'auto', pairwise: {} })).rejects.toThrow(
    /on stops alone.*The preset was auto/,
  )
})

test('lower case away from the ends is repeat masking, which auto scores', async () => {
  const files = await filesOf(RANDOM)
  const [title, ...lines] = readFileSync(files.reference, 'utf8').split('\n')
  const bases = lines.join('')
  const reference = scratchFile(
    'masked.fa',
    `${title}\n${bases.slice(0, 70)}${bases.slice(70, 90).toLowerCase()}${bases.slice(90)}\n`,
  ).path
  const valueAt80 = (job) => job.rows('reactivity.csv').find(({ position }) => position === '80').reactivity
  const named = await run('profile', { ...files, reference, counting: { randomPrimerLength: 9 } })
  expect([alarms(named), valueAt80(named)]).toEqual([['lowerCase reactivity.maskLowercase'], ''])
  expect(valueAt80(await run('profile', { ...files, reference, preset: 'auto' }))).not.toBe('')
})

test('a wrong FASTA is named, and is the only cause given', async () => {
  const files = await filesOf(RANDOM)
  const reference = scratchFile('other.fa', `>rna\n${'GATTACAC'.repeat(20)}\n`).path
  const job = await run('profile', { ...files, reference, preset: 'auto' })
  expect(new Set(alarms(job))).toEqual(new Set(['reference undefined']))
  expect(job.summary.warnings.map(({ message }) => message).join()).toContain(
    '"treated.bam" against "other.fa"',
  )
})

test('unstranded DMS reads of an RNA on the minus strand, whose A and C would be missed, fail', async () => {
  const job = await profile({ ...MINUS, library: 'unstranded' }, { preset: 'auto' })
  expect([job.summary.verdict, alarms(job)]).toEqual(['fail', ['strand undefined']])
})

test('single antisense reads, from which no stop is counted, fail by that cause', async () => {
  const design = { ...STOPS, library: 'reverse', fragments: 'amplicon', readLength: 160 }
  const job = await profile(design, { preset: 'auto' })
  expect([job.summary.verdict, alarms(job)]).toEqual(['fail', ['strand undefined']])
})
