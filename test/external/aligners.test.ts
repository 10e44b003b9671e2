// The real programs, on reads whose origin is known. `npm run bench -- aligners` measures the same on more.
import { execFileSync, spawnSync } from 'node:child_process'
import { readdirSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { onPath } from '../../src/tools/find-program.js'
import { locateProgram } from '../../src/tools/programs.js'
import { Maker, reverseComplement, sequence } from '../support/alignment/molecules.js'
import { runTrial } from '../support/alignment/trial.js'
import { scratchDir } from '../support/scratch.js'

const PAIRED = { readLength: 150, isPaired: true }
const times = <T>(count: number, make: (i: number) => T) => Array.from({ length: count }, (_, i) => make(i))

afterEach(() => void vi.unstubAllEnvs())

describe.each(['minimap2', 'bowtie2'] as const)('%s', (aligner) => {
  test('keeps short fragments and mutations at their very ends, on a reference with U and lower case', async () => {
    const maker = new Maker()
    const rna = maker.letters(600)
    const molecules = times(120, (i) => {
      const molecule = maker.molecule([rna], 40 + i, 0)
      const position = i % 2 ? i % 3 : molecule.letters.length - 1 - (i % 3)
      return {
        ...molecule,
        letters: maker.substituted(maker.substituted(molecule.letters, position), 4 + (i % 2)),
      }
    })
    const written = rna.slice(0, 300).toLowerCase() + rna.slice(300).replaceAll('T', 'U')
    const { records, sam, programs } = await runTrial([written], sequence(molecules, PAIRED), scratchDir(), {
      aligner,
    })
    expect(programs.map(({ name, version }) => `${name} ${version}`).join()).toMatch(
      new RegExp(`^fastp \\d+\\.\\d+\\S*,${aligner} 2\\.\\d+\\S*$`),
    )
    const spans = molecules.map((_, i) => records.slice(2 * i, 2 * i + 2))
    const exact = spans.filter(
      (mates, i) =>
        mates.every(({ mapq }) => mapq === 60) &&
        Math.min(...mates.map(({ start }) => start)) === molecules[i].start &&
        Math.max(...mates.map(({ end }) => end)) === molecules[i].end,
    )
    // A mutated end sometimes matches better beside a gap.
    expect(exact.length).toBeGreaterThan(110)

    // samtools works the mates' fields out anew, and must come to ours.
    const input = `@HD\tVN:1.6\n@SQ\tSN:0\tLN:600\n${sam}`
    const fixed = execFileSync('samtools', ['fixmate', '-O', 'sam', '-', '-'], { input }).toString()
    const fields = (text) => text.match(/^[^@].*/gm).map((line) => line.split('\t').slice(0, 11))
    expect(fields(fixed)).toEqual(fields(sam))
  })

  test('gives reads to their barcode, though one mate has none', async () => {
    const maker = new Maker()
    const rna = maker.letters(220)
    const designs = times(1500, () => rna + maker.letters(12))
    const molecules = times(200, () => maker.molecule(designs, null, 0.01))
    const { records } = await runTrial(designs, sequence(molecules, PAIRED), scratchDir(), { aligner })
    const kept = records.filter(({ mapq }) => mapq >= 10)
    expect(kept.length).toBeGreaterThan(360)
    expect(kept.filter(({ index, reference }) => reference !== molecules[index].reference)).toEqual([])
  })
})

test("fastp moves the UMI to the name, cuts it from the other mate's end, and takes the user's adapter", async () => {
  const rna = new Maker().letters(200)
  const adapter = 'TTGACCGTAGGCATTCAGGA'
  const insert = rna.slice(50, 110)
  const first = [`ACGTTGCAGG${insert}${adapter}`, `ACGTTGCAGGAC${adapter}`]
  const second = [`${reverseComplement(`ACGTTGCAGG${insert}`)}${adapter}`, `GT${adapter}`]
  const options = { adapters: [adapter], umi: { location: 'read1', length: 8, skip: 2 } as const }
  const pairs = await runTrial([rna], [first, second], scratchDir(), options)
  const single = await runTrial([rna], [first], scratchDir(), options)
  const expected = { name: '0:ACGTTGCA', start: 50, cigar: '60M' }
  expect(pairs).toMatchObject({ records: [expected, expected], tooShort: 2 })
  expect(single).toMatchObject({ records: [expected], tooShort: 1 })
  expect(JSON.stringify(pairs.programs)).not.toContain(adapter)
})

test('a shard of which trimming leaves nothing has no records', async () => {
  const dimers = times(5, () => 'AGATCGGAAGAGCACACGTCTGAACTCCAGTCAC')
  const trial = await runTrial([new Maker().letters(100)], [dimers, dimers], scratchDir())
  expect(trial).toMatchObject({ records: [], tooShort: 10 })
})

test('a program that is not on PATH is unpacked, by two processes at once', async () => {
  const bin = scratchDir()
  const cache = scratchDir()
  for (const name of ['apt-get', 'dpkg']) symlinkSync(onPath(name), join(bin, name))
  const script = join(bin, 'locate.mjs')
  writeFileSync(
    script,
    `import { execFile } from 'node:child_process'
    import { locateProgram } from ${JSON.stringify(new URL('../../dist/src/tools/programs.js', import.meta.url))}
    if (!process.argv[2]) execFile(process.execPath, [process.argv[1], 'other'], (error, out) => console.log(error ?? out.trim()))
    console.log((await locateProgram('fastp')).path)`,
  )
  const env = { ...process.env, PATH: bin, XDG_CACHE_HOME: cache }
  const { stdout, stderr } = spawnSync(process.execPath, [script], { env, encoding: 'utf8' })
  const path = join(cache, `probemill/fastp-${process.arch}/fastp`)
  expect(stdout + stderr).toBe(`${path}\n${path}\n`)
  expect(readdirSync(join(cache, 'probemill'))).toEqual([`fastp-${process.arch}`])

  vi.stubEnv('PATH', scratchDir())
  vi.stubEnv('XDG_CACHE_HOME', cache)
  expect((await locateProgram('fastp')).path).toBe(path)
  await expect(locateProgram('minimap2')).rejects.toMatchObject({
    code: 'PROGRAM_MISSING',
    message: expect.stringMatching(/^[^\n]*`apt install minimap2`[^\n]*$/),
  })
})
