// Published reads, from FASTQ to a profile in one request.
import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { run } from '../../support/run.js'
import { scratchDir } from '../../support/scratch.js'

/** The reads of a BAM file, as samtools gives them back. */
function fastqOf(set: string, sample: string) {
  const folder = scratchDir()
  const paths = (set === 'rool' ? [''] : ['_R1', '_R2']).map((mate) => join(folder, `${sample}${mate}.fastq`))
  const collated = join(folder, 'collated.bam')
  execFileSync('samtools', ['collate', '-u', '-o', collated, referenceData(set, `${sample}.bam`)])
  const outputs = paths.length === 1 ? ['-0', paths[0]] : ['-1', paths[0], '-2', paths[1]]
  execFileSync('samtools', ['fastq', ...outputs, collated], { stdio: 'pipe' })
  return paths
}

function profile(set: string, samples: string[], filesOf: typeof fastqOf, more = {}) {
  const files = Object.fromEntries(samples.map((sample) => [sample, filesOf(set, sample)]))
  return run('profile', {
    reference: referenceData(set, 'reference.fa'),
    ...files,
    preset: 'auto',
    figures: false,
    ...more,
  })
}

function correlation(pairs: number[][]) {
  const mean = (of: (pair: number[]) => number) =>
    pairs.reduce((sum, pair) => sum + of(pair), 0) / pairs.length
  const covariance = (a: number, b: number) =>
    mean((pair) => pair[a] * pair[b]) - mean((pair) => pair[a]) * mean((pair) => pair[b])
  return covariance(0, 1) / Math.sqrt(covariance(0, 0) * covariance(1, 1))
}

describeWithData('with auto and no other option', () => {
  test('the 16S rRNA has an AUC of at least 0.73', async () => {
    const structures = [referenceData('ecoli-rrna', '16S.ct')]
    const { summary } = await profile('ecoli-rrna', ['treated', 'untreated'], fastqOf, { structures })
    expect(summary.evaluation[0].auc).toBeGreaterThanOrEqual(0.73)
    expect(summary.samples.map(({ reads }) => reads.seen)).toEqual([30_000, 30_000])
  })

  test.each([
    ['tpp', 80],
    ['rool', 200],
  ])('%s correlates with the profile from bowtie2’s alignments', async (set, fewestPositions) => {
    const samples = ['treated', 'untreated']
    const ours = (await profile(set, samples, fastqOf)).rows('reactivity.csv')
    const theirs = (await profile(set, samples, (_, sample) => [referenceData(set, `${sample}.bam`)])).rows(
      'reactivity.csv',
    )
    const byPosition = new Map(theirs.map((row: any) => [row.strand + row.position, row.reactivity]))
    const pairs = ours
      .map((row: any) => [row.reactivity, byPosition.get(row.strand + row.position)])
      .filter((pair) => pair.every(Boolean))
    expect(pairs.length).toBeGreaterThan(fewestPositions)
    expect(correlation(pairs.map((pair) => pair.map(Number)))).toBeGreaterThanOrEqual(0.95)
  })
})
