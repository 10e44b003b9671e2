import { closeSync, openSync, writeSync } from 'node:fs'
import { basename } from 'node:path'
import { LIMITS, pastLimit } from './limits.js'

const BUFFER_BYTES = 1 << 18
/** More than any number takes. */
const NUMBER_BYTES = 32
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`))

/** A text file written through one buffer. Numbers go in as digits, with no string in between. */
export class TextOutput {
  private readonly buffer = Buffer.allocUnsafe(BUFFER_BYTES)
  private readonly descriptor: number
  private used = 0
  private written = 0

  constructor(private readonly path: string) {
    this.descriptor = openSync(path, 'w')
  }

  byte(ascii: number): void {
    if (this.used === BUFFER_BYTES) this.flush()
    this.buffer[this.used++] = ascii
  }

  bytes(bytes: Uint8Array): void {
    if (this.used + bytes.length > BUFFER_BYTES) this.flush()
    if (bytes.length > BUFFER_BYTES) return this.writeOut(bytes)
    const { buffer, used } = this
    if (bytes.length > 24) buffer.set(bytes, used)
    else for (let i = 0; i < bytes.length; i++) buffer[used + i] = bytes[i]!
    this.used += bytes.length
  }

  text(text: string): void {
    if (this.used + 3 * text.length > BUFFER_BYTES) this.bytes(Buffer.from(text))
    else this.used += this.buffer.write(text, this.used)
  }

  /** The shortest digits that read back as the same number. */
  number(value: number): void {
    if ((value | 0) === value) this.scaled(value, 0)
    else this.text(String(value))
  }

  /** Rounded to `decimals` places, all of them written. */
  fixed(value: number, decimals: number): void {
    const scaled = Math.round(Math.abs(value) * POWERS_OF_TEN[decimals]!)
    if (scaled < 2 ** 31) this.scaled(value < 0 ? -scaled : scaled, decimals)
    else this.text(value.toFixed(decimals))
  }

  /** Rounded to `digits` significant digits (at most 9), without trailing zeros. */
  significant(value: number, digits: number): void {
    const size = Math.abs(value)
    if ((value | 0) === value) return this.scaled(value, 0)
    if (!(size >= 1e-6 && size < 1e9)) return this.text(String(Number(value.toPrecision(digits))))
    const least = POWERS_OF_TEN[digits - 1]!
    let decimals = 0
    while (size * POWERS_OF_TEN[decimals]! < least) decimals++
    let scaled = Math.round(size * POWERS_OF_TEN[decimals]!) | 0
    for (; decimals > 0 && scaled % 10 === 0; decimals--) scaled = (scaled / 10) | 0
    this.scaled(value < 0 ? -scaled : scaled, decimals)
  }

  /** For each column a delimiter and its number at `index`: whole numbers in full, NaN as nothing, others as `significant`. */
  cells(columns: readonly ArrayLike<number>[], index: number, delimiter: number, digits: number): void {
    const { buffer } = this
    for (let column = 0; column < columns.length; column++) {
      if (this.used + NUMBER_BYTES > BUFFER_BYTES) this.flush()
      const value = columns[column]![index]!
      buffer[this.used++] = delimiter
      if (Number.isNaN(value)) continue
      if (value >= 0 && value < 10 && (value | 0) === value) buffer[this.used++] = 0x30 + (value | 0)
      else if (Number.isInteger(value)) this.number(value)
      else this.significant(value, digits)
    }
  }

  close(): void {
    try {
      this.flush()
    } finally {
      closeSync(this.descriptor)
    }
  }

  /** Writes `whole` / 10^`decimals`. `whole` fits in 32 bits. */
  private scaled(whole: number, decimals: number): void {
    if (this.used + NUMBER_BYTES > BUFFER_BYTES) this.flush()
    const { buffer } = this
    if (whole < 0) buffer[this.used++] = 0x2d
    let rest = Math.abs(whole) >>> 0
    let digits = decimals + 1
    while (rest >= POWERS_OF_TEN[digits]!) digits++
    let at = (this.used += decimals > 0 ? digits + 1 : digits)
    for (let place = 1; place <= digits; place++) {
      const tens = (rest / 10) | 0
      buffer[--at] = 0x30 + rest - 10 * tens
      if (place === decimals) buffer[--at] = 0x2e
      rest = tens
    }
  }

  private flush(): void {
    const full = this.buffer.subarray(0, this.used)
    this.used = 0
    this.writeOut(full)
  }

  private writeOut(bytes: Uint8Array): void {
    if ((this.written += bytes.length) > LIMITS.outputBytes) {
      const remedy = 'Ask for fewer references, regions or formats.'
      throw pastLimit(
        { name: basename(this.path) },
        'would be too large',
        LIMITS.outputBytes,
        'bytes',
        remedy,
      )
    }
    for (let done = 0; done < bytes.length;) done += writeSync(this.descriptor, bytes, done)
  }
}

/** Writes a file, and closes it whatever happens. */
export function writeText(path: string, write: (output: TextOutput) => void): void {
  const output = new TextOutput(path)
  try {
    write(output)
  } finally {
    output.close()
  }
}
