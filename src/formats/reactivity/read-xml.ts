import type { NamedFile } from '../../core/files.js'
import type { Signal } from '../../core/profile.js'
import { quote } from '../../core/wording.js'
import type { ReadOptions } from '../bytes.js'
import { LIMITS, pastLimit } from '../limits.js'
import { isLetter } from '../positions/place.js'
import { parseNumber } from '../table/numbers.js'
import { checkReadable, textChunks } from '../text.js'
import { type XmlHandlers, XmlReader } from '../xml.js'
import {
  newReactivityRow,
  type ReactivityReading,
  type ReactivityRow,
  type ReactivitySource,
  signalAssumed,
  VALUE,
} from './source.js'

const TEXT_ELEMENTS = new Set(['sequence', 'reactivity', 'reactivity-error'])

/** RNA Framework's four scoring methods; then those of ours that serve one signal, which earlier versions wrote. */
const SIGNAL_OF_SCORING = new Map<string, Signal>([
  ['ding', 'stop'],
  ['rouskin', 'stop'],
  ['siegfried', 'mutation'],
  ['zubradt', 'mutation'],
  ['probnorm', 'stop'],
  ['mixture', 'mutation'],
])

/** `signal` is our own attribute, which RNA Framework's tools drop. */
function statedSignal({ signal, scoring = '' }: Record<string, string>): Signal | undefined {
  const own = (['mutation', 'stop'] as const).find((one) => one === signal?.toLowerCase())
  return own ?? SIGNAL_OF_SCORING.get(scoring.toLowerCase())
}

export interface XmlReading extends ReactivityReading {
  /** Holds whatever the file says. */
  forcedSignal?: Signal
}

/** Hands out the positions of each `transcript` element when it closes. */
class TranscriptParser implements XmlHandlers {
  readonly reader: XmlReader
  private readonly row = newReactivityRow()
  /** Undefined while neither the file nor the request has told it. */
  signal: Signal | undefined
  private transcript: Record<string, string> | undefined
  private readonly texts = new Map<string, string>()
  private element = ''

  constructor(
    private readonly file: NamedFile,
    private readonly reading: XmlReading,
    private readonly visit: (row: ReactivityRow) => void,
  ) {
    this.reader = new XmlReader(file, this)
    this.signal = reading.forcedSignal ?? reading.signal
    this.row.strand = reading.strand ?? '+'
  }

  open(name: string, attributes: Record<string, string>): void {
    this.element = name
    if (name === 'transcript') {
      this.transcript = attributes
      this.texts.clear()
      this.row.line = this.reader.line
    } else if (name === 'data' && !this.reading.forcedSignal) {
      this.signal = statedSignal(attributes) ?? this.signal
    }
  }

  text(text: string): void {
    if (!TEXT_ELEMENTS.has(this.element)) return
    const all = (this.texts.get(this.element) ?? '') + text.replace(/\s+/g, '')
    if (all.length > LIMITS.wholeTextBytes) {
      throw pastLimit(
        this.file,
        'has an element that is too long',
        LIMITS.wholeTextBytes,
        'characters',
        'Split it.',
      )
    }
    this.texts.set(this.element, all)
  }

  close(name: string): void {
    this.element = ''
    if (name === 'transcript' && this.transcript) this.emit(this.transcript)
  }

  private emit({ id, length }: Record<string, string>): void {
    const { row, reader } = this
    const letters = Buffer.from(this.texts.get('sequence') ?? '')
    if (!id || letters.length === 0 || !letters.every(isLetter) || !this.texts.has('reactivity')) {
      throw reader.error(
        'a transcript needs an id, a <sequence> of bases and a <reactivity>. Send the output of rf-norm.',
      )
    }
    if (length !== undefined && Number(length) !== letters.length) {
      throw reader.error(
        `${quote(id)} has length ${quote(length)} but ${letters.length} bases. Export it again.`,
      )
    }
    const reactivity = this.numbers('reactivity', letters.length)
    const error = this.texts.has('reactivity-error')
      ? this.numbers('reactivity-error', letters.length)
      : undefined
    row.name = checkReadable(id, this.file, row.line)
    row.values.fill(NaN)
    const columns = VALUE[this.signal ?? 'mutation']
    for (let i = 0; i < letters.length; i++) {
      row.position = i + 1
      row.letter = letters[i]!
      row.values[columns.reactivity] = reactivity[i]!
      row.values[columns.error] = error?.[i] ?? NaN
      this.visit(row)
    }
  }

  private numbers(element: string, count: number): Float64Array {
    const values = new Float64Array(count)
    const text = this.texts.get(element)!
    let found = 0
    for (let at = 0; at < text.length; found++) {
      const comma = text.indexOf(',', at)
      const cell = text.slice(at, comma < 0 ? undefined : comma)
      const value = parseNumber(cell, { mark: '.', semicolons: false })
      if (typeof value !== 'number')
        throw this.reader.error(`${quote(cell)} in <${element}> is not a number. Correct it.`)
      values[found] = value
      at += cell.length + 1
    }
    if (found === count) return values
    throw this.reader.error(
      `<${element}> has ${found} values for ${count} bases. Give one for each, with NaN where it is missing.`,
    )
  }
}

/** RNA Framework's XML. Its signal is `forcedSignal`, or else what its scoring method implies. */
export function openReactivityXml(file: NamedFile, reading: XmlReading): ReactivitySource {
  const scan = async (visit: (row: ReactivityRow) => void, options?: ReadOptions): Promise<void> => {
    const parser = new TranscriptParser(file, reading, visit)
    for await (const chunk of textChunks(file, options)) parser.reader.write(chunk.toString())
    parser.reader.end()
    if (!parser.signal) reading.warn?.(signalAssumed(file, 'signal'))
  }
  return { others: [], states: { name: true, strand: false, signal: true }, scan }
}
