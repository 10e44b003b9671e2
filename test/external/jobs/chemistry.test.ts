import { expect, test } from 'vitest'
import { findChemistry } from '../../../src/analysis/diagnosis/chemistry.js'
import { sampleReads } from '../../../src/counting/sample/sample-reads.js'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { scratchDir } from '../../support/scratch.js'

async function sampleOf(folder, fasta, name) {
  return sampleReads({
    alignments: { name, path: referenceData(folder, `${name}.bam`), format: 'bam' } as never,
    reference: { name: fasta, path: referenceData(folder, fasta) },
    scratchDir: scratchDir(),
  })
}

function valuesOf(treated, untreated = []) {
  const { library, signal, probe } = findChemistry({ treated: [treated], untreated, denatured: [] })
  return { library: library.value, signal: signal.value, probe: probe.value }
}

describeWithData('the chemistry', () => {
  // The libraries are as the flags have them: read 1 of tpp is reverse, and the reads of rool are forward.
  test.each([
    ['ecoli-rrna', 'reference.fa', 'unstranded', 'shape'],
    ['tpp', 'reference.fa', 'reverse', 'shape'],
    ['rool', 'reference.fa', 'forward', 'dms'],
    ['../cases/spliced-genome', 'genome.fa', 'reverse', 'dms'],
  ])(
    'of %s is told with and without its control, which shows none',
    async (folder, fasta, library, probe) => {
      const treated = await sampleOf(folder, fasta, 'treated')
      const untreated = await sampleOf(folder, fasta, 'untreated')
      expect(valuesOf(treated, [untreated])).toEqual({ library, signal: 'mutation', probe })
      expect(valuesOf(treated)).toEqual({ library, signal: 'mutation', probe })
      for (const found of [
        valuesOf(untreated),
        valuesOf(untreated, [treated]),
        valuesOf(treated, [treated]),
      ]) {
        expect(found).toMatchObject({ signal: null, probe: null })
        expect([library, null]).toContain(found.library)
      }
    },
  )

  test('of tiled amplicons is DMS, and their ends are not stops', async () => {
    const treated = await sampleOf('../cases/tiled-amplicons', 'virus.fa', 'treated')
    expect(valuesOf(treated)).toEqual({ library: 'forward', signal: 'mutation', probe: 'dms' })
  })
})
