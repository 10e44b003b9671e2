// The built package, as another program sees it.
import { execFileSync } from 'node:child_process'
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { expect, test } from 'vitest'
import { scratchDir } from '../support/scratch.js'

const ROOT = fileURLToPath(new URL('../..', import.meta.url))
const read = (path) => readFileSync(join(ROOT, path), 'utf8')

/** Runs a module in a project that has the package installed, and returns what it prints. */
function runAsUser(code, files = {}) {
  const cwd = scratchDir()
  mkdirSync(join(cwd, 'node_modules'))
  symlinkSync(ROOT, join(cwd, 'node_modules/probemill'))
  for (const [name, text] of Object.entries({ ...files, 'main.mjs': code }))
    writeFileSync(join(cwd, name), text)
  const env = { ...process.env, FORCE_COLOR: '0' }
  return execFileSync(process.execPath, ['main.mjs'], { cwd, env, encoding: 'utf8', stdio: 'pipe' }).trim()
}

const VALUES =
  `InputError VERSION compareCounts compareReactivities computeReactivity correctPcrBias detectModifications
  estimateLabeledFraction estimateLabelingRates findCorrelatedPairs fitMixture fitProbnorm normalizeReactivity runJob
  scoreStructure`.split(/\s+/)

const TYPES =
  `BaseFactors ComparisonOptions ComparisonResult ConversionCounts Counts DetectionResult Detector DetectorData
  DetectorSetting DetectorSite InputErrorCode JobRequest JobResult JobType LabeledFraction LabelingRates MixtureOptions
  MixtureResult NormalizeOptions PairOptions PairResult PcrBiasResult ProbnormResult Profile ReactivityOptions
  ReactivityResult Reads ReplicateCounts RunOptions StructureScore SummaryOf Values Warning`.split(/\s+/)

test('the package exports these names, and no file by its path', () => {
  const printed = runAsUser(`
    const names = (specifier) => import(specifier).then(Object.keys, (error) => error.code)
    console.log(JSON.stringify(await Promise.all(['probemill', 'probemill/client', 'probemill/dist/src/index.js'].map(names))))`)
  expect(JSON.parse(printed)).toEqual([
    VALUES,
    ['ProbemillClient', 'ProbemillError'],
    'ERR_PACKAGE_PATH_NOT_EXPORTED',
  ])
})

test('it declares these types, and the guide names each export', () => {
  const declarations = read('dist/src/index.d.ts')
  expect(declarations).not.toMatch(/export (type )?\*/)
  const names = [...declarations.matchAll(/\{(.*?)\}/gs)].flatMap(([, list]) =>
    list.match(/\w+(?=\s*(,|$))/g),
  )
  expect(new Set(names)).toEqual(new Set([...VALUES, ...TYPES]))
  expect(names.filter((name) => !new RegExp(`\`${name}\\b`).test(read('docs/library.md')))).toEqual([])
})

test('importing it loads no server, queue, HDF5 or chart library', () => {
  const hooks = `import { appendFileSync } from 'node:fs'
    export const load = (url, context, next) => (appendFileSync('loaded.txt', url + '\\n'), next(url, context))`
  const loaded = runAsUser(
    `import { readFileSync } from 'node:fs'
    import { register } from 'node:module'
    register('./hooks.mjs', import.meta.url)
    await import('probemill')
    console.log(readFileSync('loaded.txt', 'utf8'))`,
    { 'hooks.mjs': hooks },
  )
  const packages = new Set(loaded.match(/(?<=node_modules\/)[^/]+(?!.*node_modules)/g))
  expect(packages).toContain('@stdlib')
  expect([...packages].filter((name) => /fastify|bullmq|ioredis|h5wasm|vega|resvg|onnx/.test(name))).toEqual(
    [],
  )
})

test("jobs leave a program's own h5wasm and Vega as they were", () => {
  const printed = runAsUser(`
    import h5wasm from './node_modules/probemill/node_modules/h5wasm/dist/node/hdf5_hl.js'
    import { textMetrics } from './node_modules/probemill/node_modules/vega/build/vega.module.js'
    import { runJob } from 'probemill'
    const measure = textMetrics.width
    await runJob('simulate', { length: 60, reads: 500 }, { outDir: 'a' })
    await runJob('profile', { reference: 'a/reference.fa', treated: ['a/treated.bam'] }, { outDir: 'b' })
    await runJob('plot', { profile: 'b/reactivity.h5' }, { outDir: 'c' })
    await h5wasm.ready
    const { shape } = new h5wasm.File('b/reactivity.h5', 'r').get('reactivity')
    console.log(JSON.stringify([shape, textMetrics.width === measure]))`)
  expect(JSON.parse(printed)).toEqual([[1, 60], true])
})

test('the examples of the guide print what it says', () => {
  const code = [...read('docs/library.md').matchAll(/^```js\n(.*?)^```/gms)]
    .map(([, example]) => example)
    .join('')
  const promised = [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line)
  expect(promised.length).toBeGreaterThan(10)
  expect(runAsUser(code).split('\n')).toEqual(promised)
})
