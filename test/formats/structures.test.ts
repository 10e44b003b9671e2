import { gzipSync } from 'node:zlib'
import { describe, expect, it } from 'vitest'
import { readStructures } from '../../src/formats/structures/read.js'
import { scratchFile } from '../support/scratch.js'

async function read(content) {
  const structures = await readStructures(scratchFile('rna.txt', content))
  return structures.map(({ name, sequence, partners }) => ({ name, sequence, partners: [...partners] }))
}

const HAIRPIN = { name: 'hp', sequence: 'GGAAAACC', partners: [7, 6, -1, -1, -1, -1, 1, 0] }

const BPSEQ = '1 G 8\n2 G 7\n3 A 0\n4 A 0\n5 A 0\n6 A 0\n7 C 2\n8 C 1\n'

function ct(title, partners, separator = ' ') {
  const rows = partners.map((partner, i) => [i + 1, HAIRPIN.sequence[i], i, i + 2, partner + 1, i + 1])
  return [[partners.length, title], ...rows].map((cells) => `${cells.join(separator)}\n`).join('')
}

describe('one hairpin, however it was saved', () => {
  it.each(
    Object.entries({
      plain: '>hp\nGGAAAACC\n((....))\n',
      'with an energy': '>hp\nGGAAAACC\n((....)) ( -3.20)\n',
      wrapped: '# a comment\n>hp\nggaa\naacc\n\n((..\n..))',
      'in UTF-16 with CRLF': Buffer.from('\uFEFF>hp\r\nGGAAAACC \r\n((....))\r\n', 'utf16le'),
      gzipped: gzipSync('>hp\nGGAAAACC\n((....))\n'),
      'from ct2dot': '>ENERGY = -3.2  hp\nGGAAAACC\n((....))\n(......)\n',
      'from RNAfold -p':
        '>hp\nGGAAAACC\n((....)) ( -1.00)\n({,...}) [ -1.20]\n((....)) { -1.00 d=0.5}\n frequency of mfe structure in ensemble 0.7; ensemble diversity 0.9\n',
      'as a connectivity table': ct('hp', HAIRPIN.partners),
      'with suboptimal folds':
        ct('ENERGY = -3.2  hp', HAIRPIN.partners) + ct('ENERGY = 0  hp', Array(8).fill(-1)),
      'as bpseq': `Filename: hp.bpseq\nOrganism: Unknown\nCitation and related information, 2 pages\n${BPSEQ}`,
      "as bpRNA's bpseq": `#Name: hp\n#Length: 8\n${BPSEQ.replaceAll(' ', '\t')}`,
      'as Stockholm':
        '# STOCKHOLM 1.0\n#=GF ID family\nhp GGAAAACC\n#=GC SS_cons <<____>>\n#=GC RF ggaaaacc\n//\n',
      'as Stockholm in blocks, with gaps':
        '# STOCKHOLM 1.0\n\nhp GG-aA.\n#=GC SS_cons (((...\n\nhp AACC\n#=GC SS_cons .)))\n//\n',
      'as Stockholm with a structure of its own':
        '# STOCKHOLM 1.0\nhp GGAAAACC\n#=GR hp PP 99999999\n#=GR hp SS ((....))\n#=GC SS_cons (......)\n//\n',
      'with its sequence under another title': '>sequence\nGGAAAACC\n>hp\n((....))\n',
      'through a spreadsheet': ct('hp', HAIRPIN.partners, ','),
    }),
  )('%s', async (_, content) => {
    expect(await read(content)).toEqual([HAIRPIN])
  })
})

it('gives a sequence to the titled structures below it that are as long', async () => {
  const records = await read('>hp\nGGAAAACC\n((....))\n>open\n(...\n...)\n>other\n(...)\n')
  expect(records).toEqual([
    HAIRPIN,
    { name: 'open', sequence: 'GGAAAACC', partners: [7, -1, -1, -1, -1, -1, -1, 0] },
    { name: 'other', sequence: 'NNNNN', partners: [4, -1, -1, -1, 0] },
  ])
})

