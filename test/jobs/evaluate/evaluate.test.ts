import { expect, it } from 'vitest'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const VALUES = [0.1, 0.4, 0.9, 0.7, 0.4, 0.2, 0.3, 0]
const hairpin = scratchFile('hp.db', '>r\nGGAUACCC\n((....))\n').path

function table(mutation, stop = [NaN], sequence = 'GGATACCC') {
  const rows = Array.from(
    sequence,
    (base, i) => `r,+,${i + 1},${base},${stop[i] ?? NaN},${mutation[i] ?? NaN}`,
  )
  return scratchFile(
    'r.csv',
    ['ChrID,Strand,Position,Base,reactivity_stop,reactivity_mutation', ...rows].join('\n'),
  ).path
}

const evaluate = (profile, fields = {}) =>
  run('evaluate', { profile, structures: [hairpin], figures: false, ...fields })

it('leaves masked positions out of the score', async () => {
  // Without positions 2 and 6, the unpaired 0.9, 0.7 and 0.4 all lie above the paired 0.1, 0.3 and 0.
  const mask = [2, 6].map((position) => ({ reference: 'r', start: position, end: position }))
  const { summary } = await evaluate(table(VALUES), { mask })
  expect(summary.evaluation).toMatchObject([{ auc: 1, unpaired: 3, paired: 3 }])
  await expect(evaluate(table(VALUES), { mask: [{ reference: 'other' }] })).rejects.toThrow('"other"')
})

it('gives the worked example', async () => {
  const { summary, rows } = await evaluate(table(VALUES))
  expect(summary.evaluation).toMatchObject([
    {
      reference: 'r',
      signal: 'mutation',
      auc: 0.84375,
      prArea: expect.closeTo(0.854167, 6),
      threshold: 0.2,
      f1: 0.8,
      sensitivity: 1,
      specificity: 0.5,
      precision: expect.closeTo(0.666667, 6),
      npv: 1,
      accuracy: 0.75,
      perBase: [],
    },
  ])
  expect(rows('evaluation.csv')).toMatchObject([{ ChrID: 'r', Base: 'all', AUC: '0.84375', Unpaired: '4' }])
  expect(rows('curves.csv').map((row) => [row.Threshold, row.TPR, row.FPR, row.Precision].join())).toEqual([
    ',0,0,',
    '0.9,0.25,0,1',
    '0.7,0.5,0,1',
    '0.4,0.75,0.25,0.75',
    '0.3,0.75,0.5,0.6',
    '0.2,1,0.5,0.6666667',
    '0.1,1,0.75,0.5714286',
    '0,1,1,0.5',
  ])
})

it('scores each signal apart', async () => {
  const both = table(
    VALUES,
    VALUES.map((value) => -value),
  )
  const { summary, rows } = await evaluate(both)
  expect(summary.evaluation.map(({ signal, auc }) => [signal, auc])).toEqual([
    ['mutation', 0.84375],
    ['stop', 0.15625],
  ])
  expect(rows('stop-evaluation.csv')[0].AUC).toBe('0.15625')
  expect((await evaluate(both, { signal: 'stop' })).rows('evaluation.csv')[0].AUC).toBe('0.15625')
  await expect(evaluate(table(VALUES), { signal: 'stop' })).rejects.toMatchObject({ code: 'OPTION_CONFLICT' })
})

it('counts every position that it leaves out', async () => {
  const profile = table([0.1, 0.4, NaN, 0.7, 0.4, 0.2, 0.3], [], 'GGATGCC')
  const { summary } = await evaluate(profile, { evaluation: { bases: 'acg' } })
  expect(summary.evaluation[0]).toMatchObject({
    positions: { scored: 4, missing: 1, unselected: 1, differing: 1, outside: 1 },
    differences: [{ position: 5, reference: 'G', structure: 'A' }],
    auc: 1 / 3,
  })
  expect(summary.warnings.map(({ code }) => code)).toEqual(['STRUCTURE_BASES_DIFFER'])
})

