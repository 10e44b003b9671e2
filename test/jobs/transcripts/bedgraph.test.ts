import { expect, test } from 'vitest'
import { run } from '../../support/run.js'
import { CHROMOSOME, genomeBam, genomeFiles, times } from '../../support/small-genome.js'

/** Ten reads of 10 bases from `position` on, of which `mutated` differ at their fifth base. */
function tenReads(position, mutated, flag = 0) {
  const letters = CHROMOSOME.slice(position - 1, position + 9)
  const changed = letters.slice(0, 4) + (letters[4] === 'A' ? 'C' : 'A') + letters.slice(5)
  return [
    ...times(mutated, { position, flag, sequence: changed }),
    ...times(10 - mutated, { position, flag, sequence: letters }),
  ]
}

const lines = (start, rate) =>
  Array.from({ length: 10 }, (_, i) => `chr\t${start + i}\t${start + i + 1}\t${i === 4 ? rate : 0}\n`).join(
    '',
  )

const options = {
  formats: ['bedgraph'],
  minDepth: 10,
  normalization: { method: 'raw' },
  counting: { library: 'forward' },
  figures: false,
}

test('bedGraph follows the genome, and takes a shared exon from the deeper isoform', async () => {
  const asPairs = (name, reads, mates) =>
    reads.flatMap((read, i) => [
      { ...read, name: name + i, flag: 99, matePosition: mates[i].position },
      { ...mates[i], name: name + i, flag: 147, matePosition: read.position },
    ])
  const ofShort = times(10, { position: 196, cigar: '5M300N5M' })
  const records = [
    ...tenReads(1411, 3, 16),
    ...asPairs('short', tenReads(111, 9), ofShort),
    ...asPairs('long', tenReads(111, 1), tenReads(311, 2)),
    ...tenReads(331, 4),
  ]
  const { text } = await run('profile', { ...genomeFiles(), treated: [genomeBam(records)], ...options })
  const onlyShort = (start) =>
    Array.from({ length: 5 }, (_, i) => `chr\t${start + i}\t${start + i + 1}\t0\n`).join('')
  expect(text('reactivity.plus.bedgraph')).toBe(
    `track type=bedGraph name="reactivity.plus"\n${lines(110, 0.1)}${onlyShort(195)}${lines(310, 0.2)}${lines(330, 0.4)}${onlyShort(500)}`,
  )
  expect(text('reactivity.minus.bedgraph')).toBe(
    `track type=bedGraph name="reactivity.minus"\n${lines(1410, 0.3)}`,
  )
})

test('without an annotation it follows the references, and a strand without values has no file', async () => {
  const { reference } = genomeFiles()
  const { text, artifacts } = await run('profile', {
    reference,
    treated: [genomeBam(tenReads(221, 3, 16))],
    ...options,
  })
  expect(text('reactivity.minus.bedgraph')).toBe(
    `track type=bedGraph name="reactivity.minus"\n${lines(220, 0.3)}`,
  )
  expect(JSON.stringify(artifacts)).not.toContain('plus.bedgraph')
})
