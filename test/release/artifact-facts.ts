// What a program can rely on in an artifact, as named facts. Nothing here uses Probemill's own readers.
import { createHash } from 'node:crypto'
import { readFileSync } from 'node:fs'
import { extname } from 'node:path'
import { gunzipSync } from 'node:zlib'
import { parse } from 'csv-parse/sync'
import h5wasm from 'h5wasm/node'

const LONGEST_LIST = 150
/** Prose may be reworded, and the others change from run to run or with the version of zlib. */
const UNPROMISED_FIELDS = ['message', 'caution', 'timings', 'version', 'sha256']
const FIGURES = ['.svg', '.png', '.html']

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex').slice(0, 16)
const rounded = (value) => (Number.isFinite(value) ? Number(value.toPrecision(9)) : String(value))
const cellValue = (text) => (text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : text)

/** A long list is kept as sums, of which the weighted one changes if any value moves. */
function listFact(list) {
  const values = Array.from(list, (value) => (typeof value === 'bigint' ? Number(value) : value))
  if (values.length <= LONGEST_LIST)
    return values.map((value) => (typeof value === 'number' ? rounded(value) : value))
  let sum = 0
  let weightedSum = 0
  values.forEach((value, index) => {
    if (!Number.isFinite(value)) return
    sum += Math.abs(value)
    weightedSum += value * (1 + (index % 97))
  })
  const others = sha256(values.map((value) => (Number.isFinite(value) ? '#' : value)).join('\n'))
  return { length: values.length, sum: rounded(sum), weightedSum: rounded(weightedSum), others }
}

function* tableFacts(text, delimiter) {
  const [header, ...rows] = parse(text, { delimiter, relax_column_count: true })
  for (const [index, name] of header.entries()) {
    yield [`column ${index + 1}`, name]
    yield [`values of ${name}`, listFact(rows.map((row) => cellValue(row[index] ?? '')))]
  }
}

/** Warnings and checks are found by their code or name, so that new ones may come between them. */
function itemName(items, index) {
  const labelOf = (item) => item?.code ?? item?.field ?? item?.name
  const label = labelOf(items[index])
  if (typeof label !== 'string') return index
  const earlier = items.slice(0, index).filter((item) => labelOf(item) === label).length
  return earlier === 0 ? label : `${label} ${earlier + 1}`
}

function* jsonFacts(value, path = '') {
  if (typeof value !== 'object' || value === null) {
    yield [path, typeof value === 'number' ? rounded(value) : value]
  } else if (!Array.isArray(value)) {
    for (const [key, inner] of Object.entries(value)) {
      if (UNPROMISED_FIELDS.includes(key)) yield [`${path}.${key}`, typeof inner]
      else yield* jsonFacts(inner, `${path}.${key}`)
    }
  } else if (value.length > 0 && value.every((item) => typeof item !== 'object' || item === null)) {
    yield [path, listFact(value)]
  } else {
    yield [path, 'a list']
    for (const [index, item] of value.entries()) yield* jsonFacts(item, `${path}[${itemName(value, index)}]`)
  }
}

function* hdf5Facts(node) {
  for (const [name, { json_value: value }] of Object.entries<any>(node.attrs)) {
    if (/version/.test(name)) yield [`${node.path}@${name}`, typeof value]
    else if (typeof value === 'string' && value.startsWith('{'))
      yield* jsonFacts(JSON.parse(value), `${node.path}@${name}`)
    else yield [`${node.path}@${name}`, value]
  }
  if (node instanceof h5wasm.Group) {
    for (const name of node.keys()) yield* hdf5Facts(node.get(name))
    return
  }
  const { type, size, signed } = node.metadata
  yield [`${node.path} type and shape`, `class ${type}, ${size} bytes, signed ${signed}, [${node.shape}]`]
  yield [node.path, listFact(node.shape.length === 0 ? [node.value] : node.value)]
}

function* xmlFacts(text) {
  for (const [, element, attributes] of text.matchAll(/<(\w+)([^>]*)>/g)) {
    for (const [, name, value] of attributes.matchAll(/([\w-]+)="([^"]*)"/g))
      yield [`${element}@${name}`, value]
  }
  const words = text.replace(/<[^>]*>/g, ' ').match(/[^\s,]+/g)
  yield ['text', listFact(words.map(cellValue))]
}

/** Pairs of a fact's name and its value. A figure promises only its name. */
export async function artifactFacts(path, { root, version }) {
  const isZipped = /\.(gz|bam)$/.test(path)
  const extension = extname(path.replace(/\.gz$/, ''))
  if (FIGURES.includes(extension)) return []
  if (extension === '.h5') {
    await h5wasm.ready
    const file = new h5wasm.File(path, 'r')
    try {
      return [...hdf5Facts(file)]
    } finally {
      file.close()
    }
  }
  const bytes = isZipped ? gunzipSync(readFileSync(path)) : readFileSync(path)
  // After the magic comes the length of the header's text, which may name the version.
  if (extension === '.bam') return [['records', sha256(bytes.subarray(8 + bytes.readUInt32LE(4)))]]
  const text = bytes.toString().replaceAll(root, 'ROOT').replaceAll(version, 'VERSION')
  if (extension === '.json') return [...jsonFacts(JSON.parse(text))]
  if (extension === '.csv') return [...tableFacts(text, ',')]
  if (extension === '.tsv') return [...tableFacts(text, '\t')]
  if (extension === '.xml') return [...xmlFacts(text)]
  return [['words', listFact((text.match(/[^\s,;=]+/g) ?? []).map(cellValue))]]
}
