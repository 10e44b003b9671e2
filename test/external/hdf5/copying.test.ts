import { execFileSync } from 'node:child_process'
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { describe, expect, test } from 'vitest'
import { writeHdf5 } from '../../../src/formats/hdf5/write.js'
import { addEveryKind, withNamelessFilters } from '../../support/hdf5-samples.js'
import { madeUpBam, madeUpFasta } from '../../support/made-up-bam.js'
import { plantedStops, randomLetters } from '../../support/made-up-transcripts.js'
import { python } from '../../support/python.js'
import { run } from '../../support/run.js'
import { scratchDir } from '../../support/scratch.js'

const tool = (name, ...args) => execFileSync(name, args, { stdio: 'pipe' })

/** A digest of the type, shape, values and attributes of every object, for each [file, group]. */
const DIGESTS = `
import h5py, hashlib, numpy as np
def digest(item):
    parts = [sorted((name, repr(value)) for name, value in item.attrs.items())]
    if isinstance(item, h5py.Dataset):
        values = np.asarray(item[()])
        parts += [str(item.dtype), item.shape, values.tolist() if item.dtype == object else hashlib.md5(values.tobytes()).hexdigest()]
    return hashlib.md5(repr(parts).encode()).hexdigest()
def digests(path, group):
    with h5py.File(path) as f:
        found = {'.': digest(f[group])}
        f[group].visititems(lambda name, item: found.update({name: digest(item)}))
        return found
result = [digests(*one) for one in data]`

const COPY_AND_APPEND = `
import h5py
with h5py.File(data['path']) as source, h5py.File(data['copied'], 'w') as target:
    source.copy('/', target, 'copy')
with h5py.File(data['appended'], 'a') as f:
    groups = [f] + [item for item in f.values() if isinstance(item, h5py.Group)]
    for group in groups:
        for i in range(20):
            group[f'added-{i}'] = [i]
            group.attrs[f'added-{i}'] = 'text'
with h5py.File(data['appended'], 'a') as f:
    groups = [f] + [item for item in f.values() if isinstance(item, h5py.Group)]
    result = all(group['added-19'][0] == 19 for group in groups)
    for group in groups:
        for i in range(20):
            del group[f'added-{i}'], group.attrs[f'added-{i}']`

function expectToSurvive(path) {
  const folder = scratchDir()
  const [repacked, gzipped, byTool, copied, appended] = ['a', 'b', 'c', 'd', 'e'].map((name) =>
    join(folder, name),
  )
  tool('h5repack', path, repacked)
  tool('h5repack', '-f', 'GZIP=1', path, gzipped)
  tool('h5copy', '-i', path, '-o', byTool, '-s', '/', '-d', 'copy')
  copyFileSync(path, appended)
  expect(python(COPY_AND_APPEND, { path, copied, appended })).toBe(true)
  const copies = [
    [repacked, '/'],
    [gzipped, '/'],
    [byTool, 'copy'],
    [copied, 'copy'],
    [appended, '/'],
  ]
  const [original, ...others] = python(DIGESTS, [[path, '/'], ...copies])
  expect(Object.keys(original).length).toBeGreaterThan(5)
  expect(others).toEqual(copies.map(() => original))
  for (const copy of [repacked, gzipped, appended]) tool('h5diff', path, copy)
  tool('h5diff', byTool, copied)
  return repacked
}

test('every kind of dataset and attribute survives copying and appending', async () => {
  const path = join(scratchDir(), 'new.h5')
  await writeHdf5(path, (root) => {
    addEveryKind(root)
    addEveryKind(root.group('sämple'))
  })
  expectToSurvive(path)
})

const simulation = await run('simulate', {
  length: 60,
  reads: 4000,
  fragments: 'amplicon',
  unpairedRate: 0.06,
})
const reference = simulation.path('reference.fa')
const samples = {
  reference,
  treated: [simulation.path('treated.bam')],
  untreated: [simulation.path('untreated.bam')],
  figures: false,
}
const profile = await run('profile', samples)

/** One long reference among many short ones is too much to pad. */
function raggedSamples() {
  const short = Array.from({ length: 600 }, (_, i) => [`r${i}`, 'ACGTACGTAC'])
  const references = { long: randomLetters(90_000), ...Object.fromEntries(short) }
  const reads = Array.from({ length: 60 }, () => ({ position: 5000, cigar: '40M' }))
  return {
    reference: madeUpFasta(references).path,
    treated: [madeUpBam(references, reads).path],
    figures: false,
  }
}

describe('the files of a job survive copying and appending', () => {
  const withCounts = { formats: ['hdf5', 'counts'] }
  const bands = { regions: [{ reference: 'long', start: 5000, end: 5039 }] }
  test.each([
    ['profile', 'with pairs', { ...samples, ...withCounts, pairwise: {}, preset: 'dms-map', group: 'g' }, 2],
    ['profile', 'of both signals', { ...samples, signal: 'both' }, 2],
    ['profile', 'ragged, with bands', { ...raggedSamples(), ...withCounts, pairwise: bands }, 2],
    ['count', 'of a pileup', { reference, alignments: samples.treated, tally: 'pileup' }, 1],
    [
      'normalize',
      'in windows',
      {
        profile: profile.path('reactivity.csv'),
        normalization: { method: 'boxplot', window: 30 },
        figures: false,
      },
      1,
    ],
    ['ensemble', 'by mixture', samples, 1],
    ['ensemble', 'by duet', { ...samples, method: 'duet' }, 2],
    ['detect', 'with no sites', { ...plantedStops(1).files, dataTypes: ['coverage'], figures: false }, 1],
  ])('%s %s', async (type, _, request, files) => {
    const { artifacts, path } = await run(type, request)
    const names = artifacts.filter((name) => name.endsWith('.h5'))
    expect(names).toHaveLength(files)
    for (const name of names) expectToSurvive(path(name))
  })

  test('and a later job reads the copy', async () => {
    const normalized = async (path) =>
      (await run('normalize', { profile: path, normalization: { factor: 2 }, figures: false })).text(
        'reactivity.csv',
      )
    const original = profile.path('reactivity.h5')
    expect(await normalized(expectToSurvive(original))).toBe(await normalized(original))
  })
})

test('the repairs in the manual mend a file of Probemill 0.1.0, and a broken copy of one', () => {
  const section = readFileSync('docs/outputs.md', 'utf8').split('### Files from Probemill 0.1.0')[1]
  const [command, script] = ['sh', 'python'].map(
    (kind) => new RegExp(`\`\`\`${kind}\n([^]*?)\`\`\``).exec(section)[1],
  )
  const cwd = scratchDir()
  const [old, repaired, broken] = ['old.h5', 'new.h5', 'broken.h5'].map((name) => join(cwd, name))
  const original = profile.path('reactivity.h5')
  const repair = () => {
    execFileSync('sh', ['-ec', command], { cwd })
    tool('h5diff', original, expectToSurvive(repaired))
  }
  writeFileSync(old, withNamelessFilters(readFileSync(original)))
  repair()

  tool('h5repack', old, broken)
  expect(() => tool('h5dump', broken)).toThrow()
  writeFileSync(old, '')
  python(`import os\nos.chdir(data)\n${script}\nresult = None`, cwd)
  repair()
})
