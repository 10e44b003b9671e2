import { beforeAll, describe, expect, it } from 'vitest'
import { batchExperiment, batchRecords, expectSameInBatches, inSmallBatches } from '../../support/batches.js'
import { madeUpBam } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'

describe('a profile in batches', () => {
  let files
  beforeAll(() => {
    files = batchExperiment()
  })

  it('has the artifacts of a profile in one piece', async () => {
    const { summary } = await expectSameInBatches('profile', {
      reference: files.large,
      treated: [files.treated, files.again],
      untreated: [files.untreated],
      counting: { library: 'forward' },
      reactivity: { minDepth: 5 },
      formats: ['hdf5', 'csv', 'modtector', 'counts'],
      figures: false,
    })
    const scored = summary.references.filter((row) => row.scored > 0)
    expect(new Set(scored.map(({ strand }) => strand))).toEqual(new Set(['+', '-']))
    expect(scored[0].factor).not.toBe(1)
    expect(summary.diagnosis.variants.value).toMatchObject([{ reference: 'r1', position: 45 }])
  })

  it.each([
    ['a reference that the FASTA lacks', { reference: 'other', sequence: 'ACGT' }, 'REFERENCE_NOT_FOUND'],
    [
      'a CIGAR that does not fit its bases',
      { reference: 'r8', cigar: '9M', sequence: 'ACGT' },
      'ALIGNMENTS_CORRUPT',
    ],
  ])('refuses %s as one scan does', async (_, fault, code) => {
    const records = [...batchRecords(1, 0.1), fault, { reference: 'r0', cigar: '7M', sequence: 'ACGT' }]
    const alignments = [madeUpBam(files.header, records, { blockBytes: 2000 }).path]
    const failure = () =>
      run('count', { reference: files.large, alignments, figures: false }).catch((error) => error)
    const whole = await failure()
    expect(whole.code).toBe(code)
    expect(await inSmallBatches(failure)).toMatchObject({ code, message: whole.message })
  })
})
