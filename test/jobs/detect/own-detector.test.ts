import { mkdirSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { expect, it, vi } from 'vitest'
import { loadDetectors } from '../../../src/jobs/detect/load-detectors.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { run } from '../../support/run.js'
import { scratchDir, scratchFile } from '../../support/scratch.js'
import { fileIdOf, startService } from '../../support/service.js'

const page = readFileSync(new URL('../../../docs/writing-a-detector.md', import.meta.url), 'utf8')
const example = /```js\n([^]*?)```/.exec(page)[1]
const variant = (from, to) => {
  expect(example).toContain(from)
  return scratchFile('detector.mjs', example.replace(from, to)).path
}
const documented = scratchFile('bisulfite.mjs', example).path
// Its names are those that the built-in detectors had in the first release.
const earlier = scratchFile(
  'earlier.mjs',
  example
    .replace("name: 'bisulfite',", "name: 'earlier', readFilters: { minQuality: 30 },")
    .replaceAll('minDepth', 'minCoverage'),
).path
vi.stubEnv(
  'PROBEMILL_DETECTORS',
  `${documented}, ${earlier}, ${variant("name: 'bisulfite',", "name: 'dna', sequenceType: 'DNA',")}`,
)

const references = { rrna: 'ACGGATCCAGGCATCGACGA' }
const fasta = madeUpFasta(references)
const reads = (deleted) =>
  madeUpBam(
    references,
    Array.from({ length: 40 }, (_, i) => ({ cigar: i < deleted ? '5M1D14M' : '20M' })),
  )
const [treated, control] = [reads(30), reads(10)]
const request = {
  detector: 'bisulfite',
  reference: fasta.path,
  samples: [{ name: 'wt', treated: [treated.path], control: [control.path] }],
}

it("runs the manual's example", async () => {
  const job = await run('detect', request)
  expect(job.rows('calls.csv')).toMatchObject([{ position: '6', mod: 'Y', score: '0.5', background: '0.25' }])
  expect(job.text('modified.fa')).toBe('>rrna\nACGGAPCCAGGCAUCGACGA\n')
  expect(job.text('calls.bedrmod')).toMatch(/#modification_names=Y:Y:U\n[^]*\t40\t50\.00\n$/)
  expect(job.artifacts).toContain('tracks-rrna-1-20.svg')
  expect(job.summary.warnings).toEqual([])
  await expect(run('detect', { ...request, settings: { minDepth: 0 } })).rejects.toMatchObject({
    code: 'REQUEST_INVALID',
  })
  await expect(
    run('detect', { ...request, samples: [{ name: 'wt', treated: [treated.path] }] }),
  ).rejects.toThrow(/needs a control/)
})

it("keeps a detector's own names, even those that are aliases for a built-in one", async () => {
  const job = await run('detect', { ...request, detector: 'earlier', figures: false })
  expect(job.summary.options.settings).toMatchObject({ minCoverage: 20, minQuality: 30 })
  const callsWith = async (detector, settings) =>
    (await run('detect', { ...request, detector, settings, figures: false })).summary.calls[0].calls
  expect(await callsWith('earlier', { minCoverage: 40 })).toBe(1)
  expect(await callsWith('earlier', { minCoverage: 41 })).toBe(0)
  await expect(callsWith('earlier', { minDepth: 40 })).rejects.toMatchObject({ code: 'OPTION_CONFLICT' })

  // At a threshold of 0, inosine calls each of the six A that has the depth.
  expect(await callsWith('inosine', { minScore: 0, minCoverage: 40 })).toBe(6)
  expect(await callsWith('inosine', { minScore: 0, minCoverage: 41 })).toBe(0)
  await expect(callsWith('inosine', { minCoverage: 1, minDepth: 1 })).rejects.toMatchObject({
    code: 'OPTION_CONFLICT',
  })
})

it('writes a DNA detector with T', async () => {
  const job = await run('detect', { ...request, detector: 'dna', figures: false })
  expect(job.text('modified.fa')).toBe('>rrna\nACGGAPCCAGGCATCGACGA\n')
  expect(job.artifacts).not.toContain('calls.bedrmod')
})

it('runs in the service, where a changed threshold reads no BAM again', async () => {
  const service = await startService({ PROBEMILL_DETECTORS: documented })
  const [reference, ...ids] = await Promise.all([fasta, treated, control].map((file) => service.upload(file)))
  const common = { detector: 'bisulfite', reference, figures: false }
  const samples = [{ name: 'wt', treated: [ids[0]], control: [ids[1]] }]
  const outcome = async (job) => {
    const summary = await service.summary(job)
    return [summary.calls[0].calls, summary.samples?.map(({ cached }) => cached)]
  }
  const first = await service.run('detect', { ...common, samples })
  expect(await outcome(first)).toEqual([1, [false, false]])
  expect(
    await outcome(await service.run('detect', { ...common, samples, settings: { minScore: 0.6 } })),
  ).toEqual([0, [true, true]])
  expect(
    await outcome(await service.run('detect', { ...common, counts: fileIdOf(first, 'counts.csv') })),
  ).toEqual([1, undefined])
})

it('loads a package from the working directory', async () => {
  const folder = scratchDir()
  const installed = join(folder, 'node_modules', 'lab-detectors')
  mkdirSync(installed, { recursive: true })
  writeFileSync(join(installed, 'package.json'), '{"type": "module", "exports": "./index.js"}')
  writeFileSync(join(installed, 'index.js'), example)
  const before = process.cwd()
  process.chdir(folder)
  const detectors = await loadDetectors('lab-detectors').finally(() => process.chdir(before))
  expect(detectors.at(-1).name).toBe('bisulfite')
})

it.each([
  ["name: 'bisulfite'", "name: 'inosine'", /already a detector named "inosine"/],
  ["['pileup']", "['pile']", /"dataTypes\[0\]" must be one of coverage/],
  ["mainScore: 'excess'", "mainScore: 'other'", /"other" is not among its scores/],
  ['default: 20', 'default: 0', /The default of minDepth/],
  ['minDepth: {', 'maxDepth: {', /"maxDepth" is reserved/],
  ['export default', 'const unused =', /cannot be used as a detector/],
])('says what is wrong when %s becomes %s', async (from, to, message) => {
  await expect(loadDetectors(variant(from, to))).rejects.toThrow(message)
})
