import { describe, expect, test } from 'vitest'
import { simulateExperiment } from '../../support/experiment.js'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { run } from '../../support/run.js'
import { scratchDir } from '../../support/scratch.js'

const check = ({ summary }, name) => summary.checks.find((one) => one.name === name)
const alone = (reference, file, options) =>
  run('profile', { reference, treated: [file], figures: false, ...options })

describeWithData('real samples without their controls', () => {
  test.each([
    ['ecoli-rrna', {}],
    ['ecoli-rrna', { counting: { randomPrimerLength: 9 } }],
    ['tpp', {}],
    ['rool', { preset: 'dms-map' }],
  ])('%s with %j looks probed only if it was, and no hot site is a variant', async (name, options) => {
    const profileOf = (file) => alone(referenceData(name, 'reference.fa'), referenceData(name, file), options)
    const [treated, untreated] = [await profileOf('treated.bam'), await profileOf('untreated.bam')]
    expect(check(treated, 'probed').verdict).toBe('pass')
    expect(check(untreated, 'probed').verdict).not.toBe('pass')

    // A true variant is in the untreated reads too.
    const rows = untreated.rows('reactivity.csv')
    const { value: variants } = treated.summary.diagnosis.variants
    const rateAt = ({ reference, position }) =>
      Number(
        rows.find((row) => row.reference === reference && Number(row.position) === position).treated_rate,
      )
    expect(variants.filter((variant) => !(rateAt(variant) > 0.15))).toEqual([])
    // The seven rRNA operons of E. coli differ.
    expect(variants.length > 0).toBe(name === 'ecoli-rrna')
  })
})

describe('simulated stops without their controls', () => {
  test.each([
    ['shape', 'random', 150],
    ['shape', 'random', 60],
    ['shape', 'amplicon', 300],
    ['dms', 'random', 60],
  ])('of %s, %s, in reads of %i, look probed only if they were', async (probe, fragments, readLength) => {
    const request = { signal: 'stop', probe, fragments, readLength, length: 300, reads: 15_000 }
    const { reference, treated, untreated } = await simulateExperiment(scratchDir(), request)
    expect(check(await alone(reference, treated, { preset: 'rt-stop' }), 'probed').verdict).toBe('pass')
    expect(check(await alone(reference, untreated, { preset: 'rt-stop' }), 'probed').verdict).not.toBe('pass')
  })
})
