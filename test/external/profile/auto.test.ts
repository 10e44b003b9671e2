// The preset auto, and nothing else, on real reads and on the cases.
import { execSync } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { expect, test } from 'vitest'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

async function summaryOf(folder, more = {}) {
  const [reference, treated, untreated] = ['reference.fa', 'treated.bam', 'untreated.bam'].map((name) =>
    referenceData(folder, name),
  )
  const request = { reference, treated: [treated], untreated: [untreated], preset: 'auto', figures: false }
  return (await run('profile', { ...request, ...more })).summary as any
}
const ofCase = (folder, name) => referenceData(`../cases/${folder}`, name)
const alarms = ({ checks }) =>
  checks.filter(({ verdict }) => verdict !== 'pass').map(({ name, verdict }) => `${name} ${verdict}`)

describeWithData('auto', () => {
  test('finds ecoli-rrna to be SHAPE and randomly primed, and reaches an AUC of 0.73 on 95% of 16S', async () => {
    const { diagnosis, evaluation } = await summaryOf('ecoli-rrna', {
      structures: [referenceData('ecoli-rrna', '16S.ct')],
    })
    expect([diagnosis.probe.value, diagnosis.priming.value]).toEqual(['shape', 'random'])
    expect(evaluation[0].auc).toBeGreaterThanOrEqual(0.73)
    expect(evaluation[0].positions.scored / 1542).toBeGreaterThanOrEqual(0.95)
  })

  test("finds tpp's primer sites within 3 bases, with its FASTA in upper case", async () => {
    const [title, sequence] = readFileSync(referenceData('tpp', 'reference.fa'), 'utf8').split('\n')
    const reference = scratchFile('upper.fa', `${title}\n${sequence.toUpperCase()}\n`).path
    const summary = await summaryOf('tpp', { reference })
    const [{ forward, reverse }] = summary.options.counting.primers
    const marked = [1, sequence.search(/[A-Z]/), sequence.search(/[a-z]+$/) + 1, sequence.length]
    const misses = [...forward, ...reverse].map((position, i) => Math.abs(position - marked[i]))
    expect(Math.max(...misses)).toBeLessThanOrEqual(3)
    expect(summary.verdict).toBe('pass')
  })

  test('finds rool to be DMS', async () => {
    expect(await summaryOf('rool')).toMatchObject({
      diagnosis: { probe: { value: 'dms' } },
      options: { preset: 'dms-map' },
    })
  })

  test('puts right the strand of spliced-genome, which fails without it', async () => {
    const [reference, treated, untreated] = ['genome.fa', 'treated.bam', 'untreated.bam'].map((name) =>
      ofCase('spliced-genome', name),
    )
    const files = { reference, treated: [treated], untreated: [untreated] }
    const named = await summaryOf('rool', { ...files, preset: 'dms-map' })
    // Its molecules were copied up to four times, and the names say so.
    const copies = ['duplicates warn', 'duplicates warn']
    expect([named.diagnosis.library.value, alarms(named)]).toEqual([
      'reverse',
      ['strand fail', 'lowerCase warn', ...copies],
    ])
    const auto = await summaryOf('rool', files)
    expect([auto.options.counting.library, alarms(auto)]).toEqual(['reverse', copies])
  })

  test('gives spliced-genome, with its GTF and UMIs, the rates of the same reads aligned to tx.fa', async () => {
    const samples = ['treated', 'untreated']
    const bam = (sample) => ofCase('spliced-genome', `${sample}.bam`)
    const fastq = (sample) =>
      scratchFile(
        `${sample}.fq`,
        execSync('samtools collate -Ou - | samtools fastq -', {
          input: readFileSync(bam(sample)),
          maxBuffer: 1e8,
          stdio: 'pipe',
        }),
      ).path
    const rowsOf = async (fileOf, more) => {
      const files = Object.fromEntries(samples.map((sample) => [sample, [fileOf(sample)]]))
      const request = { ...files, preset: 'auto', figures: false, counting: { umi: 'name' }, ...more }
      return (await run('profile', request)).rows('reactivity.csv')
    }
    const onGenome = await rowsOf(bam, {
      reference: ofCase('spliced-genome', 'genome.fa'),
      annotation: ofCase('spliced-genome', 'genes.gtf'),
    })
    const onTranscripts = await rowsOf(fastq, { reference: ofCase('spliced-genome', 'tx.fa') })
    const placeOf = ({ reference, strand, position, base }) => [reference, strand, position, base].join()
    expect(onGenome).toHaveLength(2 * 900)
    expect(onGenome.map(placeOf)).toEqual(onTranscripts.map(placeOf))
    const differences = onGenome.flatMap(({ reactivity }, i) =>
      reactivity === '' ? [] : [Math.abs(reactivity - onTranscripts[i].reactivity)],
    )
    // The two aligners treat a few reads differently. One read in 545 is worth about 0.03.
    expect(differences.length).toBeGreaterThan(800)
    expect(differences.filter((difference) => difference < 0.05).length / differences.length).toBeGreaterThan(
      0.95,
    )
  })

  test('trims the primers of tiled-amplicons, of which another preset warns', async () => {
    const files = {
      reference: ofCase('tiled-amplicons', 'virus.fa'),
      treated: [ofCase('tiled-amplicons', 'treated.bam')],
      untreated: [],
    }
    expect(alarms(await summaryOf('rool', { ...files, preset: 'dms-map' }))).toContain('primers warn')
    expect(alarms(await summaryOf('rool', files))).toEqual([
      'signalAboveBackground warn',
      'highBackground warn',
    ])
  })
})