it('reads every record of joined bpseq and Stockholm files', async () => {
  expect(await read(`# Name: hp\n${BPSEQ}1 A 0\n`)).toEqual([
    HAIRPIN,
    { name: null, sequence: 'A', partners: [-1] },
  ])
  const first = '# STOCKHOLM 1.0\na GAAC\nb -AUC\n#=GC SS_cons (..)\n//\n'
  expect(await read(`${first}# STOCKHOLM 1.0\na GC\n#=GC SS_cons Aa\n//\n`)).toEqual([
    { name: 'a', sequence: 'GAAC', partners: [3, -1, -1, 0] },
    { name: 'b', sequence: 'AUC', partners: [-1, -1, -1] },
    { name: 'a', sequence: 'GC', partners: [1, 0] },
  ])
})

it('pairs every kind of bracket and letter on its own', async () => {
  const [{ partners }] = await read('ACGUACGUACGU\n([{<Ab)]}>aB')
  expect(partners).toEqual([6, 7, 8, 9, 10, 11, 0, 1, 2, 3, 4, 5])
})

it('tells a wrapped line that starts with > or a letter from the next record', async () => {
  const records = await read('>a\nGGAAAACCUU\n<<.AA.\n>>\naa\n>b x\nGAC\n(.)\nGAAC\n(..)\n')
  expect(records).toEqual([
    { name: 'a', sequence: 'GGAAAACCUU', partners: [7, 6, -1, 9, 8, -1, 1, 0, 4, 3] },
    { name: 'b x', sequence: 'GAC', partners: [2, -1, 0] },
    { name: null, sequence: 'GAAC', partners: [3, -1, -1, 0] },
  ])
})

it.each([
  ['>a\nGGAAAACC\n((....)\n', /line 3: the sequence has 8 bases but its structure has 7/],
  ['>a\nGGAAAACC\n((....))\n..\n', /line 3: .* has 10 marks/],
  ['GGAAAACC\n((..\n...)\n', /line 2: "\(" at position 1 opens a pair that is never closed/],
  ['GGAAAACC\n(...\n..))\n', /line 3: "\)" at position 8 closes a pair that was never opened/],
  ['GGAAAACC\n((.?..))\n', /"\?" at position 4 is not dot-bracket/],
  ['>a\nGGAAAACC\n', /line 2: this sequence has no structure/],
  ['my hairpin\nGGAAAACC\n((....))\n', /line 1: "P" is not a base/],
  ['>a\nGGAAAACC\n>b\nGAC\n(.)\n', /line 2: this sequence has no structure/],
  ['GGAAAACC\n((.+..))\n', /"\+" at position 4 marks a G-quadruplex/],
  [BPSEQ.replace('4 A 0\n', ''), /line 1: base 1 cannot pair with 8/],
  ['# STOCKHOLM 1.0\na GAAC\n//\n', /line 2: "a" has no structure/],
  ['# STOCKHOLM 1.0\na GAAC\n#=GC SS_cons (.)\n//\n', /4 columns but its structure has 3/],
  ['# nothing\n', /holds no structure/],
  [ct('hp', [7, 6, -1, -1, -1, -1, 1, -1]), /line 2: base 1 pairs with 8, which does not pair with it/],
  [ct('hp', [8, -1, -1, -1, -1, -1, -1, -1]), /line 2: base 1 cannot pair with 9/],
  [ct('hp', HAIRPIN.partners).replace('8', '9'), /line 1: 9 bases are announced but 8 rows follow/],
  [ct('hp', Array(8).fill(-1)).replace('8', '7'), /line 9: expected the number of bases/],
])('refuses %j', async (content, message) => {
  await expect(read(content)).rejects.toMatchObject({
    code: 'STRUCTURE_INVALID',
    message: expect.stringMatching(message),
  })
})
