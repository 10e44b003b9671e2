import {
  appendFileSync,
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  utimesSync,
  writeFileSync,
} from 'node:fs'
import { join, relative } from 'node:path'
import { describe, expect, test } from 'vitest'
import { runJob } from '../../src/engine/local/run-job.js'
import { simulateExperiment, TINY_SIMULATION } from '../support/experiment.js'
import { scratchDir, scratchFile } from '../support/scratch.js'

const MANIFEST = '.artifacts-probemill.json'
const SIMULATION = { length: 40, reads: 300 }
const { reference, treated } = await simulateExperiment(scratchDir(), SIMULATION)
const plain = { reference, treated: [treated], formats: ['csv'], figures: false }
const full = { ...plain, formats: ['hdf5', 'csv', 'shape'], normalization: { factor: 7 }, figures: true }
const PLAIN_FILES = ['reactivity.csv', 'references.csv', 'summary.json']

const filesOf = (folder) =>
  readdirSync(folder)
    .filter((name) => name !== MANIFEST)
    .sort()
const contentsOf = (folder) =>
  filesOf(folder).map((name) => [name, readFileSync(join(folder, name), 'latin1')])
const profileInto = (outDir, request: object = plain) => runJob('profile', request, { outDir })
const keptWarnings = ({ summary }) =>
  summary.warnings.filter(({ code }) => code === 'EARLIER_RESULTS_KEPT').map(({ message }) => message)

function edit(path) {
  appendFileSync(path, '\n')
  const later = new Date(Date.now() + 1000)
  utimesSync(path, later, later)
}

const template = scratchDir()
const { artifacts: fullFiles } = await profileInto(template, full)

describe.each([
  ['with a manifest', () => {}],
  ['of Probemill 0.1.0, without one', (folder) => rmSync(join(folder, MANIFEST), { force: true })],
  ['with a damaged one', (folder) => writeFileSync(join(folder, MANIFEST), '{"files": [7]}')],
])('a used folder %s', (_, prepare) => {
  function usedFolder() {
    const folder = scratchDir()
    cpSync(template, folder, { recursive: true, preserveTimestamps: true })
    prepare(folder)
    return folder
  }

  test("loses the earlier job's report, figures and other formats, and no file of the user's", async () => {
    const folder = usedFolder()
    expect(fullFiles).toEqual(expect.arrayContaining(['report.html', 'rna.shape', 'reactivity-rna.svg']))
    const own = ['notes.txt', 'drawing.svg', 'old.shape', 'counts.h5', 'pairs.csv']
    for (const name of own) writeFileSync(join(folder, name), 'mine')
    for (const name of own.slice(1)) utimesSync(join(folder, name), 1e9, 1e9)
    mkdirSync(join(folder, 'inner'))
    const result = await profileInto(folder)
    expect(filesOf(folder)).toEqual([...PLAIN_FILES, ...own, 'inner'].sort())
    expect(keptWarnings(result)).toEqual([])
  })

  test('keeps a result that was edited, and names it', async () => {
    const folder = usedFolder()
    edit(join(folder, 'rna.shape'))
    for (let again = 0; again < 2; again++) {
      expect(keptWarnings(await profileInto(folder))).toEqual([expect.stringContaining('"rna.shape"')])
      expect(filesOf(folder)).toEqual([...PLAIN_FILES, 'rna.shape'].sort())
    }
  })

  test('is left as it is if an edited result is in the way, or if the job fails', async () => {
    const folder = usedFolder()
    edit(join(folder, 'reactivity.csv'))
    const before = contentsOf(folder)
    await expect(profileInto(folder)).rejects.toMatchObject({
      code: 'OPTION_CONFLICT',
      details: { files: ['reactivity.csv'] },
    })
    await expect(profileInto(folder, { ...plain, counting: { minMapq: 200 } })).rejects.toMatchObject({
      code: 'NO_USABLE_READS',
    })
    expect(contentsOf(folder)).toEqual(before)
  })

  test('keeps the data of the job that an input comes from, but not its report', async () => {
    const outDir = usedFolder()
    const link = join(scratchDir(), 'link.h5')
    symlinkSync(join(outDir, 'reactivity.h5'), link)
    const request = { profile: link, normalization: { factor: 2 }, figures: false }
    const result = await runJob('normalize', { ...request, formats: ['map'] }, { outDir })
    expect(filesOf(outDir)).toEqual([...PLAIN_FILES, 'reactivity.h5', 'rna.map', 'rna.shape'].sort())
    expect(keptWarnings(result)).toEqual([expect.stringContaining('"reactivity.csv", "rna.shape"')])
    await expect(runJob('normalize', request, { outDir })).rejects.toThrow(/overwrite the input "link.h5"/)
  })
})

