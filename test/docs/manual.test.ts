import { execFileSync } from 'node:child_process'
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs'
import { dirname, join, resolve } from 'node:path'
import { transformSync } from 'esbuild'
import { expect, test } from 'vitest'
import { INPUT_ERROR_CODES } from '../../src/core/error-codes.js'
import { SERVICE_ERRORS } from '../../src/core/service-errors.js'
import { withModules } from '../support/graphs.js'
import { scratchDir } from '../support/scratch.js'

const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true, encoding: 'utf8' }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith('.md'))
const read = (page) => readFileSync(page, 'utf8')
const prose = (page) => read(page).replace(/^```[^]*?^```/gm, '')
const anchorsOf = (page) =>
  [...prose(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  )

test('every link between pages leads somewhere, and every page is linked', () => {
  const broken: string[] = []
  const linked = new Set([resolve('README.md')])
  for (const page of pages) {
    for (const [, path, anchor] of prose(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)) {
      const target = resolve(path ? join(dirname(page), path) : page)
      linked.add(target)
      if (!existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)))
        broken.push(`${page}: ${path}#${anchor}`)
    }
  }
  expect(broken).toEqual([])
  expect(pages.filter((page) => !linked.has(resolve(page)))).toEqual([])
})

test('the page of errors lists every code and no other', () => {
  const listed = [...read('docs/errors.md').matchAll(/^\| `([A-Z\d_]+)`/gm)].map(([, code]) => code)
  expect(listed.sort()).toEqual(Object.keys({ ...INPUT_ERROR_CODES, ...SERVICE_ERRORS }).sort())
})

test('the commands of "Getting started" run', () => {
  const cwd = scratchDir()
  const commands = [...read('docs/getting-started.md').matchAll(/^```sh\n([^]*?)^```/gm)].map(
    ([, code]) => code,
  )
  const command = `probemill() { "${process.execPath}" "${resolve('dist/cli/main.js')}" "$@"; }`
  execFileSync('sh', ['-ec', [command, ...commands].join('\n')], { cwd, stdio: 'pipe' })
  expect(readdirSync(join(cwd, 'results'))).toEqual(
    expect.arrayContaining(['report.html', 'reactivity.csv', 'reactivity.h5']),
  )
  expect(readdirSync(join(cwd, 'figures')).some((name) => name.endsWith('.png'))).toBe(true)
})

test('the job type of "Architecture" runs', () => {
  const files = [...read('docs/architecture.md').matchAll(/^```ts\n\/\/ (src\/.*)\.ts\n([^]*?)^```/gm)]
  const modules = files.map(([, path, code]) => [`${path}.js`, transformSync(code, { loader: 'ts' }).code])
  const main = withModules(scratchDir(), Object.fromEntries(modules))
  const cwd = scratchDir()
  writeFileSync(join(cwd, 'a.fa'), '>one\nACGTA\n>short\nAC\n')
  writeFileSync(join(cwd, 'b.fa'), '>two\nACG\n')
  const flags = ['--files', 'a.fa', 'b.fa', '--min-length', '3', '--out', 'out']
  execFileSync(process.execPath, [main, 'run', 'lengths', ...flags], { cwd })
  expect(read(join(cwd, 'out/lengths.csv'))).toBe('reference,length\none,5\ntwo,3\n')
  expect(JSON.parse(read(join(cwd, 'out/summary.json')))).toMatchObject({ references: 2 })
})
