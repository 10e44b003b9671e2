import { execFileSync } from 'node:child_process'
import { join } from 'node:path'
import { expect, test } from 'vitest'
import { withBamWriter } from '../../../src/formats/bam-writer/write-bam.js'
import { AlignerOutput } from '../../../src/formats/sam/aligner-output.js'
import { scratchDir } from '../../support/scratch.js'

test('samtools gives back the lines of an aligner, with a long CIGAR and the tags that are kept', async () => {
  const bases = 'AC'.repeat(35_000)
  const lines = [
    'a\t99\t1\t5\t60\t2S3M1D2M\t=\t9\t-12\tACGTNAC\tI#5~!II\tAS:i:-7\tts:A:+\tNM:i:300',
    'b\t4\t*\t0\t0\t*\t*\t0\t0\tAC\tII',
    `c\t16\t0\t20000\t1\t${'1M1I'.repeat(35_000)}\t*\t0\t0\t${bases}\t${'5'.repeat(bases.length)}\tAS:i:9`,
  ]
  const path = join(scratchDir(), 'aligned.bam')
  const header = { references: { names: ['0', '1'], lengths: [90_000, 50] }, sortOrder: 'unsorted' as const }
  await withBamWriter(path, { header }, async (writer) =>
    new AlignerOutput(writer, () => {}).encode(
      Buffer.from(lines.map((line) => `${line}\tcm:i:3\n`).join('')),
    ),
  )
  expect(execFileSync('samtools', ['view', path], { encoding: 'utf8' })).toBe(`${lines.join('\n')}\n`)
})