test('a simulation stays while jobs read from it, and can be run again', async () => {
  const outDir = scratchDir()
  const files = await simulateExperiment(outDir, SIMULATION)
  const simulated = contentsOf(outDir).filter(([name]) => name !== 'summary.json')
  const request = { ...plain, reference: files.reference, treated: [files.treated] }
  await profileInto(outDir, { ...request, formats: ['hdf5'] })
  await profileInto(outDir, request)
  expect(contentsOf(outDir).filter(([name]) => !PLAIN_FILES.includes(name))).toEqual(simulated)
  const { artifacts } = await runJob('simulate', TINY_SIMULATION, { outDir })
  expect(filesOf(outDir)).toEqual(artifacts.sort())
})

test('a copy of a folder is known by its content, whatever its dates', async () => {
  const folder = scratchDir()
  cpSync(template, folder, { recursive: true })
  const shape = readFileSync(join(folder, 'rna.shape'), 'utf8')
  writeFileSync(join(folder, 'rna.shape'), shape.replace('1', '2'))
  await profileInto(folder)
  expect(filesOf(folder)).toEqual([...PLAIN_FILES, 'rna.shape'].sort())
})

test("a report that Probemill 0.1.0 left beside a later job's table goes too", async () => {
  const [folder, later] = [scratchDir(), scratchDir()]
  await profileInto(later)
  for (const name of fullFiles.filter((one) => /\.(svg|html)$/.test(one))) {
    cpSync(join(template, name), join(folder, name))
    utimesSync(join(folder, name), 1e9, 1e9)
  }
  for (const name of PLAIN_FILES) cpSync(join(later, name), join(folder, name), { preserveTimestamps: true })
  await profileInto(folder)
  expect(filesOf(folder)).toEqual(PLAIN_FILES)
})

test('without a manifest, a result is told from the input of the same name', async () => {
  const outDir = scratchDir()
  const request = { profile: join(template, 'reactivity.h5'), normalization: { factor: 2 }, figures: false }
  await runJob('normalize', request, { outDir })
  rmSync(join(outDir, MANIFEST), { force: true })
  await profileInto(outDir)
  expect(filesOf(outDir)).toEqual(PLAIN_FILES)
})

test.each(['summary.json', 'reactivity.csv'])("a user's own %s is not overwritten", async (name) => {
  const folder = scratchDir()
  writeFileSync(join(folder, name), '{}')
  await expect(profileInto(folder)).rejects.toMatchObject({
    code: 'OPTION_CONFLICT',
    details: { files: [name] },
  })
  expect(contentsOf(folder)).toEqual([[name, '{}']])
})

test('a manifest cannot name a file outside its folder', async () => {
  const folder = scratchDir()
  const outside = scratchFile('precious.txt', 'mine').path
  await profileInto(folder)
  const { files } = JSON.parse(readFileSync(join(folder, MANIFEST), 'utf8'))
  cpSync(join(folder, files[0].name), outside)
  files.push({ ...files[0], name: relative(folder, outside) })
  writeFileSync(join(folder, MANIFEST), JSON.stringify({ files }))
  await profileInto(folder)
  expect(readFileSync(outside, 'utf8')).toBe(readFileSync(join(folder, files[0].name), 'utf8'))
})
