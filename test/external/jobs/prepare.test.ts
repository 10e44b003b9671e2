import { execFileSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { madeUpBam, madeUpFasta, madeUpPair } from '../../support/made-up-bam.js'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { run } from '../../support/run.js'
import { scratchDir, scratchFile } from '../../support/scratch.js'
import { startService } from '../../support/service.js'

const random = new Random(11)
const letters = (length) => Array.from({ length }, () => 'ACGT'[random.below(4)]).join('')
const rna = letters(200)

/** 300 molecules, of which each has 1 to 3 copies. */
function taggedFiles() {
  const records = Array.from({ length: 300 }, (_, molecule) => {
    const tags = { RX: `${letters(7)}-${letters(7)}` }
    const mates = [1, 100 + random.below(40)].map((position) => ({ position, cigar: '50M', tags }))
    return Array.from({ length: 1 + (molecule % 3) }, (_, copy) =>
      madeUpPair(`m${molecule}c${copy}`, mates[0]!, mates[1]!),
    )
  })
  return { reference: madeUpFasta({ rna }).path, bam: madeUpBam({ rna }, records.flat(2)).path }
}
const LEDGER = { seen: 1200, used: 600, dropped: { umiDuplicates: 600 } }

test('a tag gives the same molecules in the sorted SAM and CRAM that samtools writes', async () => {
  const { reference, bam } = taggedFiles()
  const [sam, cram] = ['sam', 'cram'].map((format) => {
    const path = join(scratchDir(), `${format}.${format}`)
    execFileSync('samtools', ['sort', '--reference', reference, '-O', format, '-o', path, bam], {
      stdio: 'pipe',
    })
    return path
  })
  const counting = { umi: 'RX' }
  const job = await run('count', { reference, alignments: [bam, sam, cram], tally: 'pileup', counting })
  expect(job.summary.samples!.map(({ reads }) => reads)).toEqual([LEDGER, LEDGER, LEDGER])
  expect([job.text('sam.csv'), job.text('cram.csv')]).toEqual([job.text('reads.csv'), job.text('reads.csv')])
  const stops = await run('probnorm', { reference, treated: cram, untreated: bam, counting, figures: false })
  expect(stops.summary.samples![0]!.reads.dropped.umiDuplicates).toBe(600)
})

test('the service takes UMIs and a primer file, and finds their counts again', async () => {
  const service = await startService()
  const { reference, bam } = taggedFiles()
  const request = {
    reference: await service.upload(reference),
    alignments: [await service.upload(bam)],
    primerFile: await service.upload(scratchFile('primers.fa', `>forward\n${rna.slice(0, 20)}\n`).path),
    counting: { umi: 'RX' },
  }
  for (const cached of [false, true]) {
    const summary = await service.summary(await service.run('count', request))
    expect(summary).toMatchObject({
      samples: [{ reads: LEDGER, cached }],
      primers: { sites: [{ start: 1, end: 20 }] },
    })
    expect(summary.checks.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['umiSaturation', 'primerFile']),
    )
  }
})

describeWithData('on the TPP amplicon', () => {
  test("ShapeMapper's primer file gives the sites that its FASTA marks in lower case", async () => {
    const reference = referenceData('tpp', 'reference.fa')
    const [, forward, , reverse] = /\n([a-z]+)([A-Z]+)([a-z]+)/.exec(readFileSync(reference, 'utf8'))!
    const opposite = reverse!.split('').map((base) => 'tgca'['acgt'.indexOf(base)])
    const primerFile = scratchFile('primers.txt', `>TPP\n${forward} ${opposite.toReversed().join('')}\n`).path
    const request = { reference, treated: [referenceData('tpp', 'treated.bam')], figures: false }
    const primers = [{ reference: 'TPP', forward: [1, 17], reverse: [120, 137] }]
    const byFile = await run('profile', { ...request, primerFile })
    const byHand = await run('profile', { ...request, counting: { primers } })
    expect(byFile.text('reactivity.csv')).toBe(byHand.text('reactivity.csv'))
    expect(byFile.rows('reactivity.csv')[10].treated_depth).toBe('0')
  })
})
