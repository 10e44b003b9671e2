import { expect, it } from 'vitest'
import { Random } from '../../../src/stats/random.js'
import { elementsOf } from '../../figures/svg.js'
import { run } from '../../support/run.js'
import { scratchFile } from '../../support/scratch.js'

const random = new Random(1)
const randomBases = (length) => Array.from({ length }, () => 'ACGT'[random.below(4)]).join('')
const RNA = randomBases(1500)
const reverseComplement = (bases) =>
  Array.from(bases, (base) => 'TGCA'['ACGT'.indexOf(base)])
    .reverse()
    .join('')

/** The letters of positions `start` to `end`, numbered from `first` on. A letter's x is its true position. */
function letters(start, end, first = 1, rna = RNA) {
  const letterAt = (base, i) =>
    `<g><title>${first + i} (position.label in template: 1.N)</title><text x="${start + i}" y="9">${base}</text></g>`
  return Array.from(rna.slice(start - 1, end), letterAt).join('')
}

const arc = (count) => `<g class="insertion-arc"><title>${count} not shown</title><path d="M 1,1 L 2,2"/></g>`
const range = (start, end) => Array.from({ length: end - start + 1 }, (_, i) => start + i)

/** Gives the true positions of the coloured letters, and checks that each has its own value. */
async function draw(parts, { rna = RNA, strand = '+', structure }: any = {}) {
  const onReference = (position) => (strand === '+' ? position : rna.length + 1 - position)
  const bases: string = strand === '+' ? rna : reverseComplement(rna)
  const rows = Array.from(bases, (base, i) => `r,${strand},${i + 1},${base},${onReference(i + 1)}\n`)
  const { text, summary } = await run('plot', {
    profile: scratchFile('p.csv', `reference,strand,position,base,reactivity\n${rows.join('')}`).path,
    templates: [scratchFile('t.svg', `<svg xmlns="http://www.w3.org/2000/svg">${parts.join('')}</svg>`).path],
    charts: false,
    structure,
  })
  const circles = elementsOf(text('template-r.svg')).filter((element) => 'data-position' in element)
  const positions = circles.map(({ cx }) => Number(cx))
  expect(circles.map((circle) => Number(circle['data-reactivity']))).toEqual(positions)
  expect(circles.map((circle) => Number(circle['data-position']))).toEqual(positions.map(onReference))
  return { positions, warnings: summary.warnings.map(({ code }) => code) }
}

it.each([
  ['a counted arc', [letters(1, 40), arc('110 nucleotides'), letters(151, 190, 45)], [1, 40, 151, 190]],
  [
    'a few letters after an arc',
    [letters(1, 200), arc('1,100 nucleotides'), letters(1301, 1305, 205)],
    [1, 200, 1301, 1305],
  ],
  [
    'arcs at the start and between',
    [arc('20 nucleotides'), letters(21, 50, 5), arc('100 nucleotides'), letters(151, 160, 39)],
    [21, 50, 151, 160],
  ],
  ['an arc without a count', [letters(1, 40), arc('Nucleotides'), letters(151, 190, 45)], [1, 40, 151, 190]],
  [
    'an arc that is drawn last',
    [letters(1, 40), letters(151, 190, 45), arc('110 nucleotides')],
    [1, 40, 151, 190],
  ],
  ['XXXX', [letters(1, 40), letters(1, 4, 41, 'XXXX'), letters(151, 190, 45)], [1, 40, 151, 190]],
  ['panels that touch', [letters(1, 30), letters(31, 60)], [1, 30, 31, 60]],
  [
    'panels far apart, one with an arc',
    [
      letters(11, 25),
      letters(1201, 1230),
      arc('70 nucleotides'),
      letters(1301, 1320, 35),
      letters(1401, 1500),
    ],
    [11, 25, 1201, 1230, 1301, 1320, 1401, 1500],
  ],
  ['panels out of order', [letters(301, 330), letters(1, 40)], [301, 330, 1, 40]],
])('colours each letter from its own base: %s', async (_, parts, bounds) => {
  const positions = bounds.flatMap((start, i) => (i % 2 === 0 ? range(start, bounds[i + 1]) : []))
  for (const strand of ['+', '-']) expect(await draw(parts, { strand })).toEqual({ positions, warnings: [] })
})

it('places a repeat by the order of the panels, or else leaves it uncoloured', async () => {
  const rna = RNA.slice(0, 30) + RNA.slice(100, 140) + RNA.slice(0, 30) + RNA.slice(200, 240)
  const [first, middle, second, last] = [
    [1, 30],
    [31, 70],
    [71, 100],
    [101, 140],
  ].map(([start, end]) => letters(start, end, 1, rna))
  expect((await draw([first, second], { rna })).positions).toEqual([...range(1, 30), ...range(71, 100)])
  expect((await draw([middle, second], { rna })).positions).toEqual(range(31, 100))
  expect(await draw([second, last], { rna })).toEqual({
    positions: range(101, 140),
    warnings: ['LETTERS_NOT_PLACED'],
  })
})

it('leaves a panel of another RNA uncoloured', async () => {
  expect(await draw([letters(1, 30), letters(1, 50, 1, randomBases(50))])).toEqual({
    positions: range(1, 30),
    warnings: ['LETTERS_NOT_PLACED'],
  })
})

it('does not colour the letters that match by chance after a deletion', async () => {
  const { positions, warnings } = await draw([letters(1, 300), letters(304, 340, 301)])
  expect(positions.slice(0, 290)).toEqual(range(1, 290))
  expect(warnings).toContain('LETTERS_NOT_PLACED')
})

it('lays panels end to end without autoShift', async () => {
  const { positions } = await draw([letters(1, 30), letters(31, 60)], { structure: { autoShift: false } })
  expect(positions).toEqual(range(1, 60))
})

it('refuses panels on a profile without bases', async () => {
  const profile = scratchFile(
    'p.shape',
    range(1, 30)
      .map((position) => `${position} 0.5\n`)
      .join(''),
  ).path
  const templates = [scratchFile('t.svg', `<svg>${letters(1, 30)}${letters(31, 60)}</svg>`).path]
  await expect(run('plot', { profile, templates })).rejects.toMatchObject({
    code: 'STRUCTURE_MISMATCH',
    message: expect.stringContaining('several panels'),
  })
})
