import { expect, test } from 'vitest'
import { columnOf } from '../../support/made-up-transcripts.js'
import { python } from '../../support/python.js'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { run } from '../../support/run.js'

const NUMPY_FACTORS = `
import h5py, numpy as np
f = h5py.File(data)
values, letters = f['reactivity'][0].astype(float), np.array(list(f['sequences'].asstr()[0].upper()))
def factor(base):
    x = values[(letters == base) & np.isfinite(values)]
    low, high = np.percentile(x, [90, 95])
    return max(x[(x >= low) & (x < high)].mean(), np.percentile(x[x > 0.001], 75))
result = [factor('A'), factor('C')]`

describeWithData('the dms-map preset', () => {
  test("scales the ROOL RNA by ShapeMapper2's rule, which keeps its mostly paired C in range", async () => {
    const [reference, treated, untreated] = ['reference.fa', 'treated.bam', 'untreated.bam'].map((name) =>
      referenceData('rool', name),
    )
    const request = {
      reference,
      treated: [treated],
      untreated: [untreated],
      preset: 'dms-map',
      figures: false,
    }
    const raw = await run('profile', { ...request, normalization: { method: 'raw' } })
    const [A, C] = python(NUMPY_FACTORS, raw.path('reactivity.h5'))
    const { summary, rows } = await run('profile', request)
    expect(summary.references[0].baseFactors).toMatchObject({
      A: expect.closeTo(A, 7),
      C: expect.closeTo(C, 7),
    })
    expect(C).toBeCloseTo(0.028, 2)
    const atC = columnOf(
      rows('reactivity.csv').filter(({ base }) => base === 'C'),
      'reactivity',
    )
    expect(Math.max(...atC.filter(Number.isFinite))).toBeCloseTo(3, 0)
  })
})
