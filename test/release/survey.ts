// Looks at a built checkout from outside, as a program that depends on it does.
import { execFile } from 'node:child_process'
import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { promisify } from 'node:util'
import { artifactFacts } from './artifact-facts.js'
import { seededRequests } from './requests.js'

const read = (checkout, path) => readFileSync(join(checkout, path), 'utf8')
const load = (checkout, path) => import(/* @vite-ignore */ pathToFileURL(join(checkout, path)).href)
const captures = (text, pattern) => [...text.matchAll(pattern)].map(([, name]) => name)

function declaredNames(declarations) {
  const listed = captures(declarations, /^export (?:type )?\{(.*?)\}/gms).flatMap((list) =>
    list.match(/\w+(?=\s*(,|$))/g),
  )
  return [...(listed ?? []), ...captures(declarations, /^export (?:type|interface) (\w+)/gm)].filter(Boolean)
}

async function exportedNames(checkout) {
  const names = []
  for (const [entry, files] of Object.entries<any>(JSON.parse(read(checkout, 'package.json')).exports)) {
    names.push(`entry ${entry}`)
    if (!files.default) continue
    for (const [name, value] of Object.entries<any>(await load(checkout, files.default))) {
      const members = Object.getOwnPropertyNames(value.prototype ?? {}).filter((one) => one !== 'constructor')
      names.push(`export ${entry} ${name}`, ...members.map((member) => `export ${entry} ${name}.${member}`))
    }
    const declarations = read(checkout, files.types)
    const passedOn = captures(declarations, /^export type \* from '(.*)\.js'/gm).map((path) =>
      read(checkout, join(files.types, '..', `${path}.d.ts`)),
    )
    names.push(...[declarations, ...passedOn].flatMap(declaredNames).map((name) => `type ${entry} ${name}`))
  }
  return names
}

async function commandLineNames(checkout, types) {
  const names = []
  for (const command of ['serve', 'api', 'worker', ...types.map((type) => `run ${type}`)]) {
    const words = [join(checkout, 'dist/cli/main.js'), ...command.split(' '), '--help']
    const { stdout } = await promisify(execFile)(process.execPath, words)
    names.push(...captures(stdout, /^ {2}(--[\w.-]+)/gm).map((flag) => `flag ${command} ${flag}`))
    names.push(
      ...captures(stdout, /\((?:env:\s+)?([A-Z_]{4,})[;)]/g).map((variable) => `setting ${variable}`),
    )
  }
  return names
}

/** Every export, flag, setting and error code. */
export async function surveyNames(checkout) {
  const { paths } = JSON.parse(read(checkout, 'openapi/openapi.json'))
  const types = captures(Object.keys(paths).join('\n'), /^\/v1\/jobs\/([\w-]+)$/gm)
  // Another test holds this page to the codes in the source.
  const codes = captures(read(checkout, 'docs/errors.md'), /^\| `([A-Z\d_]+)`/gm)
  const names = [
    ...(await exportedNames(checkout)),
    ...(await commandLineNames(checkout, types)),
    ...codes.map((code) => `error ${code}`),
  ]
  return [...new Set(names)]
}

/** Runs the seeded requests in the empty folder `root`. A fact is named `request | artifact | part`. */
export async function surveyResults(checkout, root) {
  const { runJob, VERSION: version } = await load(checkout, 'dist/src/index.js')
  const facts = {}
  for (const [name, type, request] of seededRequests(root)) {
    const outDir = join(root, name)
    const { artifacts } = await runJob(type, request, { outDir })
    for (const artifact of artifacts) {
      facts[`${name} | ${artifact}`] = 'is written'
      for (const [part, value] of await artifactFacts(join(outDir, artifact), { root, version }))
        facts[`${name} | ${artifact} | ${part}`] = value
    }
  }
  return facts
}
