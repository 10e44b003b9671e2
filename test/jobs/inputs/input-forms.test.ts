// Each job must hand on the group, index, signal or FASTA that comes with a file.
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import h5wasm from 'h5wasm/node'
import { describe, expect, it } from 'vitest'
import { run } from '../../support/run.js'
import { scratchDir, scratchFile } from '../../support/scratch.js'

const { path } = await run('simulate', { length: 60, reads: 2000, fragments: 'amplicon', unpairedRate: 0.06 })
const reference = path('reference.fa')
const structures = [path('structures.db')]
const [treated, untreated] = [path('treated.bam'), path('untreated.bam')]
const samples = { reference, treated: [treated], untreated: [untreated] }
const profile = (request) => run('profile', { ...samples, figures: false, ...request })
const usual = await profile({})

/** A file with nothing but reactivities, as cmuts writes it: no names and no bases. */
async function bareProfiles(groups) {
  await h5wasm.ready
  const bare = join(scratchDir(), 'bare.h5')
  const file = new h5wasm.File(bare, 'w')
  for (const [name, values] of Object.entries(groups)) {
    const group = file.create_group(name)
    group.create_dataset({ name: 'reactivity', data: Float32Array.from(values), shape: [1, values.length] })
  }
  file.close()
  return bare
}

const brackets = /^[.()]{60}/m.exec(readFileSync(structures[0], 'utf8'))[0]
const right = Array.from(brackets, (mark) => (mark === '.' ? 1 : 0))
const file = await bareProfiles({ right, wrong: right.map((value) => 1 - value) })
const group = (name) => ({ file, group: name })

describe('a group of a profile file, named by a FASTA', () => {
  it.each([
    ['right', 1],
    ['wrong', 0],
  ])('evaluate scores %s', async (name, auc) => {
    const { rows } = await run('evaluate', { profile: group(name), reference, structures, figures: false })
    expect(Number(rows('evaluation.csv')[0].AUC)).toBe(auc)
  })

  it('compare takes one from each', async () => {
    const { rows } = await run('compare', {
      group1: [group('right'), group('right')],
      group2: [group('wrong'), group('wrong')],
      reference,
      figures: false,
    })
    expect(
      rows('comparison.csv').map((row) => [
        row.ChrID,
        row.Group1_Mean_Reactivity - row.Group2_Mean_Reactivity,
      ]),
    ).toEqual(right.map((value) => ['rna', 2 * value - 1]))
  })

  it('plot names its figures by the FASTA', async () => {
    const { artifacts } = await run('plot', { profile: group('right'), reference })
    expect(artifacts).toContain('reactivity-rna.svg')
  })

  it('ensemble lists the reactivities of the group', async () => {
    const listed = async (name) => {
      const duet = { windowSize: 30, windowStep: 10 }
      const request = { ...samples, method: 'duet', duet, reactivity: group(name), figures: false }
      return (await run('ensemble', request)).text('duet_global_per_base.csv')
    }
    expect(await listed('right')).not.toBe(await listed('wrong'))
  })
})

describe('profile', () => {
  it('takes a denatured sample from a group of earlier counts', async () => {
    const counts = (await run('count', { reference, alignments: [untreated, treated] })).path('counts.h5')
    const fromCounts = await profile({ denatured: [{ file: counts, group: 'treated' }] })
    expect(fromCounts.text('reactivity.csv')).toBe(
      (await profile({ denatured: [treated] })).text('reactivity.csv'),
    )
    expect(fromCounts.text('reactivity.csv')).not.toBe(usual.text('reactivity.csv'))
  })

  it('reads the index of a sample for regions', async () => {
    const counting = { regions: [{ reference: 'rna', end: 30 }] }
    const index = scratchFile('cut.bai', Buffer.from('BAI\x01\x01\0\0\0\x05')).path
    await profile({ counting })
    await expect(profile({ counting, treated: [{ file: treated, index }] })).rejects.toThrow('cut.bai')
  })

  it('masks from start to end, both included', async () => {
    const scored = ({ rows }) =>
      rows('reactivity.csv')
        .filter((row) => row.reactivity !== '')
        .map((row) => Number(row.position))
    const masked = await profile({ reactivity: { mask: [{ reference: 'rna', start: 20, end: 24 }] } })
    expect(scored(usual).filter((position) => !scored(masked).includes(position))).toEqual([
      20, 21, 22, 23, 24,
    ])
  })

  it('scores only the bases of evaluation.bases', async () => {
    const { rows } = await profile({ structures, evaluation: { bases: 'AC' } })
    const letters = readFileSync(reference, 'utf8').split('\n').slice(1).join('')
    const [all] = rows('evaluation.csv')
    expect(Number(all.Unpaired) + Number(all.Paired)).toBe(letters.match(/[AC]/g).length)
  })
})

it.each([
  ['mutation', 30 / 1000 - 10 / 1000],
  ['stop', 250 / 1250 - 0],
])('compare tests the %s signal of files that have both', async (signal, effect) => {
  const pileup = (row) =>
    scratchFile('pileup.csv', `ChrID,Strand,Position,RefBase,StopCount,MutationCount,Depth\n${row}`).path
  const groups = { group1: [pileup('r,+,1,A,250,30,1000')], group2: [pileup('r,+,1,A,0,10,1000')] }
  const { rows } = await run('compare', { ...groups, signal, figures: false })
  expect(Number(rows('comparison.csv')[0].Effect_Size)).toBeCloseTo(effect, 6)
})
