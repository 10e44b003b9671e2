import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { randomLetters } from '../../support/made-up-transcripts.js'
import { run } from '../../support/run.js'
import { scratchDir } from '../../support/scratch.js'

test('detect reads only the chosen chromosomes through an index, and counts the same', async () => {
  const references = { one: randomLetters(200), two: randomLetters(200) }
  const records = Array.from({ length: 6000 }, (_, i) => ({
    reference: i < 5000 ? 'one' : 'two',
    position: 1 + (i % 150),
    cigar: '50M',
  }))
  const file = join(scratchDir(), 'sorted.bam')
  execFileSync('samtools', ['sort', '-o', file, madeUpBam(references, records).path])
  execFileSync('samtools', ['index', file])
  const detect = (replicate, choice) =>
    run('detect', {
      reference: madeUpFasta(references).path,
      samples: [{ name: 's', treated: [replicate] }],
      figures: false,
      ...choice,
    })
  const mappedIn = (job) => job.rows('reference-reads.csv').map(({ mapped }) => mapped)
  const withIndex = { file, index: `${file}.bai` }

  const indexed = await detect(withIndex, { chromosomes: ['two'] })
  expect(indexed.text('counts.csv')).toBe((await detect(file, { chromosomes: ['two'] })).text('counts.csv'))
  expect(indexed.summary.samples[0].reads.used).toBe(1000)
  expect(indexed.summary.samples[0].reads.seen).toBeLessThan(3000)
  expect(mappedIn(indexed)).toEqual(['', '1000', '0'])
  expect(indexed.rows('reference-reads.csv').map(({ unmapped }) => unmapped)).toEqual(['', '0', ''])
  expect(mappedIn(await detect(withIndex, {}))).toEqual(['5000', '1000', '0'])
})
