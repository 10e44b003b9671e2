import { readFileSync, statSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { findChemistry } from '../../../src/analysis/diagnosis/chemistry.js'
import { findPriming } from '../../../src/analysis/diagnosis/priming.js'
import type { Priming } from '../../../src/core/diagnosis.js'
import { sampleReads } from '../../../src/counting/sample/sample-reads.js'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { run } from '../../support/run.js'
import { scratchDir } from '../../support/scratch.js'

/** Uses the treated reads alone, and the FASTA in upper case. */
async function primingOf(folder: string, fasta = 'reference.fa'): Promise<Priming> {
  const path = join(folder, 'treated.bam')
  const upperCase = join(scratchDir(), fasta)
  const text = readFileSync(join(folder, fasta), 'utf8')
  writeFileSync(
    upperCase,
    text.replace(/^[^>].*$/gm, (line) => line.toUpperCase()),
  )
  const sample = await sampleReads({
    alignments: {
      id: path,
      name: path,
      path,
      size: statSync(path).size,
      format: 'bam',
      sha256: async () => '',
    },
    reference: { name: fasta, path: upperCase },
    scratchDir: scratchDir(),
  })
  const experiment = { treated: [sample], untreated: [], denatured: [] }
  return findPriming(experiment, findChemistry(experiment))
}

describeWithData('the priming of real libraries', () => {
  test('the rRNA reads have a random primer of at least its 9 bases', async () => {
    const { priming, randomPrimerLength } = await primingOf(referenceData('ecoli-rrna'))
    expect(priming.value).toBe('random')
    expect(randomPrimerLength.value).toBeGreaterThanOrEqual(9)
    expect(randomPrimerLength.value).toBeLessThanOrEqual(12)
  })

  test('the sites of TPP are within 3 bases of those that its FASTA marks', async () => {
    const { priming, primers } = await primingOf(referenceData('tpp'))
    expect(priming.value).toBe('amplicon')
    const bounds = primers.value!.flatMap(({ forward, reverse }) => [...forward!, ...reverse!])
    expect(bounds).toHaveLength(4)
    for (const [i, marked] of [1, 17, 120, 137].entries())
      expect(Math.abs(bounds[i]! - marked)).toBeLessThanOrEqual(3)
  })

  test('ROOL is one amplicon, in spite of its cut-short copies, with no primer at its reactive 3′ end', async () => {
    const { priming, primers } = await primingOf(referenceData('rool'))
    expect(priming.value).toBe('amplicon')
    expect(primers.value!.filter(({ reverse }) => reverse)).toEqual([])
  })

  test('the sites of tiles are those of their scheme, and cutting them doubles the rates there', async () => {
    const folder = referenceData('..', 'cases', 'tiled-amplicons')
    const { priming, primers } = await primingOf(folder, 'virus.fa')
    expect(priming.value).toBe('tiled')
    const scheme = readFileSync(join(folder, 'primers.bed'), 'utf8')
      .trim()
      .split('\n')
      .map((line) => line.split('\t'))
      .map(([, start, end]) => [Number(start) + 1, Number(end)])
    expect(primers.value!.flatMap(({ forward, reverse }) => [forward, reverse])).toEqual(scheme)

    const ratesWith = async (sites): Promise<number[]> => {
      const { rows } = await run('profile', {
        preset: 'dms-map',
        reference: join(folder, 'virus.fa'),
        treated: [join(folder, 'treated.bam')],
        counting: { primers: sites },
        figures: false,
      })
      const isShared = ({ position }): boolean =>
        scheme.slice(1, -1).some(([start, end]) => position >= start! && position <= end!)
      return (rows('reactivity.csv') as any[]).filter(isShared).map((row) => Number(row.treated_rate))
    }
    const before = await ratesWith([])
    const after = await ratesWith(primers.value)
    const reactive = [...after.keys()].filter((i) => after[i]! > 0.02)
    const meanOf = (rates: number[]): number =>
      reactive.reduce((sum, i) => sum + rates[i]!, 0) / reactive.length
    expect(meanOf(before)).toBeCloseTo(0.019, 2)
    expect(meanOf(after)).toBeCloseTo(0.039, 2)
  })
})
