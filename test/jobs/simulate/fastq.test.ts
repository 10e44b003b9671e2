import { readFileSync } from 'node:fs'
import { gunzipSync } from 'node:zlib'
import { expect, test } from 'vitest'
import { run } from '../../support/run.js'

const RNA = 'GGCATCGAAACGATGCAATACGTCCAGTTC'
const ANTISENSE = 'GAACTGGACGTATTGCATCGTTTCGATGCC'
const CLEAN = {
  format: 'fastq',
  sequence: RNA,
  fragments: 'amplicon',
  library: 'forward',
  unpairedRate: 0,
  backgroundRate: 0,
  qualities: 'perfect',
  reads: 200,
}

function readsIn(path: string) {
  const text = gunzipSync(readFileSync(path)).toString()
  return [...text.matchAll(/@(\S+) (\S+)\n(\S+)\n\+\n(\S+)\n/gy)].map(
    ([, name, comment, letters, qualities]) => ({
      name,
      comment,
      letters,
      qualities,
    }),
  )
}

test.each([
  [{ readLength: 20 }, RNA.slice(0, 20)],
  [{ readLength: 20, library: 'reverse' }, ANTISENSE.slice(0, 20)],
  [{ readLength: 40, adapter: 'none' }, RNA],
  [{ readLength: 40, adapter: 'nextera' }, `${RNA}CTGTCTCTTA`],
  [{ readLength: 70 }, `${RNA}AGATCGGAAGAGCACACGTCTGAACTCCAGTCACGGGGGG`],
])('single reads with %j', async (request, letters) => {
  const { path, artifacts } = await run('simulate', { ...CLEAN, ...request })
  expect(artifacts).not.toContain('treated.bam')
  const reads = readsIn(path('treated.fastq.gz'))
  expect(reads).toHaveLength(200)
  expect(reads.at(-1)).toMatchObject({ letters, qualities: 'I'.repeat(letters.length) })
})

test('read 1 starts with a UMI that duplicates share, and read 2 runs into it', async () => {
  const request = { ...CLEAN, paired: true, readLength: 48, umiLength: 12, duplicateShare: 0.5 }
  const { path, summary } = await run('simulate', request)
  const [{ file, mateFile }] = summary.simulated
  const first = readsIn(path(file))
  const second = readsIn(path(mateFile))
  expect(second.map(({ name }) => name)).toEqual(first.map(({ name }) => name))
  expect([first[0].comment, second[0].comment]).toEqual(['1:N:0:1', '2:N:0:1'])
  const umis = first.map(({ letters }) => letters.slice(0, 12))
  const opposite = Array.from(umis[0], (letter) => 'TGCA'['ACGT'.indexOf(letter)]).reverse()
  expect(first[0].letters).toBe(`${umis[0]}${RNA}AGATCGGAAGAGCACACG`)
  expect(second[0].letters).toBe(`${ANTISENSE}${opposite.join('')}AGATCG`)
  expect(new Set(umis).size).toBeGreaterThan(75)
  expect(new Set(umis).size).toBeLessThan(125)
})

test.each([{ umiLength: 8 }, { adapter: 'none' }, { format: 'fastq', sorted: true }])(
  '%j would have no effect',
  async (request) => {
    await expect(run('simulate', request)).rejects.toMatchObject({ code: 'OPTION_CONFLICT' })
  },
)
