import { BASE_CODES, BASE_LETTERS, complementCode } from '../../core/bases.js'
import type { Profile, Signal } from '../../core/profile.js'
import type { Row } from '../../core/tracks.js'
import { LIMITS, pastLimit } from '../limits.js'
import { type TextOutput, writeText } from '../output.js'
import { NO_LETTER } from '../positions/place.js'

// These formats hold one RNA, whole and from its 5' end. A `-` row is therefore written reversed and complemented.

const DECIMALS = 6
const NO_DATA = '-999'
const PER_LINE = 60

interface Rna {
  /** A, C, G, T or N. */
  letters: string
  reactivity: Float64Array
  error: Float64Array | null
}

function rnaOf({ tracks, reactivity, error }: Profile, { reference, strand, segments }: Row): Rna {
  const end = tracks.references.lengths[reference]!
  if (end > LIMITS.singleRnaBases) {
    const name = tracks.references.names[reference]!
    throw pastLimit(
      { name },
      'is too long for the formats shape, map and xml',
      LIMITS.singleRnaBases,
      'bases',
      'Use csv or hdf5.',
    )
  }
  const inOrder = <C extends Uint8Array | Float64Array>(column: C, missing: number): C => {
    const values = new (column.constructor as new (length: number) => C)(end).fill(missing)
    for (const one of segments)
      values.set(column.subarray(one.offset, one.offset + one.end - one.start), one.start)
    return (strand === '-' ? values.reverse() : values) as C
  }
  const letters = inOrder(tracks.letters, NO_LETTER).map((ascii) => {
    return (
      BASE_LETTERS.charCodeAt(strand === '-' ? complementCode(BASE_CODES[ascii]!) : BASE_CODES[ascii]!) ||
      NO_LETTER
    )
  })
  return {
    letters: Buffer.from(letters).toString('latin1'),
    reactivity: inOrder(reactivity, NaN),
    error: error && inOrder(error, NaN),
  }
}

function writeValue(output: TextOutput, value: number, missing: string): void {
  if (Number.isFinite(value)) output.fixed(value, DECIMALS)
  else output.text(missing)
}

/** RNAstructure's `position value`, with -999 for no data. `row` is one of `rowsOf(profile.tracks)`. */
export function writeShape(path: string, profile: Profile, row: Row): void {
  const { reactivity } = rnaOf(profile, row)
  writeText(path, (output) =>
    reactivity.forEach((value, i) => {
      output.text(`${i + 1}\t`)
      writeValue(output, value, NO_DATA)
      output.text('\n')
    }),
  )
}

/** ShapeMapper's `position value error base`. An error that is not known is 0, as there. */
export function writeMap(path: string, profile: Profile, row: Row): void {
  const { letters, reactivity, error } = rnaOf(profile, row)
  writeText(path, (output) =>
    reactivity.forEach((value, i) => {
      output.text(`${i + 1}\t`)
      writeValue(output, value, NO_DATA)
      output.text('\t')
      writeValue(output, error && Number.isFinite(value) ? error[i]! : NaN, '0')
      output.text(`\t${letters[i] === 'T' ? 'U' : letters[i]}\n`)
    }),
  )
}

function attribute(name: string, value: string | number): string {
  // oxlint-disable-next-line no-control-regex -- XML cannot hold these, even escaped
  const legal = String(value).replace(/[\x00-\x1f\ufffe\uffff]/g, '_')
  return `${name}="${legal.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`)}"`
}

function writeXmlValues(output: TextOutput, element: string, values: Float64Array): void {
  output.text(`\t\t<${element}>`)
  values.forEach((value, i) => {
    output.text(`${i > 0 ? ',' : ''}${i % PER_LINE === 0 ? '\n\t\t\t' : ''}`)
    writeValue(output, value, 'NaN')
  })
  output.text(`\n\t\t</${element}>\n`)
}

export interface XmlDescription {
  /** The bases that were scored, such as `AC`. */
  reactive: string
  /** The names of the reactivity and normalisation methods. */
  scoring: string
  norm: string
}

/** RNA Framework tells the signal by its four scoring methods, and keeps no attribute of ours. This is the nearest. */
function scoringName(signal: Signal, method: string): string {
  if (signal === 'stop') return method === 'rouskin' ? 'Rouskin' : 'Ding'
  return method === 'zubradt' ? 'Zubradt' : 'Siegfried'
}

/** RNA Framework's XML. Its tools read it line by line, and accept only files that say `tool="rf-norm"`. */
export function writeReactivityXml(
  path: string,
  profile: Profile,
  row: Row,
  description: XmlDescription,
): void {
  const { letters, reactivity, error } = rnaOf(profile, row)
  const name = profile.tracks.references.names[row.reference]! + (row.strand === '-' ? '.minus' : '')
  const data = {
    combined: 'FALSE',
    tool: 'rf-norm',
    reactive: description.reactive.toUpperCase().replace('U', 'T'),
    scoring: scoringName(profile.signal, description.scoring),
    norm: description.norm,
    signal: profile.signal,
    method: description.scoring,
  }
  writeText(path, (output) => {
    output.text('<?xml version="1.0" encoding="UTF-8"?>\n')
    output.text(
      `<data ${Object.entries(data)
        .map(([key, value]) => attribute(key, value))
        .join(' ')}>\n`,
    )
    output.text(
      `\t<transcript ${attribute('id', name)} ${attribute('length', letters.length)}>\n\t\t<sequence>\n`,
    )
    for (let i = 0; i < letters.length; i += PER_LINE)
      output.text(`\t\t\t${letters.slice(i, i + PER_LINE)}\n`)
    output.text('\t\t</sequence>\n')
    writeXmlValues(output, 'reactivity', reactivity)
    if (error) writeXmlValues(output, 'reactivity-error', error)
    output.text('\t</transcript>\n</data>\n')
  })
}
