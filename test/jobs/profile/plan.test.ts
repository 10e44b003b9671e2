import { describe, expect, it } from 'vitest'
import { findLocalFile } from '../../../src/engine/local/files.js'
import { prepareJob, runCheck, runCheckInDepth } from '../../../src/engine/prepare.js'
import { computeReactivity, findCorrelatedPairs, normalizeReactivity } from '../../../src/index.js'
import definition from '../../../src/jobs/profile/definition.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchDir, scratchFile } from '../../support/scratch.js'

const rna = 'GGCATCGATTACGGCTAAGCTTGCAGTCCA'
const reference = madeUpFasta({ rna }).path
const reads = Array.from({ length: 60 }, (_, i) => ({ name: `read${i}`, position: 1, cigar: '30M' }))
const treated = [madeUpBam({ rna }, reads).path]
const noReads = [madeUpBam({ rna }, []).path]

const record = (sequence) => `>rna\n${sequence}\n${'((((....))))'.padEnd(30, '.')}\n`
const fitting = scratchFile('fitting.db', record(rna)).path
const misfit = scratchFile('misfit.db', record('A'.repeat(30))).path

it('lets pairwise and evaluate run side by side', async () => {
  const request = { reference, treated, structures: [fitting], pairwise: {} }
  const { tasks } = await prepareJob(definition, request, findLocalFile)
  const kindOf = (id) => tasks.find((task) => task.id === id).kind
  expect(tasks.map(({ kind, needs }) => [kind, needs.map(kindOf).sort()])).toEqual([
    ['count', []],
    ['sample-reads', []],
    ['diagnose', ['sample-reads']],
    ['normalize', ['count', 'diagnose']],
    ['pairwise', ['count', 'normalize']],
    ['evaluate', ['normalize']],
    ['report', ['count', 'diagnose', 'evaluate', 'normalize', 'pairwise', 'sample-reads']],
  ])
})

describe('a structure that does not fit the FASTA', () => {
  it("is taken at submission, and refused by the job's first task", async () => {
    const job = await prepareJob(definition, { reference, treated, structures: [misfit] }, findLocalFile)
    await runCheck(job)
    await expect(runCheckInDepth(job, scratchDir())).rejects.toMatchObject({
      code: 'STRUCTURE_MISMATCH',
      details: { file: 'misfit.db' },
    })
  })

  it('fails the job before a file without reads would', async () => {
    const outcome = (structure) => run('profile', { reference, treated: noReads, structures: [structure] })
    await expect(outcome(fitting)).rejects.toMatchObject({ code: 'NO_USABLE_READS' })
    await expect(outcome(misfit)).rejects.toMatchObject({ code: 'STRUCTURE_MISMATCH' })
  })

  it('is only a warning beside a record that fits', async () => {
    const both = scratchFile('both.db', record('A'.repeat(30)) + record(rna)).path
    const { summary } = await run('profile', { reference, treated, structures: [both], figures: false })
    expect(summary.warnings.map(({ code }) => code)).toContain('STRUCTURES_SKIPPED')
  })
})

it('refuses structures with an evaluation of null', async () => {
  await expect(
    run('profile', { reference, treated, structures: [fitting], evaluation: null }),
  ).rejects.toMatchObject({
    code: 'OPTION_CONFLICT',
    details: { field: 'evaluation' },
  })
})

describe.each([
  ['reactivity', 'kBackgroundReference', 'kBackgroundGeneId', 'rna', { method: 'kfactor' }, 'mutation'],
  ['reactivity', 'maxScore', 'maxscore', 2, { method: 'ding' }, 'stop'],
  ['normalization', 'windowStep', 'windowOffset', 5, { method: 'boxplot', window: 20 }, 'mutation'],
  ['pairwise', 'alpha', 'significance', 0.5, {}, 'mutation'],
])('%s.%s, which was %s,', (group, name, released, value, others, signal) => {
  const plan = (fields) =>
    prepareJob(
      definition,
      { reference, treated, untreated: treated, signal, [group]: { ...others, ...fields } },
      findLocalFile,
    )

  it('gives the same tasks under either name, and is listed under the released one', async () => {
    const present = await plan({ [name]: value })
    expect(present.tasks).toEqual((await plan({ [released]: value })).tasks)
    expect(present.tasks).not.toEqual((await plan({})).tasks)
    expect(present.plan.options[group][released]).toBe(value)
    expect(present.plan.options[group]).not.toHaveProperty(name)
  })

  it('is refused under both', async () => {
    await expect(plan({ [name]: value, [released]: value })).rejects.toMatchObject({
      code: 'OPTION_CONFLICT',
    })
  })
})

describe('the library takes both names of', () => {
  it.each(['maxScore', 'maxscore'])('%s', async (name) => {
    // Of the four logarithms only one is above 0, so it is four times their mean.
    const data = { sequence: 'ACGT', treated: { events: [0, 9, 0, 0], depth: [100, 100, 100, 100] } }
    const result = await computeReactivity(data, {
      signal: 'stop',
      reactivity: { method: 'ding', [name]: 3 },
      normalization: { method: 'raw' },
    })
    expect(Array.from(result.reactivity)).toEqual([0, 3, 0, 0])
  })

  it.each(['windowStep', 'windowOffset'])('%s', (name) => {
    // The windows have the factors 1, 2 and 2, and the second half of the ones lies in the first two.
    const reactivity = [...Array(20).fill(1), ...Array(20).fill(2)]
    const result = normalizeReactivity(
      { reactivity },
      { normalization: { method: 'winsor90', window: 20, [name]: 10 } },
    )
    expect([0, 15, 35].map((at) => result.reactivity[at])).toEqual([1, 0.75, 1])
  })

  it.each(['alpha', 'significance'])('%s', (name) => {
    // Fisher's exact test gives these reads a p-value of 1 in 593,775.
    const linked = Array.from({ length: 30 }, (_, i) => (i < 6 ? [1, 1] : [0, 0]))
    const found = (level) => findCorrelatedPairs(linked, { minDistance: 1, [name]: level }).pairs.length
    expect([found(0.05), found(1e-9)]).toEqual([1, 0])
  })
})
