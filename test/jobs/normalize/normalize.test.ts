import { readFileSync } from 'node:fs'
import { describe, expect, it } from 'vitest'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const example = [...Array.from({ length: 49 }, (_, i) => (i + 1) / 100), 2]
const table = (header, rows) => scratchFile('table.csv', [header, ...rows].join('\n')).path

/** ModTector's table. The stops are twice the mutations, and the last five positions are shallow in both. */
const modtector = table(
  'ChrID,Strand,Position,Base,reactivity_stop,reactivity_mutation,stderr_stop,stderr_mutation,depth_stop,depth_mutation',
  [...example, 9, 9, 9, 9, 9].map(
    (value, i) =>
      `=r,+,${i + 1},${'ACGT'[i % 4]},${2 * value},${value},0.1,0.1,${i < 50 ? '50,50' : '49,49'}`,
  ),
)
const normalize = (profile, normalization, fields = {}) =>
  run('normalize', { profile, normalization, figures: false, ...fields })
const codes = ({ summary }) => summary.warnings.map((warning) => warning.code)

describe('the normalize job', () => {
  it('scales each signal of a table, without its shallow positions', async () => {
    const { summary, artifacts, rows } = await normalize(
      modtector,
      { method: 'percentile28' },
      { formats: ['csv', 'modtector', 'shape', 'map', 'xml'] },
    )
    expect(summary.references).toMatchObject([
      { name: '=r', signal: 'mutation', length: 55, scored: 50, factor: expect.closeTo(0.475, 9) },
      { name: '=r', signal: 'stop', length: 55, scored: 50, factor: expect.closeTo(0.95, 9) },
    ])
    expect(artifacts.toSorted()).toEqual([
      ...['map', 'shape', 'xml'].map((extension) => `_r.${extension}`),
      'modtector.csv',
      'reactivity.csv',
      'references.csv',
      ...['_r.map', '_r.shape', '_r.xml', 'reactivity.csv'].map((name) => `stop-${name}`),
      'summary.json',
    ])
    expect(rows('reactivity.csv')[49]).toEqual({
      reference: "'=r",
      strand: '+',
      position: '50',
      base: 'C',
      reactivity: '4.210526',
      error: '0.2105263',
      depth: '50',
    })
    expect(rows('reactivity.csv')[50]).toMatchObject({ reactivity: '', error: '' })
    expect(rows('modtector.csv')[49]).toMatchObject({ reactivity_stop: '4.210526', stderr_stop: '0.105263' })
  })

  it.each(['reactivity.h5', 'reactivity.csv', '_r.xml'])(
    'reads its own %s back, signal and all',
    async (name) => {
      const first = await normalize(
        modtector,
        { method: 'raw' },
        { signal: 'stop', reactivity: { minDepth: 50 }, formats: ['hdf5', 'csv', 'xml'], group: 'run 1' },
      )
      const second = await normalize(first.path(name), { method: 'boxplot' })
      expect(second.summary.references).toMatchObject([
        { name: '=r', signal: 'stop', scored: 50, factor: expect.closeTo(0.94, 6) },
      ])
    },
  )

  it('says when it cannot apply a depth or a choice of bases', async () => {
    const shape = scratchFile('rna.shape', example.map((value, i) => `${i + 1} ${value}\n`).join('')).path
    expect(codes(await normalize(shape, { method: 'winsor90' }))).toEqual([])
    expect(codes(await normalize(shape, { method: 'winsor90' }, { reactivity: { minDepth: 10 } }))).toEqual([
      'DEPTH_UNKNOWN',
    ])
    const onlyAc = { reactivity: { bases: 'AC' } }
    await expect(normalize(shape, { method: 'raw' }, onlyAc)).rejects.toMatchObject({
      code: 'INSUFFICIENT_DATA',
    })
    const reference = scratchFile('rna.fa', `>rna\n${'ACGUU'.repeat(10)}\n`).path
    expect(
      (await normalize(shape, { method: 'raw' }, { ...onlyAc, reference })).summary.references,
    ).toMatchObject([{ name: 'rna', scored: 20 }])
  })

  it('lists a thousand references in the summary, and archives the files of more', async () => {
    const library = table(
      'reference,position,reactivity',
      Array.from({ length: 1001 }, (_, i) => `r${i},1,0.5`),
    )
    const { summary, artifacts, rows, path } = await normalize(library, { factor: 2 }, { formats: ['shape'] })
    expect([summary.references.length, rows('references.csv').length]).toEqual([1000, 1001])
    expect(artifacts).toEqual(['shape.zip', 'references.csv', 'summary.json'])
    expect(readFileSync(path('shape.zip'), 'latin1')).toContain('r1000.shape1\t0.250000\n')
  })

  it.each([
    [{}, 'REQUEST_INVALID'],
    [{ method: 'ubr', factor: 2 }, 'OPTION_CONFLICT'],
    [{ method: 'boxplot', minReads: 2 }, 'OPTION_CONFLICT'],
    [{ method: 'boxplot', windowOffset: 2 }, 'OPTION_CONFLICT'],
    [{ method: 'boxplot', window: 5 }, 'OPTION_CONFLICT'],
    [{ method: 'boxplot', window: 20, windowOffset: 21 }, 'OPTION_CONFLICT'],
    [{ method: 'boxplot', window: 20, scope: 'pooled' }, 'OPTION_CONFLICT'],
    [{ method: 'raw', window: 20 }, 'OPTION_CONFLICT'],
    [{ method: 'raw', negatives: 'shift' }, 'OPTION_CONFLICT'],
    [{ method: 'raw', clipLow: 1, clipHigh: 0 }, 'OPTION_CONFLICT'],
  ])('refuses %o', async (normalization, code) => {
    await expect(normalize(modtector, normalization)).rejects.toMatchObject({ code })
  })
})
