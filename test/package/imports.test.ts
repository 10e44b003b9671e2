// The linter finds circles of plain imports. This also counts types and `import()`, which tangle the code as much.
import { readdirSync, readFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { expect, test } from 'vitest'

function importsOfSource() {
  const files = ['src', 'api', 'workers', 'cli', 'client']
    .flatMap((folder) =>
      readdirSync(folder, { recursive: true, encoding: 'utf8' }).map((name) => join(folder, name)),
    )
    .filter((file) => file.endsWith('.ts'))
  const importsOf = (file) =>
    [...readFileSync(file, 'utf8').matchAll(/(?:from |import ?\(?)'(\.[^']*)\.js'/g)].map(
      ([, path]) => `${join(dirname(file), path)}.ts`,
    )
  return new Map(files.map((file) => [file, importsOf(file)]))
}

function circlesIn(imports) {
  const circles = []
  const done = new Set()
  const visit = (file, path) => {
    if (path.includes(file)) return circles.push(path.slice(path.indexOf(file)).join(' → '))
    if (done.has(file)) return
    for (const next of imports.get(file) ?? []) visit(next, [...path, file])
    done.add(file)
  }
  for (const file of imports.keys()) visit(file, [])
  return circles
}

test('no import runs in a circle', () => {
  const imports = importsOfSource()
  expect(circlesIn(imports)).toEqual([])
  imports.get('src/jobs/count/write-counts.ts').push('src/jobs/count/definition.ts')
  expect(circlesIn(imports)).not.toEqual([])
})
