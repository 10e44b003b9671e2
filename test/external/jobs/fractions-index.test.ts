import { execFileSync } from 'node:child_process'
import { expect, test } from 'vitest'
import { run } from '../../support/run.js'

test('with an index, a region gives the reads that samtools finds there, and the same table from fewer records', async () => {
  const { path } = await run('simulate', {
    references: 20,
    reads: 20_000,
    sorted: true,
    withUntreated: false,
  })
  const file = path('treated.bam')
  execFileSync('samtools', ['index', file])
  const request = {
    reference: path('reference.fa'),
    counting: { regions: [{ reference: 'rna7', start: 1, end: 20 }] },
    figures: false,
  }
  const whole = await run('fractions', { ...request, alignments: [file] })
  const indexed = await run('fractions', { ...request, alignments: [{ file, index: `${file}.bai` }] })
  const expected = Number(execFileSync('samtools', ['view', '-c', file, 'rna7:1-20']))
  expect(expected).toBeGreaterThan(100)
  expect(indexed.summary.rates[0].reads).toBe(expected)
  expect(indexed.text('cB.csv')).toBe(whole.text('cB.csv'))
  expect(indexed.summary.samples[0].reads.seen).toBeLessThan(whole.summary.samples[0].reads.seen / 2)
})
