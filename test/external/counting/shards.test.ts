import { execFileSync } from 'node:child_process'
import { copyFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { describeWithData, referenceData } from '../../support/reference-data.js'
import { scanOutputs } from '../../support/scan-outputs.js'
import { scratchDir } from '../../support/scratch.js'

describeWithData('shards of real reads', () => {
  test.each([
    ['ecoli-rrna', 'sorted BAM', ['view', '-b']],
    ['ecoli-rrna', 'CRAM', ['view', '-O', 'cram,seqs_per_slice=700']],
    ['tpp', 'name-sorted CRAM', ['sort', '-n', '-O', 'cram,seqs_per_slice=333']],
    ['rool', 'BAM of long reads', ['view', '-b']],
  ])('%s as %s, written by samtools, counts the same in shards', async (set, format, command) => {
    const folder = scratchDir()
    const reference = join(folder, 'reference.fa')
    const path = join(folder, 'reads')
    // samtools writes an index beside the FASTA.
    copyFileSync(referenceData(`${set}/reference.fa`), reference)
    execFileSync('samtools', [
      ...command,
      '--reference',
      reference,
      '-o',
      path,
      referenceData(`${set}/treated.bam`),
    ])
    const request = { reference, alignments: [path], counting: { deletionSpread: 'informed' } }
    const whole = await scanOutputs('count', request)
    const split = await scanOutputs(
      'count',
      request,
      (statSync(path).size * (format.includes('CRAM') ? 4 : 1)) / 7.5,
    )
    expect(split.kinds.filter((kind) => kind === 'count-shard')).toHaveLength(7)
    expect(split.summary).toEqual(whole.summary)
    expect(split.outputs).toEqual(whole.outputs)
    expect(split.outputs[0].reads.seen).toBe(
      Number(execFileSync('samtools', ['view', '-c', '--reference', reference, path])),
    )
  })
})