it('scores a base alone when it has ten positions of both classes', async () => {
  const sequence = `${'A'.repeat(12)}${'C'.repeat(9)}${'G'.repeat(10)}`
  const brackets = `(((......)))((.....))${'.'.repeat(10)}`
  const profile = table(
    Array.from(brackets, (mark) => Number(mark === '.')),
    [],
    sequence,
  )
  const { summary } = await evaluate(profile, {
    structures: [scratchFile('r.dp', `${sequence}\n${brackets}`).path],
  })
  expect(summary.evaluation[0].perBase).toMatchObject([{ base: 'A', auc: 1, unpaired: 6, paired: 6 }])
})

it('fails when a class has no value', async () => {
  await expect(evaluate(table([0.1, 0.4]))).rejects.toMatchObject({ code: 'INSUFFICIENT_DATA' })
})

it('takes the reference, the strand and the shift from the request where it has them', async () => {
  const shifted = table([0, 0, ...VALUES], [NaN], 'TTGGATACCC')
  const placed = (evaluation) => evaluate(shifted, { evaluation })
  expect((await placed({})).summary.evaluation[0].auc).toBe(0.84375)
  await expect(placed({ autoShift: false })).rejects.toMatchObject({ code: 'STRUCTURE_MISMATCH' })
  await expect(placed({ strand: '-' })).rejects.toMatchObject({ code: 'STRUCTURE_MISMATCH' })
  await expect(placed({ reference: 'other' })).rejects.toThrow(/"other"/)
})

it.each(['++.++.++.++.', '++.++.++.+~.'])('counts the Gs of the quadruplex %s as paired', async (marks) => {
  // Of the 4 × 8 pairs of an A and a G, only the last A's are in the wrong order.
  const profile = table([0.1, 0.2, 0.9, 0.1, 0.2, 0.8, 0.1, 0.2, 0.7, 0.1, 0.2, 0], [], 'GGAGGAGGAGGA')
  const structures = [scratchFile('g.db', `>r\nGGAGGAGGAGGA\n${marks} (-18.00)\n`).path]
  const { summary } = await evaluate(profile, { structures, figures: true })
  expect(summary.evaluation).toMatchObject([{ auc: 0.75, paired: 8, unpaired: 4 }])
})

it('scores each titled structure of a sequence that is given once, and warns of untitled ones', async () => {
  const profile = table([...VALUES, 0.5, 0.5], [], 'GGATACCCTT')
  const scored = async (text) =>
    (await evaluate(profile, { structures: [scratchFile('s.db', text).path] })).summary
  expect(await scored('>a\nGGAUACCC\n((....))\n>b\n(......)\n')).toMatchObject({
    evaluation: [
      { structure: 'a', auc: 0.84375 },
      { structure: 'b', auc: 1 },
    ],
    warnings: [],
  })
  expect(await scored('>a\nGGAUACCC\n((....))\n(......)\n')).toMatchObject({
    evaluation: [{ auc: 0.84375 }],
    warnings: [{ code: 'ALTERNATIVE_STRUCTURES_SKIPPED' }],
  })
})

it('gives a record that is named after another reference no sequence from the record above', async () => {
  const rows = Object.entries({ a: 'GGATACCC', b: 'CCTATGGG' }).flatMap(([name, letters]) =>
    VALUES.map((value, i) => `${name},${i + 1},${letters[i]},${value}\n`),
  )
  const profile = scratchFile('p.csv', `reference,position,base,reactivity\n${rows.join('')}`).path
  const structures = [scratchFile('s.db', '>a\nGGAUACCC\n((....))\n>b\n(......)\n').path]
  expect((await run('evaluate', { profile, structures, figures: false })).summary.evaluation).toMatchObject([
    { reference: 'a', auc: 0.84375 },
    { reference: 'b', auc: 1 },
  ])
})
